import itertools
import json
import math
from collections import Counter
from random import Random

import pytest
from kbread.parsers.grammar import (
    DerivationSampler,
    Example,
    Forest,
    Generator,
    Grammar,
    GrammarParser,
    Limits,
    SemanticPrior,
)
from kbread.parsers.interface import Tree

PAIRS = {
    "ann sees bob": ("ann", "sees", "bob"),
    "bob does like ann": ("bob", "likes", "ann"),
    "ann is seen by old bob": ("bob", "sees", "ann"),
    "bob sees ann": ("bob", "sees", "ann"),
    "ann preens": ("ann", "likes", "ann"),
}


@pytest.fixture
def sampler(grammar):
    sampler = DerivationSampler(
        grammar, [Example(text.split(), form) for text, form in PAIRS.items()], seed=1
    )
    for _ in range(5):
        sampler.sweep()
    return sampler


def probability(grammar, derivation):
    return math.prod(
        grammar.distributions[n.symbol].probability(n.outcome, n.context) for n in derivation.nodes()
    )


class Modest(SemanticPrior):
    """Nobody acts on themselves, much."""

    def split(self, forms):
        vain = frozenset(form for form in forms if form[0] == form[2])
        return [(cost, part) for cost, part in ((0.0, forms - vain), (-3.0, vain)) if part]


@pytest.mark.parametrize("prior", [None, Modest()])
@pytest.mark.parametrize("text", [*PAIRS, "old bob does does preens", "cy is met by old ann", "by"])
def test_the_parser_equals_enumeration(sampler, grammar, derivations, text, prior):
    expected = {}
    for form in grammar.formalism.everything:
        if scores := [probability(grammar, d) for d in derivations(grammar, "S", form, text.split())]:
            expected[form] = math.log(max(scores)) - (3 if prior and form[0] == form[2] else 0)
    parser = GrammarParser(grammar, prior)
    everything = parser.parse(text.split(), 1000).best
    found = {form: one.log_probability for one in reversed(everything) for form in one.forms}
    assert found == pytest.approx(expected)
    assert all(one.derivation.text == text for one in everything)
    first = parser.parse(text.split(), 3).best
    assert [one.log_probability for one in first] == pytest.approx(
        [one.log_probability for one in everything[:3]]
    )


def test_a_search_says_when_its_budget_runs_out(sampler, grammar):
    parser, words = GrammarParser(grammar), ["ann", "sees", "bob"]
    assert parser.parse(words, 1, Limits(steps=3)) == ([], False)
    narrow = parser.parse(words, 5, Limits(beam=2))
    assert narrow.finished and narrow.best[0].forms == {("ann", "sees", "bob")}
    assert sum(narrow.probabilities) == pytest.approx(1)


def test_a_forest_sums_all_derivations(sampler, grammar, derivations):
    words, form = ["ann", "does", "is", "bob"], ("ann", "sees", "bob")
    total = sum(probability(grammar, d) for d in derivations(grammar, "S", form, words))
    assert Forest(grammar, words, form).log_probability() == pytest.approx(math.log(total))


def test_the_sampler_reaches_the_exact_posterior(formalism, derivations):
    # With no features the joint is a Pólya urn; repeats in a sentence make the proposal wrong.
    text = "S\n -> A:verb S:verb\n -> B:verb S:verb\n -> A:verb\nA\n = x | y\nB\n = x | z | w"
    grammar, form = Grammar(text, formalism), ("", "sees", "")
    sentences = [["x", "x", "x"], ["x", "y"]]
    exact = {}
    for both in itertools.product(*(derivations(grammar, "S", form, words) for words in sentences)):
        seen, exact[both] = Counter(), 1.0
        for symbol, outcome, _, _ in itertools.chain(*(d.nodes() for d in both)):
            exact[both] *= (seen[symbol, outcome] + grammar.hdps[symbol].base(outcome)) / (seen[symbol] + 1)
            seen.update([symbol, (symbol, outcome)])
    sampler, visits = DerivationSampler(grammar, [Example(words, form) for words in sentences]), Counter()
    for _ in range(4000):
        sampler.sweep(concentrations=False)
        visits[tuple(sampler.derivations)] += 1 / 4000
    assert {both: visits[both] for both in exact} == pytest.approx(
        {both: weight / sum(exact.values()) for both, weight in exact.items()}, abs=0.03
    )


def test_given_trees_and_lexicon_entries_teach_and_the_underivable_are_reported(grammar):
    tree = Tree("S", (Tree("N", ("big ann",)), Tree("VP", (Tree("V", ("stares",)),))))
    examples = [
        Example(["big", "ann", "stares"], ("ann", "sees", "bob"), tree=tree),
        Example(["robert"], ("bob", "", ""), symbol="N"),
        Example(["by", "ann"], ("ann", "sees", "bob")),
    ]
    sampler = DerivationSampler(grammar, examples)
    sampler.sweep(concentrations=False)
    assert sampler.derivations[0].tree == tree
    assert sampler.underivable == [2]
    assert GrammarParser(grammar).parse(["robert", "stares"]).best[0].forms == {("bob", "sees", "bob")}


def test_examples_can_be_held_out_and_a_grammar_saved(sampler, grammar, formalism):
    def scores(grammar):
        return Forest(grammar, ["ann", "preens"], PAIRS["ann preens"]).log_probability()

    before = scores(grammar)
    with sampler.without([4]):
        assert scores(grammar) < before - 3
    assert (
        scores(grammar)
        == before
        == scores(Grammar.from_json(json.loads(json.dumps(grammar.to_json())), formalism))
    )


def test_generation_finds_the_best_sentences_and_samples_in_proportion(sampler, grammar, derivations):
    form = ("ann", "sees", "bob")
    wordings = Generator(grammar, form).best(8)
    vocabulary = sorted({word for text in PAIRS for word in text.split()})
    short = [list(words) for n in (2, 3) for words in itertools.product(vocabulary, repeat=n)]

    def best(words):
        return max((probability(grammar, d) for d in derivations(grammar, "S", form, words)), default=0)

    assert [math.exp(w.log_probability) for w in wordings] == pytest.approx(
        [best(w.text.split()) for w in wordings]
    )
    better = {
        " ".join(words) for words in short if best(words) > math.exp(wordings[-1].log_probability) * 1.001
    }
    assert better and better <= {wording.text for wording in wordings}
    samples = Counter(Generator(grammar, form).sample(Random(0), 6000))
    first, second = (wording.text for wording in wordings[:2])
    odds = (
        Forest(grammar, first.split(), form).log_probability()
        - Forest(grammar, second.split(), form).log_probability()
    )
    assert math.log(samples[first] / samples[second]) == pytest.approx(odds, abs=0.2)
    assert Generator(grammar, ("", "", "")).best() == Generator(grammar, ("", "", "")).sample(Random(0)) == []
