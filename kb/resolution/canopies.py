"""Choose the pairs worth comparing, a bounded number for each name."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from ..matrices import cosine, holders, incidence, incidence_of
from ..packing import pack
from .rules import core, split_name
from .senses import Senses

_LARGEST_CANOPY = 30  # a trait that more names have says too little
_NEIGHBOURS = 8
LEAST_SIMILARITY = 0.15
_AFFIX = 5


def letter_triples(keys: list[str]) -> sparse.csr_array:
    padded = (f" {key} " for key in keys)
    return incidence_of([key[at : at + 3] for at in range(len(key) - 2)] for key in padded)


def candidate_pairs(senses: Senses) -> np.ndarray:
    """Return pairs of positions in `senses.keys`: one for each pair of comparable senses in a canopy."""
    keys, owners = senses.keys, senses.owners
    letters = letter_triples(keys)
    sense, role, other, _ = senses.roles.T
    facts = incidence(sense, pack(role, other), len(senses))[owners]

    def within_canopies(traits: sparse.csr_array, largest: int) -> np.ndarray:
        pairs = _sharing_a_trait(traits, largest)
        return pairs[(owners[pairs[:, 0]] != owners[pairs[:, 1]]) & senses.comparable(owners[pairs])]

    loose = within_canopies(incidence_of(map(_loose_traits, keys)), _LARGEST_CANOPY)
    pairs = np.concatenate(
        [
            _nearest(loose, cosine(letters, loose)),
            within_canopies(incidence_of(map(_tight_traits, keys)), _LARGEST_CANOPY),
            _nearest(linked := within_canopies(facts, _NEIGHBOURS), cosine(facts, linked)),
            _initialisms(senses),
        ]
    )
    pairs = pairs[np.argsort(-cosine(letters, pairs), kind="stable")]
    _, best = np.unique(pack(*owners[pairs].T), return_index=True)
    return pairs[best]


def initials(key: str) -> set[str]:
    """Return the ways to abbreviate a name to three letters or more, with and without its short words."""
    ways = (key.split(), [word for word in key.split() if len(word) > 3], split_name(key)[0])
    return {"".join(word[0] for word in words) for words in ways if len(words) > 2}


def _loose_traits(key: str) -> Iterator[str]:
    words = key.split()
    yield from words
    yield from map(" ".join, pairwise(words))
    yield core(key)[:_AFFIX] + "-"
    yield "-" + core(key)[-_AFFIX:]


def _tight_traits(key: str) -> list[str]:
    return [core(key), " ".join(sorted(key.split()))] if key else []


def _initialisms(senses: Senses) -> np.ndarray:
    spelt_out: dict[str, list[int]] = {}
    for name, key in enumerate(senses.keys):
        for letters in initials(key):
            spelt_out.setdefault(letters, []).append(name)
    found = [
        sorted((name, other))
        for name, key in enumerate(senses.keys)
        if len(others := spelt_out.get(core(key), ())) <= _NEIGHBOURS
        for other in others
        if senses.owners[name] != senses.owners[other]
    ]
    pairs = np.array(found, np.int64).reshape(-1, 2)
    return pairs[senses.comparable(senses.owners[pairs])]


def _sharing_a_trait(traits: sparse.csr_array, largest: int) -> np.ndarray:
    small = traits[:, np.flatnonzero(holders(traits) <= largest)]
    return np.column_stack(sparse.triu(small @ small.T, 1).coords).astype(np.int64)


def _nearest(pairs: np.ndarray, similarity: np.ndarray) -> np.ndarray:
    """Keep a pair if it is among the most similar of either of its names."""
    pairs, similarity = pairs[similarity >= LEAST_SIMILARITY], similarity[similarity >= LEAST_SIMILARITY]
    names = pairs.ravel()
    order = np.lexsort((-np.repeat(similarity, 2), names))
    places = np.arange(len(order)) - np.searchsorted(names[order], names[order])
    return pairs[np.unique(order[places < _NEIGHBOURS] // 2)]
