"""A formalism small enough to enumerate: a form is (who, does, whom), and a set is a frozenset of them."""

import itertools

import pytest
from kbread.parsers.grammar import Derivation, Feature, Formalism, Function, Grammar

FORMS = frozenset(itertools.product(("ann", "bob", ""), ("sees", "likes", ""), ("ann", "bob", "")))
TEXT = """
S given verb
    -> N:subject VP:predicate
    -> 0.5 N:object AUX V:verb BY N:subject   # a passive
VP given verb object
    -> V:verb N:object
    -> V:predicate
    -> AUX VP:predicate
N given subject words 2 barring AUX BY
V given verb object words 1
AUX given verb
    = is | does
BY
    = by
"""


def function(apply):
    return Function(apply, lambda forms: filter(None, [frozenset(f for f in FORMS if apply(f) in forms)]))


def feature(position):
    def split(forms, seen):
        values = {form: form[position] if form[position] in seen else None for form in sorted(forms)}
        return [(v, frozenset(f for f in forms if values[f] == v)) for v in dict.fromkeys(values.values())]

    return Feature(lambda form: form[position], split)


@pytest.fixture
def formalism():
    functions = {
        "subject": function(lambda form: (form[0], "", "") if form[0] else None),
        "object": function(lambda form: (form[2], "", "") if form[2] else None),
        "verb": function(lambda form: ("", form[1], "") if form[1] else None),
        "predicate": function(lambda form: ("", *form[1:]) if form[1] else None),
    }
    features = {name: feature(position) for position, name in enumerate(("subject", "verb", "object"))}
    return Formalism(FORMS, lambda a, b: filter(None, [a & b]), functions, features)


@pytest.fixture
def grammar(formalism):
    return Grammar(TEXT, formalism)


@pytest.fixture
def derivations():
    """Every derivation of some words from a symbol and form, by brute force."""

    def derive(grammar, symbol, form, words):
        distribution = grammar.distributions[symbol]
        context, text = distribution.context(form), " ".join(words)
        if not grammar.symbols[symbol].rules and len(words) <= distribution.longest:
            yield from [Derivation(symbol, text, context)] * (distribution.probability(text, context) > 0)
        for rule in grammar.symbols[symbol].rules:
            forms = grammar.child_forms(rule, form)
            for cuts in itertools.combinations(range(1, len(words)), len(rule.children) - 1) if forms else ():
                parts = [words[i:j] for i, j in itertools.pairwise((0, *cuts, len(words)))]
                below = (
                    derive(grammar, c.symbol, f, p)
                    for c, f, p in zip(rule.children, forms, parts, strict=True)
                )
                yield from (
                    Derivation(symbol, rule.text, context, children) for children in itertools.product(*below)
                )

    return derive
