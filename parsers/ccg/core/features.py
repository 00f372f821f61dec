"""Features of leaves and of dependencies, hashed into one vector of weights.

A template lists the columns that a feature conjoins: the head's own, `of_argument(column)`, and those below.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .compiling import compiled, compiled_inner
from .leaves import COLUMNS, MARKS, NAMES, PLACE, VERBS

WEIGHTS = 1 << 21

SLOT = 2 * COLUMNS  # the argument's number
WORDS_BETWEEN, VERBS_BETWEEN, MARKS_BETWEEN, NAMES_BETWEEN, FAR = range(SLOT + 1, SLOT + 6)

_ODD = -0x61C8864680B583EB  # 2**64 over the golden ratio, which spreads the bits of what it multiplies
_OF_DEPENDENCY = 2**32  # keeps a dependency's template apart from the lexical one in the same row


def of_argument(column: int) -> int:
    return COLUMNS + column


class Templates(NamedTuple):
    """Each has a row of columns for each template, filled up with -1."""

    lexical: np.ndarray
    dependency: np.ndarray

    @classmethod
    def of(cls, lexical: Sequence[Sequence[int]], dependency: Sequence[Sequence[int]]) -> "Templates":
        width = max(map(len, [*lexical, *dependency]))
        rows = np.array(
            [[*columns, *[-1] * (width - len(columns))] for columns in [*lexical, *dependency]], np.int64
        )
        return cls(rows[: len(lexical)], rows[len(lexical) :])


@compiled
def stir(state: int, value: int) -> int:
    state = (state ^ value) * _ODD
    return state ^ (state >> 29)


@compiled
def position(hashed: int) -> int:
    return (hashed >> 8) & (WEIGHTS - 1)


@compiled_inner
def feature(templates: np.ndarray, row: int, leaves: np.ndarray, head: int, slot: int, argument: int) -> int:
    """Return the position of a feature's weight. A lexical feature has slot 0."""
    state = stir(row + 1, _OF_DEPENDENCY if slot else 0)
    for index in range(templates.shape[1]):
        column = templates[row, index]
        if column < 0:
            break
        if column < COLUMNS:
            value = leaves[head, column]
        elif column < SLOT:
            value = leaves[argument, column - COLUMNS]
        elif column == SLOT:
            value = slot
        elif column == FAR:
            value = int(1.5 * np.log2(1 + abs(leaves[head, PLACE] - leaves[argument, PLACE])))
        else:
            counter = (PLACE, VERBS, MARKS, NAMES)[column - WORDS_BETWEEN]
            value = min(abs(leaves[head, counter] - leaves[argument, counter]), 3)
        state = stir(state, value)
    return position(state)


@compiled_inner
def weigh(
    templates: np.ndarray, weights: np.ndarray, leaves: np.ndarray, head: int, slot: int, argument: int
) -> float:
    total = 0.0
    for row in range(len(templates)):
        total += weights[feature(templates, row, leaves, head, slot, argument)]
    return float(total)


class Averaged(NamedTuple):
    """A perceptron's weights, and what is needed to take their mean over all steps."""

    weights: np.ndarray
    lag: np.ndarray  # the sum of each change times the number of steps before it

    @classmethod
    def zeros(cls) -> "Averaged":
        return cls(np.zeros(WEIGHTS, np.float32), np.zeros(WEIGHTS))

    def mean(self, steps: int) -> np.ndarray:
        return (self.weights - self.lag / max(steps, 1)).astype(np.float32)


@compiled
def update(learner: Averaged, features: np.ndarray, amount: float, step: int) -> None:
    for index in features:
        learner.weights[index] += amount
        learner.lag[index] += amount * step
