"""Describe a pair of names by their spelling alone."""

from collections import Counter
from itertools import combinations

import numpy as np
from rapidfuzz.distance import JaroWinkler, LCSseq

from ..matrices import cosine, incidence_of
from .canopies import initials, letter_triples
from .cotraining import Weight
from .rules import core, safely_same, split_name

_SAME_WORD = 0.92  # Jaro-Winkler
_LONGEST_PART = 3

_EITHER, _AGAINST = Weight(least=None), Weight(least=None, most=0)

# The starting weights are the string rules: 0.98 for a safe respelling, 0.75 for a name that lies within
# exactly one other, and 0.03 for any other pair of a canopy.
STRING_FEATURES = {
    "constant": Weight(-3.5, least=None),
    "safe rule": Weight(7.5, least=6),
    "sole container": Weight(4.6),
    "same words": Weight(),
    "edit similarity": Weight(),
    "soft TF-IDF": Weight(),
    "level 2 Jaro-Winkler": Weight(),
    "respelt": Weight(),
    "initials": Weight(2),
    "numbers differ": Weight(-3, least=None, most=-3),
    "both have words of their own": _AGAINST,
    "rarity of the words left over": _EITHER,
    "contained": Weight(),
    "contained as the end": _EITHER,
    "contained as the start": _EITHER,
    "contained with both ends": _EITHER,
    "contained with several words": _EITHER,
    "words added": _AGAINST,
    "containers": _AGAINST,
    "words added are a name": _EITHER,
    "word cosine": Weight(),
    "letter cosine": Weight(),
}


def string_features(keys: list[str], pairs: np.ndarray) -> np.ndarray:
    """Return an array of shape (pairs, STRING_FEATURES), for pairs of positions in `keys`."""
    speller = _Speller(keys)
    compared = (speller.compare(one, other) for one, other in pairs.tolist())
    rows = ([found.get(name, 0) for name in STRING_FEATURES] for found in compared)
    features = np.fromiter(rows, np.dtype((np.float32, len(STRING_FEATURES))), len(pairs))
    column = dict(zip(STRING_FEATURES, features.T, strict=True))
    column["word cosine"][:] = cosine(incidence_of(speller.words), pairs)
    column["letter cosine"][:] = cosine(letter_triples(keys), pairs)
    return features


class _Speller:
    def __init__(self, keys: list[str]) -> None:
        self.words = [tuple(split_name(key)[0]) for key in keys]
        self._cores = list(map(core, keys))
        self._keys = keys
        self._names = set(self.words)
        counts = Counter(word for words in self._names for word in set(words))
        self._rarity = {word: 1 / (1 + float(np.log(count))) for word, count in counts.items()}
        self._containers = Counter(
            part
            for words in self._names
            for size in range(1, min(len(words), _LONGEST_PART + 1))
            for part in combinations(words[:8], size)
            if part in self._names
        )

    def compare(self, one: int, other: int) -> dict[str, float]:
        """Return features by name. Those that are left out are 0."""
        if (len(self.words[one]), self._cores[one]) > (len(self.words[other]), self._cores[other]):
            one, other = other, one
        short, long = self.words[one], self.words[other]
        if not short:
            return {"constant": 1}
        same_core = self._cores[one] == self._cores[other]
        left_over, unmatched, likenesses, matched_rarity = list(long), [], [], 0.0
        for word in short:
            likeness, twin = max((_likeness(word, twin), twin) for twin in left_over)
            likenesses.append(likeness)
            if likeness >= _SAME_WORD:
                left_over.remove(twin)
                matched_rarity += likeness * (self._rarity[word] + self._rarity[twin])
            else:
                unmatched.append(word)
        if same_core:
            left_over, unmatched = [], []
        contained = bool(left_over) and set(short) <= set(long)
        differing, total_rarity = left_over + unmatched, sum(self._rarity[word] for word in short + long)
        features: dict[str, float] = {
            "constant": 1,
            "safe rule": same_core and safely_same(self._keys[one], self._keys[other]),
            "same words": same_core or sorted(short) == sorted(long),
            "edit similarity": LCSseq.normalized_similarity(self._cores[one], self._cores[other]),
            "soft TF-IDF": 1 if same_core else matched_rarity / total_rarity,
            "level 2 Jaro-Winkler": 1 if same_core else sum(likenesses) / len(short),
            "respelt": not differing,
            "initials": len(short) < len(long) and self._cores[one] in initials(self._keys[other]),
            "numbers differ": not same_core and _numbers(short) != _numbers(long),
            "both have words of their own": bool(unmatched),
            "rarity of the words left over": max((self._rarity[word] for word in differing), default=0),
        }
        if contained:
            starts, ends = short[0] == long[0], short[-1] == long[-1]
            containers = self._containers[short] or 1
            features |= {
                "contained": 1,
                "sole container": containers == 1,
                "contained as the end": ends and not starts,
                "contained as the start": starts and not ends,
                "contained with both ends": starts and ends,
                "contained with several words": len(short) > 1,
                "words added": min(len(left_over) - 1, 3) / 3,
                "containers": np.log(containers) / 3,
                "words added are a name": tuple(left_over) in self._names,
            }
        return features


def spelling_in_words(features: np.ndarray) -> str:
    """Say how two names are alike, given their row of features."""
    row = dict(zip(STRING_FEATURES, features, strict=True))
    phrases = {
        "safe rule": "the names differ at most in case, punctuation, spacing, an article or a legal form",
        "sole container": "one name lies within the other, and within no third",
        "contained": "one name lies within the other",
        "initials": "one name is the other's initials",
        "same words": "the names have the same words",
    }
    fallback = f"the names have {row['edit similarity']:.0%} of their letters in common"
    return next((phrase for feature, phrase in phrases.items() if row[feature]), fallback)


def _likeness(word: str, other: str) -> float:
    return 1.0 if word == other else JaroWinkler.similarity(word, other)


def _numbers(words: tuple[str, ...]) -> list[str]:
    return [word for word in words if not word.isalpha()]
