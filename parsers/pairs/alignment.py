"""IBM Model 1: each word of a sentence comes from one symbol of its form, whatever their order."""

import numpy as np

ITERATIONS = 15


def link_shares(word: np.ndarray, entry: np.ndarray, source: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """How probable each link is, among the links to its word.

    The arrays have an item for each possible link: the word's place in the corpus, the number of its
    (symbol, word type), the symbol's number, and how many times its sentence counts.
    """
    share = np.ones(len(word))
    for _ in range(ITERATIONS):
        counts = weight * share / np.bincount(word, share)[word]
        share = np.bincount(entry, counts)[entry] / np.bincount(source, counts)[source]
    return share / np.bincount(word, share)[word]
