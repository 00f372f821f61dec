from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kbread.kb.ontology import Ontology, Relation
from kbread.kb.resolution.canopies import candidate_pairs
from kbread.kb.resolution.clustering import UNCOMPARED, cluster
from kbread.kb.resolution.resolver import compare
from kbread.kb.resolution.rules import safely_same
from kbread.kb.resolution.senses import Senses
from kbread.kb.values import Value, name_key

ONTOLOGY = Ontology((), (Relation("knows", "knows"), Relation("seat", "seat", functional=True)))


def senses_of(names, facts=(), values=()):
    facts = np.array(facts, np.int64).reshape(-1, 3)
    names = [[name] if isinstance(name, str) else name for name in names]
    imported, firm = np.zeros(len(names), bool), np.ones(len(facts), bool)
    return Senses(ONTOLOGY, names, [frozenset()] * len(names), imported, facts, firm, values)


def merges(senses):
    return {decision[:2] for decision in compare(senses, {}).decide(0.75) if not decision.veto}


def words(count):
    random = np.random.default_rng(0)
    return ["".join(random.choice(list("abcdefghiklmnoprstuvy"), 8)) for _ in range(count)]


@given(st.integers(0, 1000))
def test_clustering_equals_greedy_search_over_all_pairs_of_clusters(seed):
    random = np.random.default_rng(seed)
    pairs = random.permutation(list(combinations(range(7), 2)))[:14]
    odds = random.normal(0.5, 2, len(pairs))
    known = dict(zip(map(frozenset, pairs.tolist()), odds, strict=True))

    def total(two):
        return sum(known.get(frozenset(pair), UNCOMPARED) for pair in product(*two))

    expected = {frozenset([n]) for n in range(7)}
    while len(expected) > 1 and total(best := max(combinations(expected, 2), key=total)) > 0:
        expected = expected - set(best) | {best[0] | best[1]}
    found = {frozenset([n]) for n in range(7)}
    for pair in cluster(pairs, odds, lambda *_: None):
        touched = {own for own in found if not own.isdisjoint(pairs[pair])}
        found = found - touched | {frozenset().union(*touched)}
    assert found == expected


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("The Coca-Cola Company", "CocaCola", True),
        ("Intel Corp.", "Intel Corporation", True),
        ("Siemens AG", "Siemens Ltd", False),
        ("Route 1 23", "Route 12 3", False),
        ("C", "C++", False),
        ("?", "!", False),
    ],
)
def test_safe_rules(one, other, same):
    assert safely_same(name_key(one), name_key(other)) == same


def test_a_common_word_does_not_make_the_work_quadratic():
    names = [f"Bank of {word}" for word in words(1000)]
    pairs = candidate_pairs(senses_of([*names, names[0] + " Ltd"])).tolist()
    assert [0, 1000] in pairs and len(pairs) < 1000


def test_one_merge_settles_the_clash_that_blocked_another():
    senses = senses_of(
        ["Acme", "Acme Inc", "Saint Paul", "SaintPaul"], [(0, 1, 2), (1, 1, 3), (0, 0, 2), (1, 0, 2)]
    )
    assert merges(senses) == {(0, 1), (2, 3)}


@pytest.mark.parametrize(("date", "merged"), [("1968-07-18", {(0, 1)}), ("1969-07", set())])
def test_a_finer_date_is_no_clash(date, merged):
    values = [Value("1968", "date"), Value(date, "date")]
    assert merges(senses_of(["Acme", "Acme Inc"], [(0, 1, 2), (1, 1, 3)], values)) == merged


def test_facts_teach_the_string_classifier_what_no_rule_says():
    """Legal forms are the seeds. Reversed names share facts as they do, so reversal comes to count."""
    names, facts, supply = [], [], iter(words(2000))
    for n in range(160):
        first, second, at = next(supply), next(supply), len(names)
        variant = f"{second} {first}" if n % 2 else f"{first} {second} Inc"
        names += [f"{first} {second}", variant, next(supply), f"{first} {next(supply)}"]
        facts += [(at, 0, at + 2), (at + 1, 0, at + 2)] if n < 159 else []
    assert merges(senses_of(names, facts)) == {(at, at + 1) for at in range(0, 636, 4)}
    taught, untaught = compare(senses_of(names, facts), {}), compare(senses_of(names), {})
    last = [
        comparison.by_name[comparison.pairs.tolist().index([636, 637])] for comparison in (taught, untaught)
    ]
    assert last[0] > 0 > last[1]


def test_aliases_are_seeds():
    supply = iter(words(900))
    pairs = [(next(supply), next(supply)) for _ in range(150)]
    others = [f"{first} {next(supply)}" for first, _ in pairs]

    def odds(with_aliases):
        known = [[f"{a} {b}", f"{b} {a}"][: 1 + with_aliases] for a, b in pairs]
        comparison = compare(senses_of(["alpha omega", "omega alpha", *known, *others]), {})
        return comparison.by_name[comparison.pairs.tolist().index([0, 1])]

    assert odds(True) > 0 > odds(False)


def test_a_relation_that_joins_spellings_of_one_name_is_a_sign_of_sameness():
    names = [name for word in words(3) for name in (word, f"{word} Ltd")] + ["Ada Roe", "Roe"]
    links = [(at, 0, at + 1) for at in range(0, 8, 2)]
    assert (6, 7) in merges(senses_of(names, links))
    assert (6, 7) not in merges(senses_of(names, links[-1:]))
