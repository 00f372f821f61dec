from collections import Counter, defaultdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kbread.kb.inference import selection, walks
from kbread.kb.inference.graph import Graph, VectorWalk
from kbread.kb.inference.ranker import train_ranker
from kbread.kb.inference.surface import Surface
from kbread.kb.ontology import Ontology, Relation
from kbread.kb.snapshot import Snapshot

ONTOLOGY = Ontology((), (Relation("r", "r"), Relation("s", "s", symmetric=True)))
NODES = st.sampled_from("abcde")
FACTS = st.sets(st.tuples(NODES, st.sampled_from("rs"), NODES), max_size=9).map(
    lambda facts: {(min(s, o), r, max(s, o)) if r == "s" else (s, r, o) for s, r, o in facts if s != o}
)


def snapshot_of(facts, entities="abcde"):
    return Snapshot.build(ONTOLOGY, {entity: [entity] for entity in entities}, {}, facts)


def exits(graph):
    found = defaultdict(list)
    for tail, edge_type, head in zip(graph.tails, graph.types, graph.heads, strict=True):
        found[tail, edge_type].append(head)
    return found


@given(FACTS, st.sampled_from("rs"))
def test_probabilities_equal_enumeration_in_the_graph_without_the_hidden_fact(facts, relation):
    hidden = [("a", relation, "b"), ("a", relation, "c")]
    facts |= set(hidden)
    paths = sorted(path for length in (1, 2, 3) for path in product((0, 1, 2), repeat=length))
    unseen = walks.Hidden(2 * "rs".index(relation), np.array([1, 2]))
    found = list(walks.path_probabilities(Graph(snapshot_of(facts)), np.array([0, 0]), paths, unseen))
    for row, fact in enumerate(hidden):
        onward = exits(Graph(snapshot_of(facts - {fact})))
        for path, matrix in zip(paths, found, strict=True):
            mass = Counter({0: 1.0})
            for edge_type in path:
                before, mass = mass, Counter()
                for node, share in before.items():
                    for head in onward[node, edge_type]:
                        mass[head] += share / len(onward[node, edge_type])
            assert matrix.toarray()[row, :5] == pytest.approx([mass[node] for node in range(5)])


@given(FACTS)
def test_selection_finds_the_short_paths_that_enumeration_does(facts):
    graph = Graph(snapshot_of(facts | {("a", "r", "b")}))
    onward, expected = exits(graph), set()
    for first, second in product(range(3), repeat=2):
        if 1 in onward[0, first] and first != 0:
            expected.add((first,))
        if any(1 in onward[middle, second] for middle in onward[0, first] if middle != 1):
            expected.add((first, second))
    found = selection.joining_paths(graph, 0, 0, 1, np.random.default_rng(0))
    assert {path for path in found if len(path) < 3} == expected


def test_a_relation_cannot_be_learned_from_its_own_edges():
    entities = [f"e{n:02}" for n in range(40)]
    facts = [(one, "r", other) for one, other in zip(entities[::2], entities[1::2], strict=True)]
    assert train_ranker(Graph(snapshot_of(facts, entities)), 0, 100, seed=0) is None


@pytest.mark.parametrize(("spikiness", "restart"), [(3, 0.5), (100, 0.99)])
def test_a_vector_walk_follows_the_papers_formula(spikiness, restart):
    snapshot = snapshot_of([])
    surface = Surface.of(snapshot, [("a", "flows", "b"), ("a", "runs", "c"), ("a", "runs", "d")])
    vectors = np.array([[1, 0], [-1, 0], [0.8, 0.6], [-0.8, -0.6]])
    graph = Graph(snapshot, surface, VectorWalk(vectors, spikiness, restart))
    flows, runs, again = np.exp(spikiness * np.array([1, 0.8, restart]))
    steps = graph.transitions(graph.first_verb_type).toarray()[graph.first_name, graph.first_name :]
    expected = np.array([0, flows, runs / 2, runs / 2, 0]) / (flows + runs + again)
    assert steps == pytest.approx(expected, abs=1e-6)


def test_verbs_that_join_the_same_names_get_like_vectors():
    rows = [(f"river {n}", verb, f"city {n}") for n in range(9) for verb in ("bisects", "crosses")]
    rows += [(f"poet {n}", verb, f"ode {n}") for n in range(9) for verb in ("penned", "wrote")]
    surface = Surface.of(snapshot_of([]), rows)
    vectors = dict(zip(surface.verbs, surface.vectors(seed=0)[::2], strict=True))
    assert vectors["bisects"] @ vectors["crosses"] > 0.9 > 0.1 > vectors["bisects"] @ vectors["wrote"]
