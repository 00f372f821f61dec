"""Sentences that are easy to misread, in KnowledgeNet's relations. They are model-written."""

import json
from operator import ne
from pathlib import Path

import pytest
from kbread.kb.store import Store
from kbread.parsers import prose
from kbread.parsers.interface import Document, Prior
from kbread.pipeline.experiments.prose.knowledgenet import load_task
from kbread.pipeline.experiments.setup import Setup
from kbread.pipeline.reading.shards import Job
from kbread.pipeline.training.training_set import build_training_set

CASES = list(
    map(json.loads, Path(__file__).with_name("sentences.jsonl").read_text(encoding="utf-8").splitlines())
)
IN_THE_DEMO = {
    "bornIn": "PLACE_OF_BIRTH",
    "foundedBy": "FOUNDED_BY",
    "foundedIn": "DATE_FOUNDED",
    "headquarteredIn": "HEADQUARTERS",
}


def facts_in(reader, text):
    found = reader.read([Document("", text)], Prior(), 0.5).facts
    return {(fact.subject.name, fact.relation.rpartition("/")[2], fact.object.name) for fact in found}


@pytest.fixture(scope="module")
def demo_reader(demo_model_store):
    return Job.of(Store(demo_model_store), Prior(), 0.5).reader


def read_and_stated(reader, case):
    """Return the facts of a case in the demo's relations: those that are read, and those that are stated."""
    facts = facts_in(reader, case["text"])
    found = {(one, IN_THE_DEMO.get(name), other) for one, name, other in facts}
    return found, {tuple(fact) for fact in case["states"] if fact[1] in IN_THE_DEMO.values()}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_the_demos_model_reads_nothing_that_is_not_stated(demo_reader, case):
    found, stated = read_and_stated(demo_reader, case)
    assert {(one.removeprefix("The "), relation, other) for one, relation, other in found} <= stated


def test_the_demos_model_gets_nearly_all_right(demo_reader):
    wrong = [case["id"] for case in CASES if ne(*read_and_stated(demo_reader, case))]
    assert len(wrong) <= 3, wrong


def test_a_model_of_knowledgenet_gets_nearly_all_right(public_file, tmp_path):
    task = load_task(Setup(public_file("knowledgenet").parent, tmp_path))
    with task.knowledge() as snapshot:
        reader = prose.train(build_training_set(task.training_documents, snapshot, 0), snapshot).reader(
            snapshot
        )
        wrong = [case["id"] for case in CASES if not agrees(facts_in(reader, case["text"]), case["states"])]
    assert len(wrong) <= 3, wrong


def agrees(found, stated):
    """A spouse may come in either order, and a birthplace may be given as a residence too."""
    allowed = {(other, relation, one) for one, relation, other in stated if relation == "SPOUSE"}
    allowed |= {
        (one, "PLACE_OF_RESIDENCE", other) for one, relation, other in stated if relation == "PLACE_OF_BIRTH"
    }
    return found - allowed == set(map(tuple, stated))
