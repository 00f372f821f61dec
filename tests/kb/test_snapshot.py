import pickle

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.kb.snapshot import Snapshot, TextIndex
from kbread.kb.snapshot_files import open_snapshot, save_snapshot
from kbread.kb.values import Value

ONTOLOGY = Ontology(
    (Category("city", "city", (1,)), Category("place", "place", excludes=frozenset({2})), Category("z", "z")),
    (
        Relation("founded", "founded", datatype="date"),
        Relation("twin", "twin", symmetric=True, phrases=("a",)),
    ),
)


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text("aé", max_size=3)), st.text("aé", max_size=3))
def test_an_index_finds_what_a_search_would(texts, wanted):
    index = TextIndex(pa.array(["skipped", *texts], pa.string())[1:])
    assert index.find(wanted) == (texts.index(wanted) if wanted in texts else None)


@pytest.mark.parametrize("sent_to_a_worker", [False, True])
def test_a_saved_snapshot_answers_as_the_original(tmp_path, sent_to_a_worker):
    years = [("a", "founded", Value("1900", datatype)) for datatype in ("date", "number")]
    names = {"a": ["Århus", "Aros"], "b": ["Aros"]}
    save_snapshot(Snapshot.build(ONTOLOGY, names, {"a": ["city"]}, [("a", "twin", "b"), *years]), tmp_path)
    snapshot = open_snapshot(tmp_path)
    if sent_to_a_worker:
        snapshot = pickle.loads(pickle.dumps(snapshot))
    assert snapshot.ontology == ONTOLOGY
    assert [snapshot.entities_named(key) for key in ("arhus", "aros", "oslo")] == [[0], [0, 1], []]
    assert (snapshot.entity_number("b"), snapshot.entity_name(0)) == (1, "Århus")
    assert [snapshot.value_number(Value("1900", kind)) for kind in ("date", "number", "string")] == [
        2,
        3,
        None,
    ]
    assert snapshot.relations_between(1, 0) == [1]
    assert snapshot.fits(0, 1) and not snapshot.fits(0, 2)


def test_an_empty_snapshot(tmp_path):
    save_snapshot(Snapshot.build(Ontology(), {}, {}, []), tmp_path)
    assert open_snapshot(tmp_path).entities_named("anyone") == []
