"""Hashed features, built a column at a time for all examples at once."""

import numpy as np

from ..text.hashing import mix, text_hash


class Features:
    def __init__(self) -> None:
        self._columns: list[np.ndarray] = []

    def add(self, name: str, *parts: np.ndarray | int, where: np.ndarray | None = None) -> None:
        """Add the conjunction of the parts. Columns that share a name form a bag."""
        column = mix(text_hash(name), *parts)
        self._columns.append(column if where is None else column * where)

    def matrix(self) -> np.ndarray:
        """Return a row for each example, with 0 where a feature is absent."""
        return np.stack(self._columns, axis=1)


def bucket(values: np.ndarray, *edges: float) -> np.ndarray:
    return np.searchsorted(edges, values, "right")
