"""Two integers in one, so that NumPy can sort, search and count pairs as it does numbers."""

from typing import overload

import numpy as np

_LOW_BITS = 32


@overload
def pack(high: int, low: int) -> int: ...
@overload
def pack(high: np.ndarray, low: np.ndarray | int) -> np.ndarray: ...
@overload
def pack(high: int, low: np.ndarray) -> np.ndarray: ...
def pack(high: np.ndarray | int, low: np.ndarray | int) -> np.ndarray | int:
    """Return 64-bit codes that sort as the pairs do. For an array of shape (n, 2), call `pack(*pairs.T)`.

    `high` must fit 32 bits with its sign. `low` must fit 32 bits and not be negative.
    """
    if isinstance(high, int) and isinstance(low, int):
        return high << _LOW_BITS | low
    return np.asarray(high, np.int64) << _LOW_BITS | np.asarray(low, np.int64)


def unpack(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the high and the low integer of each code."""
    return codes >> _LOW_BITS, codes & ((1 << _LOW_BITS) - 1)
