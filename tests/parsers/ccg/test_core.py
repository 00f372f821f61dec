from functools import cache

import numpy as np
import pytest
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.parsers.ccg.core import derivations, leaves, rules
from kbread.parsers.ccg.core.categories import arguments, parse_category, shape
from kbread.parsers.ccg.core.chart import ANY_SPAN, Search, parse
from kbread.parsers.ccg.core.constraint import assign
from kbread.parsers.ccg.core.features import WEIGHTS, position, weigh
from kbread.parsers.ccg.core.forms import Form
from kbread.parsers.ccg.core.meanings import Meaning, lexical_term, mention
from kbread.parsers.ccg.core.terms import apply, compose
from kbread.parsers.ccg.weak.reading import TEMPLATES

ONTOLOGY = Ontology(
    (Category("city", "city"), Category("firm", "firm")),
    (Relation("in", "in", domain=1), Relation("rival", "rival", symmetric=True), Relation("runs", "runs")),
)
SAME = Meaning("=", (1, 2))
LEXICON = {
    "firm": [("N", Meaning("firm", (0,)))],
    "in": [(r"(N\N)/N", Meaning("in", (1, 2))), ("PP{1}/N{1}", Meaning())],
    "runs": [(r"(S\N)/N", Meaning("runs", (1, 2))), (r"(S\N)/PP", Meaning("in", (1, 2)))],
    "is": [(r"(S\N)/N", SAME)],
    "that": [(r"(N\N)/(S\N)", Meaning()), (r"(N\N)/(S/N)", Meaning())],
    "and": [("conj", Meaning())],
    "or": [("conj", Meaning())],
    "": [(r"(S{1}/(S{1}\N{2}))/N{2}", Meaning())],
}
GRAMMAR = rules.CcgGrammar(
    (parse_category(c) for own in LEXICON.values() for c, _ in own), "NS", composing=True
)
RANDOM_WEIGHTS = np.random.default_rng(0).normal(size=WEIGHTS).astype(np.float32)


class Sentence:
    def __init__(self, text, skip=-np.inf, fits=True, beam=400):
        self.words, self.meanings, rows = [], [], []
        for place, word in enumerate(text.split()):
            own = [(word, *entry) for entry in LEXICON.get(word, [("N", mention(word))])]
            for spelled, category, meaning in own + [("", *LEXICON[""][0])] * word.istitle():
                entry = leaves.Entry(parse_category(category), meaning)
                rows.append(
                    leaves.entry_row(entry, GRAMMAR, ONTOLOGY.relation_numbers, int(word != "Bath") + 1)
                )
                columns = [leaves.FIRST, leaves.END, leaves.PLACE, leaves.STEM, leaves.NODE, leaves.PARENT]
                rows[-1][columns] = place, place + bool(spelled), place, sum(word.encode()), place, place + 1
                self.words.append(spelled)
                self.meanings.append(meaning)
        table = np.ones((3, 6), bool)
        table[1] = fits
        self.leaves, self.skips = np.array(rows), np.full(len(text.split()), skip)
        self.search = Search(GRAMMAR.tables, TEMPLATES, table, beam, 9)

    def chart(self, agreeing=False):
        bonuses = np.zeros(len(self.leaves))
        return parse(self.search, RANDOM_WEIGHTS, self.leaves, bonuses, self.skips, ANY_SPAN, agreeing)

    def form(self, chart, root):
        found = derivations.derivation(chart, root, GRAMMAR, lambda n: (self.words[n], self.meanings[n]))
        return Form.of(derivations.term(found))

    def forms(self, **options):
        chart = self.chart(**options)
        return [self.form(chart, root) for root in chart.roots]


def best_by_enumeration(sentence):
    """An analysis is a category, a score, and its heads and dependencies as (variable, leaf, slot)."""
    rows, tables, size = sentence.leaves, GRAMMAR.tables, len(sentence.skips)

    def lexical(leaf):
        category = GRAMMAR.categories[rows[leaf, leaves.CATEGORY]]
        dependent = tables.dependent[rows[leaf, leaves.CATEGORY]]
        waiting = [(own.head, leaf, n + 1) for n, own in enumerate(arguments(category)) if dependent[n]]
        return (
            category,
            weigh(TEMPLATES.lexical, RANDOM_WEIGHTS, rows, leaf, 0, leaf),
            [(0, leaf, 0), *waiting],
        )

    def joined(left, right, gap, only=None):
        rule = tables.rule_of[GRAMMAR.numbers[left[0]], GRAMMAR.numbers[right[0]]]
        if rule < 0 or only not in (None, (made := rules.combine(left[0], right[0])).combinator):
            return []
        score = left[1] + right[1] + gap + RANDOM_WEIGHTS[position(tables.rules[rule, rules.RULE_HASH])]
        held = [
            (made.becomes[v + offset], *rest)
            for offset, own in ((0, left), (6, right))
            for v, *rest in own[2]
        ]
        filled = [(w, head) for w in held for v, head, slot in held if w[2] and not slot and v == w[0]]
        for (_, leaf, slot), head in filled:
            score += weigh(TEMPLATES.dependency, RANDOM_WEIGHTS, rows, leaf, slot, head)
        done = [waiting for waiting, _ in filled]
        kept = [own for own in held if own not in done and own[0] < tables.rules[rule, rules.KEPT]]
        return [(made.result, score, kept)]

    @cache
    def analyses(first, end):
        spans = rows[:, [leaves.FIRST, leaves.END]].tolist()
        found = [lexical(leaf) for leaf, span in enumerate(spans) if span == [first, end]]
        for middle in range(first + 1, end):
            for resume in range(middle, end):
                for left in analyses(first, middle):
                    for right in analyses(resume, end):
                        found += joined(left, right, sentence.skips[middle:resume].sum())
        changers = [lexical(leaf) for leaf, span in enumerate(spans) if span == [first, first]]
        return found + [new for rule in changers for own in found for new in joined(rule, own, 0, only=0)]

    return max(
        score
        + sentence.skips[:first].sum()
        + sentence.skips[end:].sum()
        + RANDOM_WEIGHTS[position(tables.root_hashes[GRAMMAR.numbers[category]])]
        for first in range(size)
        for end in range(first + 1, size + 1)
        for category, score, _ in analyses(first, end)
        if shape(category) in "NS"
    )


SENTENCES = [
    "Ada runs Acme in Bath",
    "firm that Ada runs in Bath",
    "Ada and Bo runs Acme",
    "Acme is firm in Bath",
]


@pytest.mark.parametrize("skip", [-np.inf, -2.0, 0.5])
@pytest.mark.parametrize("text", SENTENCES)
def test_the_chart_finds_the_best_of_all_derivations(text, skip):
    sentence = Sentence(text, skip)
    assert sentence.chart().scores[0] == pytest.approx(best_by_enumeration(sentence), abs=1e-4)


@pytest.mark.parametrize("text", SENTENCES)
def test_features_and_facts_agree_with_the_score_and_the_form(text):
    sentence = Sentence(text, skip=0.0)
    chart = sentence.chart()
    for root, score in zip(chart.roots, chart.scores, strict=True):
        features = derivations.features(chart, root, sentence.search, np.zeros(0, np.int64))
        assert RANDOM_WEIGHTS[features].sum() == pytest.approx(score, abs=1e-3)
        [literals] = sentence.form(chart, root).alternatives
        names = [(own.variables[0], own.name) for own in literals if own.name]
        if len(dict(names)) < len(names):
            continue  # two names for one thing
        stated = {
            (own.predicate, *map(dict(names).get, own.variables))
            for own in literals
            if len(own.variables) == 2
        }
        found = derivations.facts(chart, root, GRAMMAR.tables.rules)
        assert {(ONTOLOGY.relations[r].id, sentence.words[s], sentence.words[o]) for r, s, o in found} == {
            fact for fact in stated if None not in fact
        }


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("firm in Bath", 'in(x, "bath")'),
        ("firm that Ada runs", 'firm(x) & runs("Ada", x)'),
        ("firm that runs firm in Bath", 'firm(x) & runs(x, y) & in(y, "Bath")'),
        ("firm in Bath and Rome", 'in(x, "Rome") & in(x, "Bath")'),
        ("firm in Bath and that Ada runs", 'runs("Ada", x) & in(x, "Bath")'),
    ],
)
def test_phrases_get_their_forms(text, form):
    assert any(own.equivalent(Form.parse(form), ONTOLOGY) for own in Sentence(text).forms())


def test_or_gives_alternatives():
    either = Form(Form.parse('in(x, "Bath")').alternatives + Form.parse('in(x, "Rome")').alternatives)
    assert any(own.equivalent(either, ONTOLOGY) for own in Sentence("firm in Bath or Rome").forms())


def test_types_and_dependencies_are_hard_constraints():
    assert Sentence("firm in Bath").forms(agreeing=True)
    assert not Sentence("firm in Bath", fits=False).forms()
    assert Sentence("firm that Ada runs").forms()
    assert not Sentence("firm that Ada runs").forms(agreeing=True)  # each word's head is the next


def test_equivalence_ignores_only_what_does_not_matter():
    def same(one, other):
        return Form.parse(one).equivalent(Form.parse(other), ONTOLOGY)

    assert same("runs(x, y) & rival(y, z)", "rival(a, b) & runs(x, b)")
    assert not same("runs(x, y)", "runs(y, x)")
    assert not same("runs(x, y) & city(y)", "runs(x, y) & city(z)")
    assert not same("runs(x, y) & firm(x)", "runs(x, y)")


def test_composition_means_what_application_does_and_terms_are_typed():
    adjective = lexical_term(parse_category("N/N"), Meaning("firm", (1,)))
    noun = lexical_term(parse_category("N"), Meaning("city", (0,)))
    assert Form.of(apply(compose(adjective, adjective), noun)) == Form.of(apply(adjective, noun))
    with pytest.raises(TypeError):
        apply(noun, noun)


def test_modifiers_pass_features_and_features_must_match():
    def combined(left, right):
        made = rules.combine(parse_category(left), parse_category(right))
        return made and str(made.result)

    assert combined(r"s:dcl\np", r"(s\np)\(s\np)") == r"S[dcl]\NP"
    assert combined(r"(S[dcl]\NP)/NP", r"(S\NP)\(S\NP)") == r"(S[dcl]\NP)/NP"
    assert combined(r"(S[dcl]\NP)/(S[b]\NP)", r"S[ng]\NP") is None


@pytest.mark.parametrize("text", ["", "(N", "N/", "N N", "N)"])
def test_a_malformed_category_is_refused(text):
    with pytest.raises(ValueError, match="is no category"):
        parse_category(text)


def test_greedy_assignment_is_the_best_that_states_every_relation():
    random = np.random.default_rng(0)
    for _ in range(30):
        relations, scores = random.integers(3, size=6), random.normal(-0.5, 1, 6)
        choices = (np.arange(64)[:, None] >> np.arange(6) & 1).astype(bool)
        best = max(scores[own].sum() for own in choices if set(relations[own]) == set(relations))
        assert scores[assign(relations, scores)].sum() == pytest.approx(best)
