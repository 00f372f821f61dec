"""A read-only copy of the knowledge base in arrays, which is all that a parser sees of the store."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pyarrow as pa

from .ontology import Ontology
from .packing import pack
from .values import Value, name_key


class Groups(NamedTuple):
    """Lists of integers laid end to end: list i is members[starts[i]:starts[i + 1]]."""

    starts: np.ndarray
    members: np.ndarray

    @classmethod
    def of(cls, owners: np.ndarray, members: np.ndarray, count: int) -> "Groups":
        """Group members by owner, keeping their order."""
        owners = np.asarray(owners, np.int64)
        starts = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])
        return cls(starts, np.asarray(members, np.int32)[np.argsort(owners, kind="stable")])

    def get(self, owner: int) -> list[int]:
        return self.members[self.starts[owner] : self.starts[owner + 1]].tolist()


class TextIndex:
    """Finds a text's position in an array. Unlike a dict, it can be memory-mapped and so opens at once."""

    def __init__(self, texts: pa.Array, buckets: Groups | None = None) -> None:
        self.texts = texts = texts.cast(pa.large_string())
        _, offsets, data = texts.buffers()
        # Indexing a memoryview is several times quicker than indexing NumPy or Arrow.
        self._offsets = np.frombuffer(offsets, np.int64)[texts.offset :].data
        self._data = memoryview(data or b"").cast("B")
        self._size = len(texts) + 1
        if buckets is None:
            hashes = np.fromiter(map(crc32, map(self._bytes, range(len(texts)))), np.int64, len(texts))
            buckets = Groups.of(hashes % self._size, np.arange(len(texts)), self._size)
        self.buckets = buckets
        self._starts, self._members = buckets.starts.data, buckets.members.data

    def __reduce__(self) -> tuple:
        return TextIndex, (self.texts, self.buckets)

    def find(self, text: str) -> int | None:
        wanted = text.encode(errors="replace")
        bucket = crc32(wanted) % self._size
        for position in self._members[self._starts[bucket] : self._starts[bucket + 1]]:
            if self._bytes(position) == wanted:
                return position
        return None

    def _bytes(self, position: int) -> memoryview:
        return self._data[self._offsets[position] : self._offsets[position + 1]]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Entities are numbered from 0 in the order of their ids; literal values are numbered after them.

    The numbers hold for this snapshot alone, so a saved model keeps ids.
    """

    ontology: Ontology
    entity_ids: pa.Array
    entity_names: pa.Array  # the preferred name of each entity
    value_texts: pa.Array
    value_datatypes: pa.Array
    name_keys: pa.Array  # distinct and sorted
    bearers: Groups  # for each name key, the entities that bear it
    categories: Groups  # for each entity, its categories without their ancestors, the most telling first
    stated: np.ndarray  # for each entity, whether its categories were stated rather than inferred
    beliefs: np.ndarray  # rows of subject, relation, object, sorted by subject, object and relation
    confidences: np.ndarray
    # Inferred candidates, laid out as the beliefs are. Only the inferred prior is given any.
    inferred: np.ndarray = field(default_factory=lambda: np.empty((0, 3), np.int32))
    inferred_confidences: np.ndarray = field(default_factory=lambda: np.empty(0, np.float32))

    @classmethod
    def build(
        cls,
        ontology: Ontology,
        names: Mapping[str, Sequence[str]],
        categories: Mapping[str, Sequence[str]],
        beliefs: Iterable[tuple[str, str, str | Value]],
    ) -> "Snapshot":
        """Make a small snapshot from ids, with no store. Every entity needs a name."""
        beliefs = set(beliefs)
        ids = sorted(names)
        values = sorted({object_ for _, _, object_ in beliefs if isinstance(object_, Value)})
        number = {term: n for n, term in enumerate([*ids, *values])}
        named = sorted({(name_key(name), number[id_]) for id_ in ids for name in names[id_]})
        keys = {key: n for n, key in enumerate(sorted({key for key, _ in named}))}
        typed = [(number[id_], ontology.category_numbers[c]) for id_ in ids for c in categories.get(id_, ())]
        rows = sorted((number[s], number[o], ontology.relation_numbers[r]) for s, r, o in beliefs)
        bearers = np.array([(keys[key], entity) for key, entity in named]).reshape(-1, 2)
        memberships = np.array(typed).reshape(-1, 2)
        return cls(
            ontology=ontology,
            entity_ids=pa.array(ids, pa.string()),
            entity_names=pa.array([names[id_][0] for id_ in ids], pa.string()),
            value_texts=pa.array([value.text for value in values], pa.string()),
            value_datatypes=pa.array([value.datatype for value in values], pa.string()),
            name_keys=pa.array(list(keys), pa.string()),
            bearers=Groups.of(bearers[:, 0], bearers[:, 1], len(keys)),
            categories=Groups.of(memberships[:, 0], memberships[:, 1], len(ids)),
            stated=np.array([bool(categories.get(id_)) for id_ in ids], bool),
            beliefs=np.array(rows, np.int32).reshape(-1, 3)[:, [0, 2, 1]],
            confidences=np.ones(len(rows), np.float32),
        )

    @property
    def entity_count(self) -> int:
        return len(self.entity_ids)

    def entity_id(self, entity: int) -> str:
        return self.entity_ids[entity].as_py()

    def entity_name(self, entity: int) -> str:
        return self.entity_names[entity].as_py()

    def entity_number(self, id_: str) -> int | None:
        return self.entity_index.find(id_)

    def value_number(self, value: Value) -> int | None:
        number = self.value_index.find(value.text)
        if number is None:
            return None
        # Values are sorted, so those with one text and different datatypes are neighbours.
        while number < len(self.value_texts) and self.value_texts[number].as_py() == value.text:
            if self.value_datatypes[number].as_py() == value.datatype:
                return self.entity_count + number
            number += 1
        return None

    def entities_named(self, key: str) -> list[int]:
        """Return the entities that bear a name, given as its `name_key`."""
        number = self.key_index.find(key)
        return [] if number is None else self.bearers.get(number)

    @cached_property
    def name_counts(self) -> np.ndarray:
        return np.bincount(self.bearers.members, minlength=self.entity_count)

    def fits(self, entity: int, category: int | None) -> bool:
        """Say whether an entity may fill a role that asks for a category.

        A stated category must lie under it. An inferred one is a guess, so it only must not exclude it.
        """
        if category is None:
            return True
        memberships = self.categories.get(entity)
        if any(category in self.ontology.ancestors[member] for member in memberships):
            return True
        return not self.stated[entity] and not any(
            self.ontology.exclusive(member, category) for member in memberships
        )

    def relations_between(self, subject: int, object_: int) -> list[int]:
        """Return the relations believed from subject to object, symmetric ones stored either way included."""
        backward = [
            r for r in self._stored_relations(object_, subject) if self.ontology.relations[r].symmetric
        ]
        return sorted({*self._stored_relations(subject, object_), *backward})

    def inferred_between(self, subject: int, object_: int) -> dict[int, float]:
        """Like `relations_between`, but return the inferred relations, with their confidences."""
        found = {}
        for pair, backward in ((pack(subject, object_), False), (pack(object_, subject), True)):
            for row in range(*self.inferred_pairs.searchsorted([pair, pair + 1])):
                relation = int(self.inferred[row, 1])
                if not backward or self.ontology.relations[relation].symmetric:
                    found[relation] = float(self.inferred_confidences[row])
        return found

    def beliefs_about(self, subject: int) -> np.ndarray:
        """Return the rows of `beliefs` that have this subject."""
        first, last = self.pairs.searchsorted([pack(subject, 0), pack(subject + 1, 0)])
        return self.beliefs[first:last]

    def _stored_relations(self, subject: int, object_: int) -> list[int]:
        pair = pack(subject, object_)
        first, last = self.pairs.searchsorted([pair, pair + 1])
        return self.beliefs[first:last, 1].tolist()

    @cached_property
    def pairs(self) -> np.ndarray:
        """For each belief, its subject and object packed into one sorted key."""
        return pack(self.beliefs[:, 0], self.beliefs[:, 2])

    @cached_property
    def inferred_pairs(self) -> np.ndarray:
        return pack(self.inferred[:, 0], self.inferred[:, 2])

    @cached_property
    def key_index(self) -> TextIndex:
        return TextIndex(self.name_keys)

    @cached_property
    def entity_index(self) -> TextIndex:
        return TextIndex(self.entity_ids)

    @cached_property
    def value_index(self) -> TextIndex:
        return TextIndex(self.value_texts)
