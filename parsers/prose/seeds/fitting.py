"""What seeds and verdicts add to the weights."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....kb.logistic import Loss, fit_logistic
from ...learning.calibration import sigmoid
from ...learning.lookup import Lookup
from ...reading.signs import USUAL_WEIGHTS
from .rows import Rows
from .scorer import SeedWeights

# Spreads of the priors, in log odds: on a sign's weight, and on a feature's when seeds or verdicts teach it.
_SIGN_SPREAD, _FEATURE_SPREAD, _VERDICT_SPREAD = 0.3, 0.8, 0.7
_UNSTATED = 0.02  # a seed may be named in a sentence that does not state it
_HEADROOM = 20.0  # for each seed, so many facts are expected beyond those that the label's words find
_NO_SIGNS = np.zeros(len(USUAL_WEIGHTS))


class Seeds(NamedTuple):
    """Facts that some of their readings are likely to state."""

    rows: np.ndarray
    fact: np.ndarray  # for each of those
    weights: np.ndarray  # for each fact


def _indicators(features: np.ndarray, telling: np.ndarray) -> tuple[np.ndarray, sparse.csr_array]:
    """Return the features of the telling rows, and a column for each that marks all the rows that have it."""
    keys = np.setdiff1d(features[telling], [0])
    place = Lookup(keys)(features)
    row, column = np.nonzero(place >= 0)
    return keys, sparse.csr_array(
        (np.ones(len(row)), (row, place[row, column])), shape=(len(place), len(keys))
    )


def from_verdicts(rows: Rows, features: np.ndarray, offset: np.ndarray) -> SeedWeights:
    judged = np.flatnonzero(rows.verdict)
    keys, matrix = _indicators(features[judged], np.arange(len(judged)))
    is_right, count = rows.verdict[judged] > 0, len(USUAL_WEIGHTS)
    fitted = fit_logistic(
        sparse.csr_array(sparse.hstack([sparse.csr_array(rows.signs[judged]), matrix])),
        1.0 * is_right,
        ~is_right * rows.suitability[judged],  # else the names are to blame, and not the words
        offset=offset[judged],
        prior_spread=np.repeat([_SIGN_SPREAD, _VERDICT_SPREAD], [count, len(keys)]),
    )
    return SeedWeights(fitted[:count], keys, fitted[count:])


def from_seeds(
    rows: Rows, features: np.ndarray, seeds: Seeds, offset: np.ndarray, relation_count: int
) -> SeedWeights:
    """Seeds only raise weights: so few cannot show that any wording is wrong."""
    from scipy.optimize import Bounds, minimize

    keys, matrix = _indicators(features, seeds.rows)
    if not len(keys):
        return SeedWeights(_NO_SIGNS, keys, np.zeros(0))
    loss = seed_loss(matrix * _FEATURE_SPREAD, offset, rows, seeds, relation_count)
    fitted = minimize(loss, np.zeros(len(keys)), jac=True, bounds=Bounds(0), options={"maxiter": 60}).x
    return SeedWeights(_NO_SIGNS, keys[fitted != 0], _FEATURE_SPREAD * fitted[fitted != 0])


def seed_loss(
    matrix: sparse.csr_array, offset: np.ndarray, rows: Rows, seeds: Seeds, relation_count: int
) -> Loss:
    """Seeds are taken for a random sample of the facts that the text states.

    So a wording gains by the seeds that it states, and loses by its share of all that the relation is given.
    That keeps a common wording from winning by one seed.
    """
    seed_relation = np.zeros(len(seeds.weights), np.int64)
    seed_relation[seeds.fact] = rows.relation[seeds.rows]
    mass = rows.weight * rows.suitability
    counts = np.bincount(seed_relation, seeds.weights, relation_count)
    expected = np.bincount(rows.relation, mass * sigmoid(offset), relation_count)
    price = (counts / (expected + _HEADROOM * counts + 1e-9))[rows.relation] * mass

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logits = offset + matrix @ weights
        stated = sigmoid(logits)
        slope = stated * (1 - stated)
        found = np.bincount(seeds.fact, stated[seeds.rows], len(seeds.weights)) + _UNSTATED
        misfit = price @ stated - seeds.weights @ np.log(found)
        pull = price * slope
        pull[seeds.rows] -= (seeds.weights / found)[seeds.fact] * slope[seeds.rows]
        return float(misfit + weights @ weights / 2), matrix.T @ pull + weights

    return loss
