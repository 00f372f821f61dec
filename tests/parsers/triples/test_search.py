import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from kbread.parsers.grammar import Forest, GrammarParser
from kbread.parsers.interface import Prior, Tree
from kbread.parsers.triples.formalism import TIMES, Statement, Triples
from kbread.parsers.triples.priors import TriplePrior
from kbread.parsers.triples.scoring import ForestScorer, Pairing, TableScorer
from kbread.parsers.triples.terms import NOTHING, Terms


@pytest.fixture(scope="module")
def bound(world):
    rows = [
        [world.snapshot.entity_number(id_) for id_ in pair] for pair in (("capital", "hero"), ("hal", "oslo"))
    ]
    inferred = np.insert(rows, 1, [1, 0], axis=1)
    triples = Triples(
        Terms(replace(world.snapshot, inferred=inferred, inferred_confidences=np.array([0.3, 0.6])))
    )
    return triples, world.model.bound_grammar(triples)


def bonus(terms, prior, form):
    if form.predicate == NOTHING:
        return prior.bonus(True, False)
    wanted = terms.wanted_kinds(form.predicate)
    correct = all(terms.kind(term) in kinds for term, kinds in zip(form[1:3], wanted, strict=True))
    pair = list(map(terms.number, form[1:3]))
    return prior.bonus(
        correct, form.predicate in terms.believed(*pair), terms.inferred(*pair).get(form.predicate, 0)
    )


@pytest.mark.parametrize("name", ["uniform", "type", "kb", "inferred"])
@pytest.mark.parametrize("sentence", ["bo governs lima", "paris governs paris", "zed visited oslo"])
def test_the_parser_equals_enumeration(world, bound, name, sentence):
    (triples, grammar), prior, words = bound, Prior(name), sentence.split()
    tree = Tree("S", (Tree("N", (words[0],)), Tree("VP", (Tree("V", (words[1],)), Tree("N", (words[2],))))))
    exact = {}
    for parts in itertools.product(
        [*triples.terms.predicates, NOTHING], world.entities, world.entities, TIMES
    ):
        if derivation := grammar.derive(tree, form := Statement(*parts)):
            draws = (
                grammar.distributions[n.symbol].probability(n.outcome, n.context) for n in derivation.nodes()
            )
            exact[form] = sum(map(math.log, draws)) + bonus(triples.terms, prior, form)
    found = GrammarParser(grammar, TriplePrior(triples, prior)).parse(words, 12)
    shift = max(exact.values()) - found.best[0].log_probability  # the prior is not normalised
    assert found.finished and len(found.best) == 12
    for form, score in exact.items():
        if first := next((one for one in found.best if triples.contains(one.forms, form)), None):
            assert first.log_probability + shift == pytest.approx(score)
        else:
            assert score <= found.best[-1].log_probability + shift + 1e-9


def test_the_table_of_counts_gives_the_grammars_probabilities(bound):
    triples, grammar = bound
    predicates = [*triples.terms.predicates, NOTHING]
    pairings = [
        Pairing(("bo", "was born in", "oslo"), "bo", "oslo"),
        Pairing(("paris", "governs", "paris"), "capital", "hero"),
        Pairing(("hal", "paints", "nice"), "hal", "nice"),
    ]
    fast, exact = (
        TableScorer(grammar, predicates, triples.terms)(pairings),
        ForestScorer(grammar, predicates)(pairings),
    )
    assert np.allclose(fast, exact, atol=1e-3)
    assert Forest(grammar, pairings[0].triple, Statement(">birthplace", "bo", "oslo", "past"))
