"""Turn scores into the probability that a sentence states a fact, though the store is incomplete.

That probability is a product of two, each a logistic regression on out-of-fold features.

- That the sentence states the relation at all. Only a share of such sentences match a belief, so
  that share is fitted too, for each relation: it is where the rate of matches levels off.
- That this is one of its pairs. This is learned from sentences that match the relation, where an
  unmatched pair really is wrong.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..text.hashing import mix

_PENALTY = 8.0
_SHARE_PENALTY = 3.0  # pulls each relation's share towards the common one
# Stores favour facts that are stated in the usual words, so the fitted share is too high for the others
# and their odds too low. This correction, in log odds, was set on development text with complete labels.
_UNUSUAL_WORDING = 1.8
_DEFAULT_SLOPE = 0.7  # of the score, so that little data leaves a sensible model


class Scored(NamedTuple):
    """An item for each candidate reading. The first column of `features` is its score, as a logit."""

    features: np.ndarray
    sentence: np.ndarray
    relation: np.ndarray


@dataclass(frozen=True, eq=False)
class Calibration:
    relation_weights: np.ndarray  # each ends with its bias
    pair_weights: np.ndarray
    matched_shares: np.ndarray  # for each relation, the share of its true statements that the store holds

    @classmethod
    def fit(
        cls, scored: Scored, matched: np.ndarray, covered: np.ndarray, relation_count: int
    ) -> "Calibration":
        """`covered` marks the candidates whose sentence matches their relation, by this pair or another."""
        best, _ = _best_of_relation(scored)
        relation_weights, shares = _fit(
            scored.features[best], covered[best], scored.relation[best], relation_count
        )
        pair_weights, _ = _fit(scored.features[covered], matched[covered], None, 0)
        relation_weights[-1] += _UNUSUAL_WORDING
        return cls(relation_weights, pair_weights, shares)

    def __call__(self, scored: Scored) -> np.ndarray:
        best, group = _best_of_relation(scored)
        stated = _probability(scored.features[best], self.relation_weights)
        return stated[group] * _probability(scored.features, self.pair_weights)


def _best_of_relation(scored: Scored) -> tuple[np.ndarray, np.ndarray]:
    """Return the best candidate for each relation in each sentence, and each candidate's group."""
    groups, group = np.unique(mix(scored.sentence, scored.relation), return_inverse=True)
    order = np.lexsort((-scored.features[:, 0], group))
    return order[group[order].searchsorted(np.arange(len(groups)))], group


def sigmoid(logits: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def _probability(features: np.ndarray, weights: np.ndarray) -> np.ndarray:
    # Not a matrix product, whose rounding would depend on the size of the batch.
    return sigmoid((features * weights[:-1]).sum(axis=1) + weights[-1])


def _fit(
    features: np.ndarray, positive: np.ndarray, relation: np.ndarray | None, relation_count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Fit P(positive) = share[relation] * sigmoid(weights . features); with no relations the share is 1."""
    from scipy.optimize import minimize

    count = max(len(features), 1)
    mean = features.sum(axis=0, dtype=float) / count
    spread = np.sqrt(((features - mean) ** 2).sum(axis=0) / count) + 0.1
    standard, default = (features - mean) / spread, _DEFAULT_SLOPE * features[:, 0]
    width = features.shape[1]

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        weights, bias, common, offsets = np.split(parameters, [width, width + 1, width + 2])
        true = sigmoid(default + standard @ weights + bias)
        share = np.ones(len(true)) if relation is None else sigmoid(common + offsets)[relation]
        probability = (true * share).clip(1e-9, 1 - 1e-9)
        pull = np.where(positive, -1, probability / (1 - probability))
        on_logit, on_share = pull * (1 - true), pull * (1 - share)
        penalty = (
            _PENALTY * weights @ weights
            + _SHARE_PENALTY * offsets @ offsets
            + 0.5 * (bias @ bias + (common[0] - 1) ** 2)
        )
        gradient = [
            standard.T @ on_logit + _PENALTY * weights,
            on_logit.sum() + 0.5 * bias,
            on_share.sum() + 0.5 * (common - 1),
            offsets
            if relation is None
            else np.bincount(relation, on_share, relation_count) + _SHARE_PENALTY * offsets,
        ]
        return penalty / 2 - np.log(np.where(positive, probability, 1 - probability)).sum(), np.concatenate(
            gradient
        )

    fitted = minimize(
        loss, np.zeros(width + 2 + relation_count), jac=True, method="L-BFGS-B", options={"maxiter": 200}
    ).x
    weights = fitted[:width] / spread
    bias = fitted[width] - weights @ mean
    weights[0] += _DEFAULT_SLOPE
    return np.append(weights, bias), sigmoid(fitted[width + 1] + fitted[width + 2 :])
