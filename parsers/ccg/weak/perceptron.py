"""The averaged structured perceptron, under the semantic and the syntactic constraint."""

from typing import NamedTuple

import numpy as np

from ..core.compiling import NOT_AGREEING, compiled
from ..core.constraint import assign
from ..core.features import Averaged, update
from .pairs import Pairs
from .reading import Candidate, Parser, candidates, options_for, rivals

_EPOCHS = 5
_LEAST_STEPS = 20_000  # a small corpus gets more epochs, up to four times as many
_EASY, _EASY_SHARE = -1.6, 0.1  # a bag with no belief that scores so low is visited in this share of epochs
_RATE = 0.02
_MARGIN = 1.0  # a parse must beat stating nothing, or lose to it, by this much


class Bags(NamedTuple):
    """The pairs of mentions of the same two entities lie together."""

    starts: np.ndarray  # (bags + 1,): each bag's first pair
    believed: np.ndarray  # (pairs, most labels): its labels in the store, filled up with -1
    costs: np.ndarray  # (pairs, relations): the weight of stating it against the store


@compiled
def epoch(
    parser: Parser, learner: Averaged, pairs: Pairs, bags: Bags, order: np.ndarray, step: int, agreeing: bool
) -> np.ndarray:
    """Make an update for each bag in `order`, and return its best score. `step` counts the earlier ones."""
    weights, best = learner.weights, np.full(len(order), -np.inf)
    for turn, bag in enumerate(order):
        low, high = bags.starts[bag], bags.starts[bag + 1]
        allowed = [(0, Candidate(0, 0.0, np.zeros(0, np.int64)))][:0]
        predicted = allowed[:0]
        for pair in range(low, high):
            options, believed = options_for(parser, weights, pairs, pair), bags.believed[pair]
            for label in believed[believed >= 0]:
                for found in candidates(parser, weights, pairs, pair, options, label // 2, agreeing):
                    if found.label == label:
                        allowed.append((pair, found))
            for found in rivals(parser, weights, pairs, pair, options, -_MARGIN, NOT_AGREEING):
                best[turn] = max(best[turn], found.score)
                if found.score > -_MARGIN:
                    predicted.append((pair, found))
        relations = np.array([found.label // 2 for _, found in allowed], np.int64)
        actual = assign(relations, np.array([found.score for _, found in allowed], np.float64))
        for pair, found in predicted:
            if not (bags.believed[pair] == found.label).any():
                update(learner, found.features, -_RATE * bags.costs[pair, found.label // 2], step)
        for index in np.flatnonzero(actual):
            pair, right = allowed[index]
            if right.score < _MARGIN:
                update(learner, right.features, _RATE, step)
            for other, found in predicted:
                # The same fact, by a parse that disagrees with the dependencies.
                if other == pair and found.label == right.label and found.score > right.score + 1e-6:
                    update(learner, right.features, _RATE, step)
                    update(learner, found.features, -_RATE, step)
        step += 1
    return best


def fit(
    parser: Parser, pairs: Pairs, bags: Bags, chosen: np.ndarray, agreeing: bool, random: np.random.Generator
) -> np.ndarray:
    """Return the averaged weights. Most bags plainly state nothing, so they are visited only now and then."""
    learner, steps, scores = Averaged.zeros(), 0, np.zeros(len(bags.starts))
    positive = bags.believed[bags.starts[chosen], 0] >= 0
    for _ in range(int(np.clip(_LEAST_STEPS // max(len(chosen), 1), _EPOCHS, 4 * _EPOCHS))):
        due = positive | (scores[chosen] > _EASY) | (random.random(len(chosen)) < _EASY_SHARE)
        order = random.permutation(chosen[due])
        scores[order] = epoch(parser, learner, pairs, bags, order, steps, agreeing)
        steps += len(order)
    return learner.mean(steps)
