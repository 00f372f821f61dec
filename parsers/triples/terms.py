"""The entities and values that a triple can be about, by their ids."""

from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...kb.ontology import Ontology, Relation
from ...kb.snapshot import Snapshot
from ...kb.values import Value, name_key
from ..text.hashing import mix
from ..text.literals import readings_of, whole_literal

NOTHING = "nothing"  # the predicate of a sentence that states no relation

_VALUE_TYPES = ("date", "number")
_ARTICLES = ("the ", "a ", "an ")


class Predicate(NamedTuple):
    """A relation as a sentence words it. In forms it is written ">id", or "<id" if the object comes first."""

    relation: str
    reverse: bool

    def __str__(self) -> str:
        return "><"[self.reverse] + self.relation

    @classmethod
    def worded(cls, relation: Relation, reverse: bool) -> "Predicate":
        """A symmetric relation has only one direction."""
        return cls(relation.id, reverse and not relation.symmetric)

    @classmethod
    def of(cls, text: str) -> "Predicate":
        return cls(text[1:], text[0] == "<")


def lineage(ontology: Ontology, relation: str) -> set[str]:
    """Return a relation's id and those of all above it. Real hierarchies hold cycles."""
    found, frontier = set(), [ontology.relation_numbers[relation]]
    while frontier:
        found.add(number := frontier.pop())
        frontier += set(ontology.relations[number].parents) - found
    return {ontology.relations[number].id for number in found}


def value_term(value: Value) -> str:
    return f"\t{value.datatype}\t{value.text}"


def term_value(term: str) -> Value | None:
    return (
        Value(term.split("\t")[2], "date" if term.startswith("\tdate") else "number")
        if term[:1] == "\t"
        else None
    )


def name_number(snapshot: Snapshot, phrase: str) -> int:
    """Return the position among the store's name keys of a phrase, with its article or without, or -1."""
    key = name_key(phrase)
    number = snapshot.key_index.find(key)
    if number is None and key.startswith(_ARTICLES):
        number = snapshot.key_index.find(key.partition(" ")[2])
    return -1 if number is None else number


class Terms:
    """Entities with the same categories are of one kind, so a set of kinds can stand for millions of them."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        starts, members = snapshot.categories
        ranks = np.arange(len(members)) - np.repeat(starts[:-1], np.diff(starts))
        sums = np.append(0, np.cumsum(mix(members, ranks)))
        signatures = mix(sums[starts[1:]] - sums[starts[:-1]], snapshot.stated)
        _, self._examples, self.entity_kinds, sizes = np.unique(signatures, True, True, True)
        categories = (snapshot.categories.get(entity)[:1] for entity in self._examples)
        # The kinds of values come last.
        self.types = [
            snapshot.ontology.categories[first[0]].id if first else "" for first in categories
        ] + list(_VALUE_TYPES)
        self.sizes = sizes.tolist() + [0] * len(_VALUE_TYPES)
        self.all_kinds = frozenset(range(len(self._examples)))
        self.referents = lru_cache(maxsize=100_000)(self._referents)
        self.number = lru_cache(maxsize=100_000)(self._number)
        self.kind = lru_cache(maxsize=100_000)(self._kind)
        self.type_of = lru_cache(maxsize=100_000)(self._type_of)
        self._fitting: dict[int | None, frozenset[int]] = {}

    def term(self, number: int) -> str:
        snapshot, value = self.snapshot, number - self.snapshot.entity_count
        if value < 0:
            return snapshot.entity_id(number)
        return value_term(Value(snapshot.value_texts[value].as_py(), snapshot.value_datatypes[value].as_py()))

    def _kind(self, term: str) -> int:
        if value := term_value(term):
            return len(self._examples) + _VALUE_TYPES.index(value.datatype)
        return int(self.entity_kinds[self.number(term)]) if self.number(term) >= 0 else -1

    def _type_of(self, term: str) -> str:
        return self.types[kind] if (kind := self.kind(term)) >= 0 else ""

    def name(self, term: str) -> str:
        return value.text if (value := term_value(term)) else self.snapshot.entity_name(self.number(term))

    @cached_property
    def kinds_of(self) -> dict[str, frozenset[int]]:
        """The kinds of each type."""
        by_type = groupby(sorted(range(len(self.types)), key=self.types.__getitem__), self.types.__getitem__)
        return {type_: frozenset(kinds) for type_, kinds in by_type}

    @cached_property
    def predicates(self) -> list[str]:
        relations = self.snapshot.ontology.relations
        return [
            str(Predicate(relation.id, reverse))
            for relation in relations
            for reverse in ([False] if relation.symmetric else [False, True])
        ]

    def wanted_kinds(self, predicate: str) -> tuple[frozenset[int], frozenset[int]]:
        """Return the kinds that are type-correct as the first and as the second argument."""
        id_, reverse = Predicate.of(predicate)
        relation = self.snapshot.ontology.relations[self.snapshot.ontology.relation_numbers[id_]]
        subjects, objects = self._fit(relation.domain), self._fit(relation.range)
        if relation.datatype in _VALUE_TYPES:
            objects = frozenset([len(self._examples) + _VALUE_TYPES.index(relation.datatype)])
        return (objects, subjects) if reverse else (subjects, objects)

    def believed(self, first: int, second: int) -> list[str]:
        """Return the predicates that hold between two terms, given by their numbers."""
        if min(first, second) < 0:
            return []
        relations, between = self.snapshot.ontology.relations, self.snapshot.relations_between
        forward = [str(Predicate(relations[r].id, False)) for r in between(first, second)]
        return forward + [
            str(Predicate(relations[r].id, True))
            for r in between(second, first)
            if not relations[r].symmetric
        ]

    def inferred(self, first: int, second: int) -> dict[str, float]:
        """Return the predicates that are inferred between two terms, with their confidences."""
        if min(first, second) < 0:
            return {}
        relations, between = self.snapshot.ontology.relations, self.snapshot.inferred_between
        return {
            str(Predicate.worded(relations[r], reverse)): confidence
            for reverse, pair in ((False, (first, second)), (True, (second, first)))
            for r, confidence in between(*pair).items()
        }

    def _fit(self, category: int | None) -> frozenset[int]:
        if category not in self._fitting:
            self._fitting[category] = frozenset(
                kind for kind in self.all_kinds if self.snapshot.fits(self._examples[kind], category)
            )
        return self._fitting[category]

    def _number(self, term: str) -> int:
        number = (
            self.snapshot.value_number(value)
            if (value := term_value(term))
            else self.snapshot.entity_number(term)
        )
        return -1 if number is None else number

    def _referents(self, phrase: str) -> tuple[str, ...]:
        """Return the terms that a noun phrase can name, with its article or without."""
        key = name_number(self.snapshot, phrase)
        entities = self.snapshot.bearers.get(key) if key >= 0 else []
        literal = whole_literal(phrase) if any(map(str.isdigit, phrase)) else None
        return (
            *map(self.snapshot.entity_id, entities),
            *map(value_term, readings_of(literal) if literal else ()),
        )
