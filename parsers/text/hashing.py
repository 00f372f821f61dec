"""Hashes that are the same in every process, so that a saved model can be keyed by them."""

from hashlib import blake2b

import numpy as np

_ODD = np.uint64(0x9E3779B97F4A7C15)


def text_hash(text: str) -> int:
    """Return a hash that fits a signed 64-bit integer and is never 0, which stands for "absent"."""
    digest = blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True) | 1


def mix(*parts: np.ndarray | int) -> np.ndarray:
    """Hash a tuple of integer arrays, element by element."""
    mixed = np.zeros(1, np.uint64)
    for part in parts:
        mixed = (mixed + np.asarray(part).astype(np.int64, copy=False).view(np.uint64) + np.uint64(1)) * _ODD
        mixed ^= mixed >> np.uint64(31)
    return mixed.view(np.int64)
