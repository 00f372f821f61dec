"""Inside and outside scores over spans, for any graph of rules with one or two children.

A chart is indexed by node, start and end. A step is (target, left, right), with -1 for no right child.
Steps with two children come first, and a step with one comes after all that can make that child.
"""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np
from numba import njit

Label = TypeVar("Label")
WORD_SCALE = 100.0  # each word's probability is multiplied by this, lest long sentences underflow


class Steps(Generic[Label]):
    """Cuts rules into steps. Rules that start alike share the nodes that stand for their first children."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}
        self._steps: list[tuple[int, tuple[int, int, int], Label | None]] = []

    def number(self, node: Hashable) -> int:
        return self.numbers.setdefault(node, len(self.numbers))

    def add(self, parent: Hashable, children: Sequence[Hashable], label: Label, rank: int) -> None:
        """`rank` orders the parents of only children. The rule's last step carries its label."""
        left, *others = map(self.number, children)
        for middle in others[:-1]:
            if (left, middle) not in self.numbers:
                self._steps.append((-1, (self.number((left, middle)), left, middle), None))
            left = self.numbers[left, middle]
        step = (self.number(parent), left, others[-1] if others else -1)
        self._steps.append((-1 if others else rank, step, label))

    def finish(self) -> tuple[np.ndarray, list[Label | None]]:
        ordered = sorted(self._steps, key=lambda step: step[0])
        steps = np.array([step for _, step, _ in ordered], dtype=np.int64).reshape(-1, 3)
        return steps, [label for _, _, label in ordered]


@njit(cache=True)
def inside(chart: np.ndarray, steps: np.ndarray, weights: np.ndarray, best: bool) -> None:
    """Fill a chart that holds the preterminals' scores, with sums over derivations or with the best."""
    size = chart.shape[1]
    for length in range(1, size):
        for step in range(len(steps)):
            target, left, right = steps[step]
            for i in range(size - length):
                j = i + length
                score = chart[left, i, j] if right < 0 else 0.0
                for k in range(i + 1, j if right >= 0 else 0):
                    both = chart[left, i, k] * chart[right, k, j]
                    score = max(score, both) if best else score + both
                score *= weights[step]
                chart[target, i, j] = max(chart[target, i, j], score) if best else chart[target, i, j] + score


@njit(cache=True)
def best_outside(chart: np.ndarray, steps: np.ndarray, weights: np.ndarray, root: int) -> np.ndarray:
    """The best score of everything around each node and span, given the chart of best inside scores."""
    size = chart.shape[1]
    around = np.zeros_like(chart)
    around[root, 0, size - 1] = 1.0
    for length in range(size - 1, 0, -1):
        for step in range(len(steps) - 1, -1, -1):
            target, left, right = steps[step]
            for i in range(size - length):
                j = i + length
                score = around[target, i, j] * weights[step]
                if score == 0.0:
                    continue
                if right < 0:
                    around[left, i, j] = max(around[left, i, j], score)
                    continue
                for k in range(i + 1, j):
                    around[left, i, k] = max(around[left, i, k], score * chart[right, k, j])
                    around[right, k, j] = max(around[right, k, j], score * chart[left, i, k])
    return around


def phrases(words: Sequence[str], longest: int) -> list[tuple[int, int, str]]:
    """The start, end and text of each run of at most `longest` words."""
    spans = ((i, j) for i in range(len(words)) for j in range(i + 1, min(i + longest, len(words)) + 1))
    return [(i, j, " ".join(words[i:j])) for i, j in spans]
