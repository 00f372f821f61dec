"""What a release saved still works, and what it named is still there. `make_fixtures.py` records both."""

import json
import logging
import runpy
import shutil
import tarfile
from pathlib import Path

import pytest
import spacy
from kbread import pipeline
from kbread.kb.store import Store
from kbread.pipeline import KbreadError

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/files.tar.xz"))
FOUNDED_BY, BORN_IN = (f"https://example.org/demo/{name}" for name in ("foundedBy", "bornIn"))
NEW_SENTENCES = "Larch Mills was founded by Nora Brisk.\nHarlow Dynamics was founded by Tobias Quennell.\n"


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return HERE / request.param


@pytest.fixture(scope="module")
def unpacked(release, tmp_path_factory):
    with tarfile.open(release / "files.tar.xz") as archive:
        archive.extractall(folder := tmp_path_factory.mktemp("release"), filter="data")
    return folder


@pytest.fixture
def store(unpacked, tmp_path):
    return Path(shutil.copytree(unpacked / "store", tmp_path / "store"))


@pytest.fixture
def recorded(unpacked):
    return json.loads((unpacked / "views.json").read_text())


def as_set(rows, columns):
    return {json.dumps([row[column] for column in columns], default=str) for row in rows}


def changes(store, recorded, view):
    """Return the rows that a view has lost and gained, in the columns that the release had."""
    columns, rows = list(recorded[view][0]), pipeline.query(f"FROM {view}", store=store).to_pylist()
    before, after = as_set(recorded[view], columns), as_set(rows, columns)
    return before - after, after - before


def assert_reads_and_loses_nothing(store, recorded, file, subject, relation):
    pipeline.read(file, store=store)
    [fact] = pipeline.why(subject, store=store)
    assert fact.relation == relation
    for view in ("evidence", "beliefs", "verdicts", "entities", "names"):
        lost, _ = changes(store, recorded, view)
        assert not lost, view


def test_every_public_name_is_still_there(release, store):
    found = runpy.run_path(str(HERE / "public_names.py"))["public_names"](store)
    promised = (release / "names.txt").read_text().splitlines()
    assert promised and sorted(set(promised) - set(found)) == []


def test_the_store_opens_whole(store, recorded):
    filled = [view for view, rows in recorded.items() if rows]
    assert {"beliefs", "candidates", "evidence", "verdicts", "runs"} <= set(filled)
    assert {view: changes(store, recorded, view) for view in filled} == dict.fromkeys(filled, (set(), set()))


def test_verdicts_and_the_merge_hold_and_can_be_taken_back(store):
    def beliefs_of(name):
        rows = pipeline.beliefs(store=store, learned=True).to_pylist()
        return {row["object_name"] for row in rows if row["subject_name"] == name}

    assert beliefs_of("Zenith Boats") == {"Ada Quill", "Tokyo", "1950"} and not beliefs_of("Owen Prall")
    [merge] = [run for run in pipeline.runs(store=store) if run.kind == "resolve"]
    pipeline.undo(merge.id, store=store)
    pipeline.record_verdict("new:owen_prall", BORN_IN, "new:denver", None, store=store)
    assert beliefs_of("Zenith Marine") == {"1950"} and beliefs_of("Owen Prall") == {"Denver"}


def test_the_prose_model_reads(store, recorded, tmp_path):
    (file := tmp_path / "new.txt").write_text(NEW_SENTENCES)
    assert_reads_and_loses_nothing(store, recorded, file, "Larch Mills", FOUNDED_BY)


def test_the_triple_model_reads_and_speaks(store, recorded, tmp_path):
    (file := tmp_path / "new.tsv").write_text("Dell\twas founded by\tMichael Dell\n")
    pipeline.read(file, store=store)
    lost, gained = changes(store, recorded, "evidence")
    assert not lost and [json.loads(row)[:3] for row in gained] == [["Dell", FOUNDED_BY, "Michael Dell"]]
    [saying] = pipeline.say("Dell", "founded by", store=store)
    assert "michael dell" in saying.sentences[0].lower()


def test_the_ccg_model_answers_and_reads(store, recorded, tmp_path):
    assert [one.name for one in pipeline.ask("who founded IKEA?", store=store).answers] == ["Ingvar Kamprad"]
    # The CCG model was trained first, so it is the current one once the later training is undone.
    trainings = [run["id"] for run in recorded["runs"] if run["kind"] == "train"]
    pipeline.undo(max(trainings), store=store)
    (file := tmp_path / "new.txt").write_text(NEW_SENTENCES)
    assert_reads_and_loses_nothing(store, recorded, file, "Larch Mills", FOUNDED_BY)


def model_files(store):
    return {file: file.read_bytes() for file in (store / "models").glob("*/**/*.*")}


def test_an_old_model_is_trained_again_once_and_nothing_else_changes(store, recorded, caplog):
    before, sentence = model_files(store), NEW_SENTENCES.splitlines()[0]
    with caplog.at_level(logging.WARNING, "kbread"):
        assert FOUNDED_BY in pipeline.parse(f"Last spring, {sentence}", store=store)[0].statement
        nlp = spacy.blank("en")
        nlp.add_pipe("kbread", config={"store": str(store)})
        assert [fact["relation"] for fact in nlp(sentence)._.facts] == [FOUNDED_BY]
    assert caplog.text.count("trained again") == 1
    assert before.items() < model_files(store).items()
    for view in filter(recorded.get, recorded):
        assert changes(store, recorded, view) == (set(), set()), view


def test_workers_read_with_an_old_model_and_what_it_read_before_still_counts_as_read(store, tmp_path):
    (file := tmp_path / "new.txt").write_text(NEW_SENTENCES)
    result = pipeline.read(file, store=store, workers=2)
    assert result.funnel["evidence"]
    # A mark is a file's size and time, and then how it was read. Only a change in it makes a file new.
    with Store(store).reading() as db:
        marks = db.execute("SELECT run, fingerprint FROM corpus_files").fetchall()
    assert len({run for run, _ in marks}) == 2 and len({mark.split(" ", 2)[2] for _, mark in marks}) == 1


def test_training_does_not_take_up_an_old_model(store, demo_files):
    old = {folder.name for folder in (store / "models").iterdir()}
    result = pipeline.train(demo_files / "sentences.txt", store=store)
    assert result.model not in old and result.quality[FOUNDED_BY].wordings


def test_an_old_store_keeps_its_threshold(store):
    with Store(store).reading() as db:
        assert db.execute("SELECT promotion_threshold FROM settings").fetchall() == [(0.5,)]


def test_an_old_model_whose_text_matches_no_belief_names_the_cure(store, recorded):
    pipeline.undo(min(run["id"] for run in recorded["runs"]), store=store)
    with pytest.raises(KbreadError, match="no longer match") as raised:
        pipeline.parse(NEW_SENTENCES, store=store)
    assert "kbread train" in raised.value.cure and not list(store.glob("models/*/format-*"))


@pytest.mark.parametrize("family", ["datalog", "hybrid"])
def test_a_saved_parser_answers_as_it_did(unpacked, family):
    parser = pipeline.load_parser(unpacked / f"{family}.json")
    answers = json.loads((unpacked / "answers.json").read_text())[family]
    assert all(answers.values())
    for question, expected in answers.items():
        found = [(one.form, one.confidence, one.accepted) for one in parser.parse(question, 3)]
        assert found == [(form, pytest.approx(chance), accepted) for form, chance, accepted in expected]


def test_a_parser_from_a_later_version_is_refused(unpacked, tmp_path):
    saved = json.loads((unpacked / "datalog.json").read_text())
    (file := tmp_path / "later.json").write_text(json.dumps(saved | {"version": 1000, "model": None}))
    with pytest.raises(KbreadError, match="a later kbread wrote this parser"):
        pipeline.load_parser(file)


def test_the_fixtures_hold_no_absolute_path(unpacked, store):
    sources = pipeline.query("SELECT source FROM documents UNION SELECT source FROM beliefs", store=store)
    assert not [source for source in sources["source"].to_pylist() if source and source.startswith("/")]
    assert b"/tmp" not in (unpacked / "store" / "kbread.duckdb").read_bytes()
