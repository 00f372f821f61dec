"""The priors over statements: uniform, type-correct, the knowledge base, and that with its inferences."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ...kb.snapshot import Groups, Snapshot
from ..grammar import SemanticPrior
from ..interface import Prior
from .formalism import Choice, Statements, Triples, just
from .terms import NOTHING, Predicate


class TriplePrior(SemanticPrior):
    """A wildcard is not cut around its beliefs. They come first on their own, with their higher score."""

    def __init__(self, triples: Triples, prior: Prior) -> None:
        self._triples, self._terms, self._prior = triples, triples.terms, prior
        self._most = max(prior.bonus(True, True), prior.bonus(True, False))
        snapshot = triples.terms.snapshot
        self._beliefs, self._inferred = (
            _Facts(snapshot.beliefs, snapshot),
            _Facts(snapshot.inferred, snapshot),
        )

    def split(self, forms: Statements) -> Iterator[tuple[float, Statements]]:
        if self._prior.name == "uniform":
            yield 0.0, forms
            return
        if all(choice.only for choice in forms[:3]):
            yield self._bonus(*(str(choice.only) for choice in forms[:3])) - self._most, forms
            return
        predicates = self._triples.listed(forms.predicate, "predicate")
        levels: list[tuple[float, Iterable[Statements]]] = [
            (self._prior.bonus(True, False), self._typed(forms, predicates, True)),
            (0.0, self._typed(forms, predicates, False)),
        ]
        if self._prior.name == "inferred":
            confidences = self._terms.snapshot.inferred_confidences
            levels[:0] = [
                (self._prior.bonus(True, False, float(confidences[row])), [subset])
                for row, subset in self._listed(self._inferred, forms, predicates)
            ]
        if self._prior.uses_beliefs:
            believed = (subset for _, subset in self._listed(self._beliefs, forms, predicates))
            levels.insert(0, (self._prior.bonus(True, True), believed))
        for bonus, sets in sorted(levels, key=lambda level: -level[0]):
            yield from ((bonus - self._most, subset) for subset in sets)

    def _bonus(self, predicate: str, *arguments: str) -> float:
        """Most sets hold one statement, and need no cutting."""
        terms = self._terms
        if predicate == NOTHING:
            return self._prior.bonus(True, False)
        correct = all(
            terms.kind(term) in kinds
            for term, kinds in zip(arguments, terms.wanted_kinds(predicate), strict=True)
        )
        first, second = map(terms.number, arguments)
        believed = self._prior.uses_beliefs and predicate in terms.believed(first, second)
        inferred = (
            terms.inferred(first, second).get(predicate, 0.0) if self._prior.name == "inferred" else 0.0
        )
        return self._prior.bonus(correct, believed, inferred)

    def _typed(self, forms: Statements, predicates: list[str], correct: bool) -> Iterator[Statements]:
        terms, every = self._terms, frozenset(range(len(self._terms.types)))
        listed = []
        if self._prior.uses_beliefs and forms.arg1.only and forms.arg2.only:
            pair = terms.number(forms.arg1.only), terms.number(forms.arg2.only)
            listed = [
                *terms.believed(*pair),
                *(terms.inferred(*pair) if self._prior.name == "inferred" else ()),
            ]
        for predicate in predicates:
            # Stating nothing breaks no rule of the ontology.
            first, second = (every, every) if predicate == NOTHING else terms.wanted_kinds(predicate)
            cases = [(first, second)] if correct else [(every - first, every), (first, every - second)]
            for one, other in cases if predicate not in listed else ():
                yield from self._triples.intersect(
                    forms, Statements(just(predicate), Choice(kinds=one), Choice(kinds=other))
                )

    def _listed(
        self, facts: "_Facts", forms: Statements, predicates: list[str]
    ) -> Iterator[tuple[int, Statements]]:
        """Yield each fact that is in the set, with its row."""
        terms, ontology = self._terms, self._terms.snapshot.ontology
        wanted = set(predicates)
        relations = {ontology.relation_numbers[Predicate.of(text).relation] for text in wanted - {NOTHING}}
        named = [
            [n for n in map(terms.number, sorted(choice.values)) if n >= 0]
            for choice in forms[1:3]
            if not choice.all_but
        ]
        for row, (subject, relation, object_) in facts.about(named, relations):
            stored = ontology.relations[relation]
            for reverse, pair in ((False, (subject, object_)), (not stored.symmetric, (object_, subject))):
                if (predicate := str(Predicate(stored.id, reverse))) in wanted:
                    first, second = (just(terms.term(number)) for number in pair)
                    for subset in self._triples.intersect(forms, Statements(just(predicate), first, second)):
                        yield row, subset


class _Facts:
    """Rows of subject, relation and object, indexed so that those outside a set cost nothing."""

    def __init__(self, rows: np.ndarray, snapshot: Snapshot) -> None:
        self._rows, self._snapshot = rows, snapshot

    def about(self, named: list[list[int]], relations: set[int]) -> list[tuple[int, list[int]]]:
        index, keys = (self._by_term, named[0]) if named else (self._by_relation, sorted(relations))
        rows = [row for key in keys for row in index.get(key)]
        others = named[1] if len(named) > 1 else None
        return [
            (row, fact)
            for row, fact in zip(rows, self._rows[rows].tolist(), strict=True)
            if fact[1] in relations and (others is None or fact[0] in others or fact[2] in others)
        ]

    @cached_property
    def _by_term(self) -> Groups:
        terms = self._snapshot.entity_count + len(self._snapshot.value_texts)
        return Groups.of(self._rows[:, [0, 2]].ravel(), np.repeat(np.arange(len(self._rows)), 2), terms)

    @cached_property
    def _by_relation(self) -> Groups:
        return Groups.of(self._rows[:, 1], np.arange(len(self._rows)), len(self._snapshot.ontology.relations))
