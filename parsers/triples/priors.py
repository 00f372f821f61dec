"""The three priors over statements: uniform, type-correct, and the knowledge base."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...kb.snapshot import Groups
from ..grammar import SemanticPrior
from ..interface import Prior
from .formalism import Choice, Statements, Triples, just
from .terms import NOTHING, Predicate


class TriplePrior(SemanticPrior):
    """A wildcard is not cut around its beliefs. They come first on their own, with their higher score."""

    def __init__(self, triples: Triples, prior: Prior) -> None:
        self._triples, self._terms, self._prior = triples, triples.terms, prior
        self._most = max(prior.bonus(True, True), prior.bonus(True, False))

    def split(self, forms: Statements) -> Iterator[tuple[float, Statements]]:
        if self._prior.name == "uniform":
            yield 0.0, forms
            return
        predicates = self._triples.listed(forms.predicate, "predicate")
        levels = [
            (self._prior.bonus(True, False), self._typed(forms, predicates, True)),
            (0.0, self._typed(forms, predicates, False)),
        ]
        if self._prior.name == "kb":
            levels.insert(0, (self._prior.bonus(True, True), self._believed(forms, predicates)))
        for bonus, sets in sorted(levels, key=lambda level: -level[0]):
            yield from ((bonus - self._most, subset) for subset in sets)

    def _typed(self, forms: Statements, predicates: list[str], correct: bool) -> Iterator[Statements]:
        terms, every = self._terms, frozenset(range(len(self._terms.types)))
        believed = []
        if self._prior.name == "kb" and forms.arg1.only and forms.arg2.only:
            believed = terms.believed(terms.number(forms.arg1.only), terms.number(forms.arg2.only))
        for predicate in predicates:
            # Stating nothing breaks no rule of the ontology.
            first, second = (every, every) if predicate == NOTHING else terms.wanted_kinds(predicate)
            cases = [(first, second)] if correct else [(every - first, every), (first, every - second)]
            for one, other in cases if predicate not in believed else ():
                yield from self._triples.intersect(
                    forms, Statements(just(predicate), Choice(kinds=one), Choice(kinds=other))
                )

    def _believed(self, forms: Statements, predicates: list[str]) -> Iterator[Statements]:
        terms, snapshot = self._terms, self._terms.snapshot
        wanted = set(predicates)
        relations = {
            snapshot.ontology.relation_numbers[Predicate.of(own).relation] for own in wanted - {NOTHING}
        }
        for subject, relation, object_ in self._beliefs(forms, relations):
            own = snapshot.ontology.relations[relation]
            for reverse, pair in ((False, (subject, object_)), (not own.symmetric, (object_, subject))):
                if (predicate := str(Predicate(own.id, reverse))) in wanted:
                    first, second = (just(terms.term(number)) for number in pair)
                    yield from self._triples.intersect(forms, Statements(just(predicate), first, second))

    def _beliefs(self, forms: Statements, relations: set[int]) -> list[list[int]]:
        """Return the beliefs that may be in the set, by an index, so that the rest cost nothing."""
        named = [
            [n for n in map(self._terms.number, sorted(choice.values)) if n >= 0]
            for choice in forms[1:3]
            if not choice.all_but
        ]
        index, keys = (self._by_term, named[0]) if named else (self._by_relation, sorted(relations))
        beliefs = self._terms.snapshot.beliefs[[row for key in keys for row in index.get(key)]].tolist()
        others = named[1] if len(named) > 1 else None
        return [
            row
            for row in beliefs
            if row[1] in relations and (others is None or row[0] in others or row[2] in others)
        ]

    @cached_property
    def _by_term(self) -> Groups:
        snapshot = self._terms.snapshot
        rows = np.arange(len(snapshot.beliefs))
        return Groups.of(
            snapshot.beliefs[:, [0, 2]].ravel(),
            np.repeat(rows, 2),
            snapshot.entity_count + len(snapshot.value_texts),
        )

    @cached_property
    def _by_relation(self) -> Groups:
        snapshot = self._terms.snapshot
        return Groups.of(
            snapshot.beliefs[:, 1], np.arange(len(snapshot.beliefs)), len(snapshot.ontology.relations)
        )
