"""Score the pairs of senses in each canopy, and cluster them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from ..packing import pack
from .canopies import LEAST_SIMILARITY, candidate_pairs
from .clustering import cluster
from .cotraining import View, cotrain
from .relation_view import RELATION_FEATURES, relation_features, shared_facts_in_words
from .senses import Senses
from .string_view import STRING_FEATURES, spelling_in_words, string_features
from .vetoes import Vetoes

Seeds = Mapping[tuple[int, int], bool]  # for pairs of senses, whether they are the same thing

_MOST_ALIASES = 5_000
_CERTAIN = 30.0  # the log odds of a given seed
_CLEAR_LEAD = 1.0  # in log odds


class Decision(NamedTuple):
    one: int
    other: int
    probability: float
    veto: str | None  # None if the two are merged
    grounds: tuple[str, ...]


@dataclass(frozen=True)
class ComparedSenses:
    """The pairs of senses that were compared, with their log odds."""

    senses: Senses
    pairs: np.ndarray  # (pairs, 2)
    labels: np.ndarray  # 1 or 0 for a given seed, else NaN
    spelling: np.ndarray  # (pairs, STRING_FEATURES)
    by_name: np.ndarray
    by_facts: np.ndarray  # to be added to `by_name`

    def decide(self, threshold: float) -> list[Decision]:
        """Return the merges, best first, and then the likely ones that were vetoed."""
        odds = np.select(
            [self.labels == 1, self.labels == 0], [_CERTAIN, -_CERTAIN], self.by_name + self.by_facts
        )
        margins = odds - logit(threshold)
        vetoes = Vetoes(self.senses, self.pairs[self.labels == 0].tolist())
        torn = self._torn(margins, vetoes)
        margins[torn] = 0
        outcomes = cluster(self.pairs, margins, vetoes) | dict.fromkeys(torn, "several imported entities fit")
        return [
            Decision(
                int(self.pairs[pair, 0]),
                int(self.pairs[pair, 1]),
                float(expit(odds[pair])),
                veto,
                self._grounds(pair),
            )
            for pair, veto in outcomes.items()
        ]

    def _torn(self, margins: np.ndarray, vetoes: Vetoes) -> list[int]:
        """Return the pairs of each new sense that several imported ones fit about equally well."""
        imported, suitors = self.senses.imported[self.pairs], defaultdict(list)
        for pair in np.flatnonzero((margins > 0) & (imported.sum(axis=1) == 1)).tolist():
            one, other = self.pairs[pair].tolist()
            if not vetoes([one], [other], {}):
                suitors[other if imported[pair, 0] else one].append(pair)
        rivals = [pairs for pairs in suitors.values() if len(pairs) > 1]
        return [
            pair for pairs in rivals if np.ptp(np.sort(margins[pairs])[-2:]) < _CLEAR_LEAD for pair in pairs
        ]

    def _grounds(self, pair: int) -> tuple[str, ...]:
        if self.labels[pair] == 1:
            return ("listed as the same",)
        return spelling_in_words(self.spelling[pair]), *shared_facts_in_words(self.senses, *self.pairs[pair])


def compare(senses: Senses, seeds: Seeds, seed: int = 0) -> ComparedSenses:
    """Co-train the classifiers from the senses' aliases, the given seeds and the string rules."""
    preferred = senses.owners.searchsorted(np.arange(len(senses)))
    given = np.array(list(seeds), np.int64).reshape(-1, 2)
    found = candidate_pairs(senses)
    is_given = np.isin(pack(*senses.owners[found].T), pack(*np.sort(given).T))
    names = np.concatenate([preferred[given], found[~is_given]])
    labels = np.concatenate([list(seeds.values()), np.full(len(names) - len(given), np.nan)])

    other_names = np.setdiff1d(np.arange(len(senses.keys)), preferred)
    other_names = np.sort(np.random.default_rng(seed).permutation(other_names)[:_MOST_ALIASES])
    alias_pairs = np.column_stack([preferred[senses.owners[other_names]], other_names])
    features = string_features(senses.keys, np.concatenate([names, alias_pairs]))
    column = dict(zip(STRING_FEATURES, features.T, strict=True))
    alike = (column["letter cosine"] >= LEAST_SIMILARITY) | (column["initials"] > 0)

    pairs, count = senses.owners[names], len(names)
    strings = View(features[:count], STRING_FEATURES)
    relations = View(relation_features(senses, pairs), RELATION_FEATURES)
    odds = cotrain(strings, relations, labels, alike[:count], features[count:][alike[count:]], seed)
    return ComparedSenses(senses, pairs, labels, strings.features, *odds)
