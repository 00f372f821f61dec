"""Turn scores into the probability that a sentence states a fact, though the store is incomplete.

A reading matches a belief if it is stated and the store holds it, or else by chance:

    P(match) = chance + (1 - chance) * share[relation] ** (2 - P(stated)) * P(stated)

P(stated) is a logistic regression on out-of-fold features. Each relation's share is fitted with it: it is
where the rate of matches levels off. The exponent says that what a store lacks is not a random part: whoever
made it passed over vague statements more often than plain ones. For a complete store it changes nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...kb.logistic import Loss

_PENALTY, _PENALTY_FROM_START = 10.0, 150.0  # on the weights, in a first fit and in one that adjusts another
# Where the weights start, so that little data leaves a sensible model.
_DEFAULT_SLOPES = {"score": 0.7, "logit": 0.3, "other words": -0.7, "across": -3.5}
# Priors in log odds: on the bias, on the share that all relations have in common, and on each one's own.
_BIAS_SPREAD, _COMMON_SHARE, _COMMON_SPREAD, _RELATION_SPREAD = 1.5, 3.0, 0.6, 0.5


class Observations(NamedTuple):
    """Each array has an item for each reading."""

    matched: np.ndarray
    relation: np.ndarray
    chance: np.ndarray


@dataclass(frozen=True, eq=False)
class Calibration:
    features: np.ndarray  # their names
    weights: np.ndarray  # for each feature, and then the bias
    shares: np.ndarray  # for each relation, the share of its plain statements that the store holds

    @classmethod
    def fit(
        cls,
        features: Mapping[str, np.ndarray],
        observed: Observations,
        relation_count: int,
        start: "Calibration | None" = None,
    ) -> "Calibration":
        """The weights stay near those of `start`. Its shares are the store's, and so stay as they are."""
        from scipy.optimize import minimize

        matrix, count = np.column_stack(list(features.values())).astype(float), max(len(observed.matched), 1)
        mean = matrix.sum(axis=0) / count
        spread = np.sqrt(((matrix - mean) ** 2).sum(axis=0) / count) + 0.1
        slopes = np.array([_DEFAULT_SLOPES.get(name, 0) for name in features])
        slopes, offset = (start.weights[:-1], start.weights[-1]) if start else (slopes, 0)
        usual_shares = logit(start.shares) if start else np.full(relation_count, _COMMON_SHARE)
        penalty = _PENALTY_FROM_START if start else _PENALTY
        loss = match_loss((matrix - mean) / spread, matrix @ slopes + offset, observed, usual_shares, penalty)
        width = len(features)
        bounds = [(None, None)] * (width + 1) + [(0, 0) if start else (None, None)] * (1 + relation_count)
        fitted = minimize(loss, np.zeros(len(bounds)), jac=True, method="L-BFGS-B", bounds=bounds).x
        weights = fitted[:width] / spread
        bias = offset + fitted[width] - weights @ mean
        shares = sigmoid(usual_shares + fitted[width + 1] + fitted[width + 2 :])
        return cls(np.array(list(features)), np.append(slopes + weights, bias), shares)

    def __call__(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        # Not a matrix product, whose rounding would depend on the size of the batch.
        terms = (
            weight * features[name]
            for name, weight in zip(self.features.tolist(), self.weights, strict=False)
        )
        return sigmoid(sum(terms, np.array(self.weights[-1])))


def match_loss(
    features: np.ndarray, offset: np.ndarray, observed: Observations, usual_shares: np.ndarray, penalty: float
) -> Loss:
    """The parameters are a weight for each column, the bias, the common share and each relation's shift."""
    (matched, relation, chance), width = observed, features.shape[1]

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        weights, bias, common, shifts = np.split(parameters, [width, width + 1, width + 2])
        stated = sigmoid(offset + features @ weights + bias)
        share = sigmoid(usual_shares + common + shifts)[relation]
        caused = (1 - chance) * share ** (2 - stated) * stated
        probability = (chance + caused).clip(1e-9, 1 - 1e-9)
        pull = np.where(matched, -1 / probability, 1 / (1 - probability)) * caused
        on_logit = pull * (1 - stated) * (1 - stated * np.log(share))
        on_share = pull * (1 - share) * (2 - stated)
        precision = np.concatenate(
            [
                np.full(width, penalty),
                [_BIAS_SPREAD**-2, _COMMON_SPREAD**-2],
                np.full(len(shifts), _RELATION_SPREAD**-2),
            ]
        )
        gradient = [
            features.T @ on_logit,
            [on_logit.sum(), on_share.sum()],
            np.bincount(relation, on_share, len(shifts)),
        ]
        misfit = -np.log(np.where(matched, probability, 1 - probability)).sum()
        return misfit + precision @ parameters**2 / 2, np.concatenate(gradient) + precision * parameters

    return loss


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def logit(chances: np.ndarray) -> np.ndarray:
    chances = chances.clip(1e-4, 1 - 1e-4)
    return np.log(chances / (1 - chances))
