import json
import os

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.promotion import promote
from kbread.pipeline import KbreadError
from kbread.pipeline.reading import shards

pytestmark = pytest.mark.usefixtures("database_kept_open")

FOUNDED = "Zenith Boats was founded by Ada Quill in 1901."
BASED = "Zenith Boats is headquartered in Tokyo."
OTHER = "Marlin Tools was founded by Otto Brandt in 1955."


def write(path, **texts):
    path.write_text("".join(json.dumps({"id": id_, "text": text}) + "\n" for id_, text in texts.items()))
    return path


def state(store):
    """All that reading derives, but for the numbers of runs."""
    views = ("beliefs", "candidates", "evidence", "documents")
    queries = [f"SELECT * EXCLUDE run FROM {view} ORDER BY ALL" for view in views] + [
        "FROM entities ORDER BY ALL"
    ]
    return [pipeline.query(query, store=store).to_pylist() for query in queries]


def learned(store):
    rows = pipeline.beliefs(store=store, learned=True).to_pylist()
    return {(row["subject_name"], row["relation"].rpartition("/")[2], row["object_name"]) for row in rows}


def test_reading_adds_typed_beliefs_with_their_sentences(trained, tmp_path):
    result = pipeline.read(write(tmp_path / "a.jsonl", a=FOUNDED), store=trained)
    assert learned(trained) == {
        ("Zenith Boats", "foundedBy", "Ada Quill"),
        ("Zenith Boats", "foundedIn", "1901"),
    }
    assert result.funnel["new beliefs"] == pipeline.status(store=trained)["learned_beliefs"] == 2
    [belief] = pipeline.why("ada quill", store=trained)
    assert (belief.time, belief.evidence[0].sentence) == ("past", FOUNDED)
    assert (
        pipeline.query("FROM types WHERE entity = 'new:ada_quill'", store=trained)["category"][0]
        .as_py()
        .endswith("Person")
    )


def test_a_second_read_changes_nothing(trained, tmp_path):
    corpus = write(tmp_path / "a.jsonl", a=FOUNDED, b=BASED)
    pipeline.read(corpus, store=trained)
    before = state(trained)
    assert pipeline.read(corpus, store=trained).skipped == {"unchanged files": 1}
    os.utime(corpus, (0, 0))
    assert pipeline.read(corpus, store=trained).skipped == {"unchanged documents": 2}
    assert state(trained) == before


def test_a_changed_document_replaces_its_evidence_and_undo_brings_it_back(trained, tmp_path):
    pipeline.read(write(tmp_path / "a.jsonl", a=FOUNDED, b=BASED), store=trained)
    before = state(trained)
    second = pipeline.read(write(tmp_path / "a.jsonl", a=OTHER, b=BASED), store=trained)
    assert second.funnel["documents"] == 1
    assert {name for name, _, _ in learned(trained)} == {"Marlin Tools", "Zenith Boats"}
    assert ("Zenith Boats", "foundedBy", "Ada Quill") not in learned(trained)
    pipeline.undo(second.run, store=trained)
    assert state(trained) == before


@pytest.mark.parametrize("how", ["undo", "forget"])
def test_a_retraction_leaves_what_never_reading_would(trained, tmp_path, how):
    later = write(tmp_path / "b.jsonl", b=f"{BASED} Zenith Boats was founded in 1902.")
    pipeline.undo(pipeline.read(later, store=trained).run, store=trained)
    first = pipeline.read(write(tmp_path / "a.jsonl", a=FOUNDED), store=trained)
    pipeline.read(later, store=trained)
    pipeline.undo(first.run, store=trained) if how == "undo" else pipeline.forget("a", store=trained)
    retracted = state(trained)
    pipeline.forget("b", store=trained)
    assert pipeline.status(store=trained)["evidence"] == 0
    pipeline.read(later, store=trained)
    assert retracted == state(trained)
    assert "Ada Quill" not in {row["name"] for row in retracted[-1]}


def test_copies_of_a_sentence_count_once(trained, tmp_path):
    pipeline.read(write(tmp_path / "a.jsonl", a=BASED), store=trained)
    [once] = pipeline.why("Zenith Boats", store=trained)
    pipeline.read(write(tmp_path / "b.jsonl", b=BASED, c=BASED), store=trained)
    [thrice] = pipeline.why("Zenith Boats", store=trained)
    assert (len(thrice.evidence), thrice.confidence) == (3, once.confidence)


def test_what_the_ontology_rules_out_stays_a_candidate_with_its_reason(trained, tmp_path):
    result = pipeline.read(write(tmp_path / "a.jsonl", a="Sony is headquartered in Munich."), store=trained)
    assert result.rejections == {"functional relation has another object": 1}
    assert [one.status for one in pipeline.why("Sony", "headquartered in", store=trained)] == [
        "imported",
        "candidate",
    ]


def test_extract_writes_the_contracts_fields_and_changes_nothing(trained, tmp_path):
    before = pipeline.runs(store=trained), state(trained)
    pipeline.extract(
        write(tmp_path / "a.jsonl", a=f"It rained. {FOUNDED}"), out := tmp_path / "out.jsonl", store=trained
    )
    [row] = [row for row in map(json.loads, out.read_text().splitlines()) if row["object"] == "1901"]
    assert (row["document"], row["sentence"], row["subject"]) == ("a", FOUNDED, "new:zenith_boats")
    assert FOUNDED[row["subject_start"] : row["subject_end"]] == row["subject_text"] == row["subject_name"]
    assert (pipeline.runs(store=trained), state(trained)) == before


def test_one_bad_document_is_set_aside(trained, tmp_path, monkeypatch):
    reader = type(shards.Job.of(Store(trained), shards.Prior(), 0).reader)
    sound = reader.read

    def read(self, documents, *options):
        if any("poison" in document.text for document in documents):
            raise ValueError("no good")
        return sound(self, documents, *options)

    monkeypatch.setattr(reader, "read", read)
    result = pipeline.read(write(tmp_path / "a.jsonl", a=FOUNDED, b="poison", c=BASED), store=trained)
    assert (result.funnel["documents"], result.skipped) == (2, {"set aside": 1})
    assert "no good" in pipeline.query("FROM rejects", store=trained)["reason"][0].as_py()


def test_the_report_is_one_file_in_which_markup_stays_text(trained, tmp_path):
    text = "Zenith Boats was founded by Ada Quill in 1901 &lt;script src&gt;."
    page = pipeline.read(write(tmp_path / "<script>.jsonl", a=text), store=trained).report.read_text()
    assert " &lt;script src&gt;." in page
    assert '<mark class="object">Ada Quill</mark>' in page and "promote" in page
    assert "<script" not in page and "src=" not in page and "href=" not in page


def test_mistakes_name_their_cure(trained, tmp_path):
    with pytest.raises(KbreadError, match="kbread runs"):
        pipeline.undo(99, store=trained)
    pipeline.undo(2, store=trained)
    with pytest.raises(KbreadError, match="kbread train"):
        pipeline.parse(FOUNDED, store=trained)
    with pytest.raises(KbreadError, match="names both arguments"):
        pipeline.train(write(tmp_path / "a.jsonl", a="It rained."), store=trained, parser="ccg")


def test_a_model_from_a_later_version_is_refused(trained):
    [file] = trained.glob("models/*/format.json")
    file.write_text(json.dumps({"version": 1000}))
    with pytest.raises(KbreadError, match="the model has format 1000"):
        pipeline.parse(FOUNDED, store=trained)
    with pytest.raises(KbreadError, match="the model has format 1000"):
        pipeline.evaluate(store=trained)


def test_promotion_gives_a_stored_entity_no_twin(trained, tmp_path):
    corpus = write(tmp_path / "a.jsonl", a=BASED, b="Marlin Tools was founded by Zenith Boats.")
    pipeline.read(corpus, store=trained)
    with Store(trained).writing() as db:
        # Whatever the reader makes of the second sentence, let the name have two roles that clash.
        db.execute("DELETE FROM readings WHERE document = 'b'")
        db.execute(
            """INSERT INTO readings SELECT * REPLACE ('b' AS document, ? AS relation) FROM readings""",
            ["https://example.org/demo/bornIn"],
        )
        promote(db)
    (facts := tmp_path / "facts.csv").write_text(
        "subject,relation,object\nnew:zenith_boats,founded in,1901\n"
    )
    pipeline.ingest(facts, store=trained)
    assert pipeline.query("SELECT DISTINCT subject FROM evidence", store=trained).to_pylist() == [
        {"subject": "new:zenith_boats"}
    ]
