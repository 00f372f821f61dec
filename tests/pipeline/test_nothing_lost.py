"""Which documents replace which, and what a read says of losses and of empty results."""

import json

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.promotion import promote
from kbread.parsers.text.hashing import text_hash
from kbread.pipeline.reading.policy import WEAKEST_EVIDENCE
from kbread.pipeline.reading.shards import Job, Prior

pytestmark = pytest.mark.usefixtures("database_kept_open")

ADA, OWEN, NORA, ILSE = (
    f"{name} was born in Dublin." for name in ("Ada Quill", "Owen Prall", "Nora Brisk", "Ilse Marrow")
)
FILLER = [f"It rained on day {day}." for day in range(12)]


@pytest.fixture
def write(tmp_path):
    def write(name, *texts, ids=range(1, 99), **fields):
        rows = ({"id": id_, "text": text} | fields for id_, text in zip(ids, texts, strict=False))
        (tmp_path / name).write_text("".join(json.dumps(row) + "\n" for row in rows))
        return tmp_path / name

    return write


def born(store):
    return {
        name.split()[0] for name in pipeline.beliefs(store=store, learned=True)["subject_name"].to_pylist()
    }


def document_ids(store):
    return pipeline.query("SELECT id FROM documents ORDER BY id", store=store)["id"].to_pylist()


@pytest.mark.parametrize(
    ("ids", "together"), [([1, 2], False), ([0, 1], True), (["row-001", "row-002"], False)]
)
def test_files_that_number_their_rows_hold_different_documents(trained, write, ids, together):
    files = [write("monday", ADA, OWEN, ids=ids), write("tuesday", NORA, ILSE, ids=ids)]
    for corpus in [files] if together else files:
        result = pipeline.read(corpus, store=trained)
    assert born(trained) == {"Ada", "Owen", "Nora", "Ilse"} and not (result.replaced or result.skipped)
    stored = document_ids(trained)
    assert set(stored) == {*map(str, ids), *(f"{files[1]}#{id_}" for id_ in ids)}
    pipeline.read([write("tuesday", NORA, "It rained.", ids=ids), files[0]], store=trained, prior="type")
    assert (born(trained), document_ids(trained)) == ({"Ada", "Owen", "Nora"}, stored)


def test_a_row_that_two_files_share_outlasts_its_revision_in_one(trained, write):
    pipeline.read(write("monday", ADA, OWEN), store=trained)
    pipeline.read(write("tuesday", ADA, ILSE), store=trained)
    pipeline.read(write("monday", NORA, OWEN), store=trained)
    assert born(trained) == {"Ada", "Owen", "Nora", "Ilse"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (([ADA], ["note-1"]), ([NORA], ["note-1"])),
        (([ADA], [4711]), ([NORA], [4711])),
        (([*FILLER, ADA], range(1, 14)), ([NORA], [13])),
        (([ADA, *FILLER], range(1, 14)), ([NORA, *FILLER], range(1, 14))),
    ],
    ids=["a name", "a key", "a correction", "a later export"],
)
def test_a_revision_in_another_file_replaces_its_document_and_says_so(trained, write, kbread, first, second):
    pipeline.read(write("first", *first[0], ids=first[1]), store=trained)
    printed = kbread("read", write("second", *second[0], ids=second[1]), "--store", trained).out
    assert born(trained) == {"Nora"}
    assert "1  documents replaced" in printed and "1  beliefs withdrawn" in printed
    assert "Withdrawn: Ada Quill | born in | Dublin  (no document states it any more)" in printed
    report = max(trained.glob("reports/*")).read_text()
    assert "<td>Ada Quill</td>" in report and "replaced from" in report


def test_a_later_dump_of_a_wiki_replaces_its_pages_and_another_wikis_does_not(trained, tmp_path):
    for name, title, text in (("old", "Notes", ADA), ("new", "Notes", NORA), ("other", "Staff", ILSE)):
        page = (
            f"<page><title>{title}</title><ns>0</ns><id>1</id><revision><text>{text}</text></revision></page>"
        )
        (tmp_path / name).write_text(f"<mediawiki>{page}</mediawiki>")
        pipeline.read(tmp_path / name, store=trained)
    assert born(trained) == {"Nora", "Ilse"}


def test_a_file_keeps_its_documents_when_it_moves(trained, write, tmp_path):
    pipeline.read(file := write("here", ADA, OWEN), store=trained)
    assert pipeline.read(file.rename(tmp_path / "there"), store=trained).skipped == {"unchanged documents": 2}
    pipeline.read(write("there", NORA, ILSE), store=trained)
    assert (born(trained), document_ids(trained)) == ({"Nora", "Ilse"}, ["1", "2"])


def test_rows_that_an_earlier_format_overwrote_come_back_and_the_others_stay(trained, write):
    monday, tuesday = write("monday", ADA, OWEN), write("tuesday", NORA, ILSE)
    pipeline.read(monday, store=trained)
    pipeline.read(tuesday, store=trained)
    with Store(trained).writing() as db:
        db.execute("UPDATE document_readings SET id = own_id, document_key = key_of(own_id), content = NULL")
        db.execute("UPDATE readings SET document = document[-1], document_key = key_of(document[-1])")
        db.execute("DELETE FROM corpus_files")
        promote(db)
    pipeline.read([monday, tuesday], store=trained)
    assert born(trained) == {"Ada", "Owen", "Nora", "Ilse"} and len(document_ids(trained)) == 4


def test_a_document_with_an_earlier_formats_fingerprint_is_not_read_again(trained, write):
    pipeline.read(file := write("a", ADA), store=trained)
    key = Job.of(Store(trained), Prior(), WEAKEST_EVIDENCE).key
    released = text_hash(f"{key} {('1', ADA, None, (), [], None)!a}")
    with Store(trained).writing() as db:
        db.execute("UPDATE document_readings SET fingerprint = ?, content = NULL", [released])
        db.execute("DELETE FROM corpus_files")
    assert pipeline.read(file, store=trained).skipped == {"unchanged documents": 1}


def test_a_belief_under_a_new_threshold_is_reported(trained, write):
    pipeline.read(file := write("a", ADA), store=trained)
    result = pipeline.read(file, store=trained, threshold=1)
    assert result.funnel["beliefs withdrawn"] == 1 and "documents replaced" not in result.funnel
    assert [(one.subject_name, one.reason) for one in result.withdrawn] == [
        ("Ada Quill", "confidence too low")
    ]


def test_a_file_that_goes_bad_keeps_its_beliefs_and_is_named_at_every_read(trained, make, tmp_path, kbread):
    (inbox := tmp_path / "inbox").mkdir()
    (inbox / "a.pdf").write_bytes(make.pdf([(50, 700, ADA)]))
    pipeline.read(inbox, store=trained)
    (inbox / "a.pdf").write_bytes(make.pdf([]))
    (inbox / "b.txt").write_text(OWEN)
    for _ in range(2):
        printed = kbread("read", inbox, "--store", trained)
        assert printed.code == 0 and "a.pdf: the PDF has no text layer" in printed.err
        assert born(trained) == {"Ada", "Owen"}
    assert "scanned" in printed.out.splitlines()[-1]


def test_evidence_names_its_title_file_and_page(trained, make, write, tmp_path, kbread):
    pages = [[(50, 700, "It rained.")], [(50, 700, ADA)]]
    (pdf := tmp_path / "review.pdf").write_bytes(make.pdf(*pages, title="Our Year"))
    notes = write("notes.jsonl", ADA)
    printed = kbread("read", pdf, notes, "--store", trained).out
    assert "as pdf: review.pdf" in printed and "as jsonl: notes.jsonl" in printed
    why = kbread("why", "Ada Quill", "--store", trained).out
    assert f'"Our Year", page 2, document {pdf}:1' in why and f"{notes}, document 1" in why
    pipeline.extract(pdf, out := tmp_path / "out.jsonl", store=trained)
    assert json.loads(out.read_text())["page"] == 2


@pytest.mark.parametrize(
    "text",
    [
        "SONY IS HEADQUARTERED IN TOKYO.",
        "sony is headquartered in tokyo.",
        "Sony Is Headquartered In Tokyo",
    ],
)
def test_stored_names_are_read_in_any_case(trained, write, tmp_path, text):
    result = pipeline.extract(write("a", f"It rained. {text}"), out := tmp_path / "out.jsonl", store=trained)
    fact = json.loads(out.read_text())
    assert (fact["subject_name"], fact["object_name"], fact["sentence"], fact["sentence_start"]) == (
        "Sony",
        "Tokyo",
        text,
        11,
    )
    assert not result.skipped


NAMES = ", ".join(
    f"{first} {last}son"
    for first in ("Ada", "Owen", "Nora", "Ilse")
    for last in map("Ka{}e{}".format, "bdfglmnprstvz" * 5, "bdflm" * 13)
)


@pytest.mark.parametrize(
    ("text", "skipped", "cause"),
    [
        (ADA.upper(), {"sentences in all capitals": 1}, "all capitals"),
        (
            "Ada Quill wurde in Dublin geboren. 彼女はダブリンで生まれた。",
            {"sentences that are not English": 2},
            "not English",
        ),
        (
            NAMES,
            {"names cut by the limit on one sentence": 220, "sentences too long to parse whole": 1},
            "long lists",
        ),
        ("Ada Quill was not born in Dublin.", {"not asserted": 1}, "denies"),
        ("It rained.", {}, "no names were found in the text, which was read as jsonl"),
        ("Sony is headquartered in Tokyo.", {}, "already believed"),
        (" ", {"no text": 1}, "no text was found"),
    ],
    ids=range(7),
)
def test_an_empty_result_has_its_cause(trained, write, text, skipped, cause):
    result = pipeline.read(write("a", text), store=trained)
    assert result.skipped == skipped and cause in result.cause
    assert result.cause.partition("'")[0] in result.report.read_text()
