"""A read does what a change calls for, and says how far it has got."""

import json
import logging

import pytest
from kbread import pipeline
from kbread.kb.files.binary import open_binary, position_in
from kbread.parsers.interface import Document
from kbread.pipeline.reading import read as reading
from kbread.pipeline.reading.progress import Progress

pytestmark = pytest.mark.usefixtures("database_kept_open")

TEXTS = {
    "zenith": "Zenith Boats was founded by Ada Quill in 1901.",
    "marlin": "Marlin Tools is headquartered in Tokyo.",
    "heron": "Heron Mills was founded by Otto Brandt in 1955.",
}


@pytest.fixture
def corpus(trained, tmp_path):
    lines = (json.dumps({"id": id_, "text": text}) + "\n" for id_, text in TEXTS.items())
    (path := tmp_path / "corpus.jsonl").write_text("".join(lines))
    pipeline.read(path, store=trained)
    return path


def documents_read(corpus, store):
    run = pipeline.read(corpus, store=store).run
    return pipeline.query(f"SELECT id FROM documents WHERE run = {run} ORDER BY id", store=store)[
        "id"
    ].to_pylist()


def ingest(store, name, *rows):
    (path := store.parent / name).write_text("\n".join(["subject,relation,object", *rows]))
    return pipeline.ingest(path, store=store).run


def test_after_a_small_ingest_only_the_documents_that_name_its_entities_are_read(trained, corpus):
    run = ingest(trained, "a.csv", "Zenith Boats,headquartered in,Tokyo")
    assert documents_read(corpus, trained) == ["zenith"]
    assert pipeline.why("Zenith Boats", "founded by", store=trained)[0].subject == "Zenith Boats"
    ingest(trained, "b.csv", "Otto Brandt,born in,Tokyo")
    assert documents_read(corpus, trained) == ["heron"]
    pipeline.undo(run, store=trained)
    assert documents_read(corpus, trained) == ["zenith"]


@pytest.mark.parametrize(
    "rows",
    [["IKEA,rival of,Adidas"], [f"Firm {n},headquartered in,Tokyo" for n in range(60)]],
    ids=["ontology", "many"],
)
def test_after_a_large_change_every_document_is_read(trained, corpus, rows):
    ingest(trained, "a.csv", *rows)
    assert documents_read(corpus, trained) == sorted(TEXTS)


def test_a_text_that_is_in_two_shards_is_evidence_once(trained, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "SHARD_CHARACTERS", 1)
    monkeypatch.setattr(reading, "_READINGS_AT_ONCE", 1)
    for name in "ab":
        (tmp_path / f"{name}.jsonl").write_text(json.dumps({"id": "zenith", "text": TEXTS["zenith"]}))
    assert pipeline.read(tmp_path / "*.jsonl", store=trained).funnel["evidence"] == 2


def test_progress_gives_a_rate_and_the_time_left(caplog):
    progress = Progress(total_bytes=1000, clock=iter([0, 0, 100]).__next__)
    with caplog.at_level(logging.INFO, "kbread"):
        progress.report("a.txt")
        progress.advance([Document("1", " ".join(["word"] * 2500))] * 2, bytes_so_far=20)
        progress.report("a.txt")
    assert caplog.messages == [
        "Reading a.txt",
        "Reading a.txt: 2 documents, 50 words a second, 1 h 22 min left",
    ]


def test_the_position_in_a_file_is_known_while_it_is_open(tmp_path):
    (path := tmp_path / "a.txt").write_bytes(b"x" * 100)
    with open_binary(path) as stream:
        stream.read(40)
        assert position_in(path) == 40
    assert position_in(path) is None
