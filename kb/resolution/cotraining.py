"""Two logistic classifiers, one for names and one for facts, that label each other's examples."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..logistic import fit_logistic

_ROUNDS = 6
_MOST_PAIRS = 30_000
_MOST_RELATION_ODDS = 3.0  # things that are merely related share facts too
_FEW_SEEDS = 30
_SEED_SHARE = 0.3  # of the string classifier's positive examples, if there are many given seeds
_LEAST_POSITIVES = 200  # so that given seeds count even where the pairs hold few synonyms
_SEED_ODDS = 1.0  # a pair that the string rules alone make this likely is a seed


class Weight(NamedTuple):
    """Training starts from `start` and is drawn back to it, so a small store falls back on the rules."""

    start: float = 0.0
    least: float | None = 0.0  # bounds keep a few odd seeds from teaching nonsense
    most: float | None = None


class View(NamedTuple):
    features: np.ndarray  # (pairs, features)
    weights: Mapping[str, Weight]

    @property
    def start(self) -> np.ndarray:
        return np.array([weight.start for weight in self.weights.values()])

    def fit(
        self, rows: np.ndarray, positive: np.ndarray, negative: np.ndarray, offset: float = 0
    ) -> np.ndarray:
        """Return the weights of a logistic regression in which each row counts in part for each class."""
        bounds = [(weight.least, weight.most) for weight in self.weights.values()]
        return fit_logistic(rows, positive, negative, offset=offset, prior_mean=self.start, bounds=bounds)


def cotrain(
    strings: View, relations: View, labels: np.ndarray, alike: np.ndarray, aliases: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return for each pair its log odds by its names, and what its facts add to them.

    `labels` is 1 or 0 for a given seed, else NaN. `aliases` holds the string features of names that are
    known to be synonyms. Only pairs whose names are `alike` are learned from: the rest were chosen for
    their facts, so the two views of them are not independent.
    """
    random = np.random.default_rng(seed)

    def sample(chosen: np.ndarray) -> np.ndarray:
        return np.sort(random.permutation(np.flatnonzero(chosen))[:_MOST_PAIRS])

    def trust(odds: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(labels), expit(odds), labels)

    by_rule = by_name = strings.features @ strings.start
    by_facts = relations.features @ relations.start
    pool, seeds = sample(alike | (labels == 0)), sample(trust(by_rule) > expit(_SEED_ODDS))
    if len(seeds) + len(aliases) < _FEW_SEEDS or len(pool) < 2 * _FEW_SEEDS:
        return by_name, np.minimum(by_facts, _MOST_RELATION_ODDS)
    given = np.concatenate([aliases, strings.features[labels == 1]])
    share = _SEED_SHARE * len(given) / (len(given) + _FEW_SEEDS)
    belief = trust(by_rule)
    for _ in range(_ROUNDS):
        # The seeds alone say what synonyms' facts are like. Else the classifiers drift towards relatedness.
        positive = np.concatenate([trust(by_rule)[seeds], np.zeros(len(pool))])
        negative = np.concatenate([np.zeros(len(seeds)), 1 - belief[pool]])
        balance = np.log((positive.sum() + 1) / (negative.sum() + 1))
        weights = relations.fit(
            relations.features[np.concatenate([seeds, pool])], positive, negative, balance
        )
        by_facts = np.minimum(relations.features @ weights, _MOST_RELATION_ODDS)

        belief = trust(np.where(by_rule > _SEED_ODDS, by_rule, by_name) + by_facts)[pool]
        each_given = np.full(len(given), share * max(belief.sum(), _LEAST_POSITIVES) / max(len(given), 1))
        positive = np.concatenate([each_given, (1 - share) * belief])
        negative = np.concatenate([np.zeros(len(given)), 1 - belief])
        by_name = strings.features @ strings.fit(
            np.concatenate([given, strings.features[pool]]), positive, negative
        )
        belief = trust(by_name + by_facts)
    return by_name, by_facts
