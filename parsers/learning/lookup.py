"""A hash table from 64-bit hashes to their positions, which looks up whole arrays at once."""

import numpy as np
from numba import njit


class Lookup:
    def __init__(self, keys: np.ndarray) -> None:
        self.keys = keys
        self._slots = _fill(np.ascontiguousarray(keys, np.int64), 1 << (2 * len(keys) + 1).bit_length())

    def __call__(self, hashes: np.ndarray) -> np.ndarray:
        """Return the position of each hash among the keys, or -1. The hash 0 is never found."""
        return _find(self._slots, np.ascontiguousarray(hashes).ravel()).reshape(hashes.shape)


@njit(cache=True)
def _fill(keys: np.ndarray, size: int) -> np.ndarray:
    slots = np.zeros((size, 2), np.int64)
    for position, key in enumerate(keys):
        slot = (key >> 20) & (size - 1)
        while slots[slot, 0] != 0 and slots[slot, 0] != key:
            slot = (slot + 1) & (size - 1)
        slots[slot, 0], slots[slot, 1] = key, position
    return slots


@njit(cache=True)
def _find(slots: np.ndarray, hashes: np.ndarray) -> np.ndarray:
    positions = np.full(len(hashes), -1, np.int32)
    mask = len(slots) - 1
    for index, key in enumerate(hashes):
        slot = (key >> 20) & mask
        while key != 0 and slots[slot, 0] != 0:
            if slots[slot, 0] == key:
                positions[index] = slots[slot, 1]
                break
            slot = (slot + 1) & mask
    return positions
