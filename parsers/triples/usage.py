"""How the store uses each predicate: with which entities, and between which types."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .terms import Predicate, Terms


class Usage:
    """Every count comes as a matrix with a column for each predicate."""

    def __init__(self, terms: Terms, predicates: Sequence[str]) -> None:
        snapshot = terms.snapshot
        relations, size = snapshot.ontology.relations, snapshot.entity_count + len(snapshot.value_texts) + 1
        columns = np.full((2, len(relations)), -1)
        for column, (id_, reverse) in enumerate(map(Predicate.of, predicates)):
            number = snapshot.ontology.relation_numbers[id_]
            columns[slice(None) if relations[number].symmetric else int(reverse), number] = column
        subjects, stored, objects = snapshot.beliefs.T
        first, second, column = (
            np.append(subjects, objects),
            np.append(objects, subjects),
            columns[:, stored].ravel(),
        )
        self.degrees = np.bincount(first, minlength=size)  # the last is for terms that the store lacks
        first, second, column = (part[column >= 0] for part in (first, second, column))
        _, types = np.unique(terms.types, return_inverse=True)
        self._types = np.append(types[terms.entity_kinds], np.full(size - snapshot.entity_count, types[-1]))
        self._type_count = len(types)
        self._type_pairs, rows = np.unique(
            np.append(self._type_pair(first, second), 1 << 62), return_inverse=True
        )

        def counts(rows: np.ndarray, height: int) -> sparse.csr_array:
            return sparse.csr_array(
                (np.ones(len(rows), np.float32), (rows, column)), shape=(height, len(predicates))
            )

        self._by_side = counts(first, size), counts(second, size)
        self._by_types = counts(rows[:-1], len(self._type_pairs))

    def counts(self, first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
        """Count the beliefs that share a pair's first term, its second term, and its two types."""
        code = self._type_pair(first, second)
        rows = self._type_pairs.searchsorted(code)
        rows[self._type_pairs[rows] != code] = -1
        return [
            self._by_side[0][first].toarray(),
            self._by_side[1][second].toarray(),
            self._by_types[rows].toarray(),
        ]

    def _type_pair(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self._types[first] * self._type_count + self._types[second]
