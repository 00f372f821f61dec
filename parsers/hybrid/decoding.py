"""The k meanings with the most probable hybrid trees, exactly.

A* search fills a meaning's slots in prefix order. The chart gives the true best score of each open
slot, so no step is wasted, and each meaning is reached once however many hybrid trees it has.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from . import kernels
from .inventory import copy_emissions
from .kernels import WORD
from .meanings import Production
from .parameters import ROOT, Parameters
from .training import child_table


class HybridTree(NamedTuple):
    """A meaning in prefix order, with the node that emits each word in its best hybrid tree."""

    productions: list[Production]
    labels: list[str]  # the productions as counted, so that all copied numbers look alike
    children: list[list[int]]
    owners: list[int]
    log_best: float
    log_total: float  # of all its hybrid trees; both are relative to the words' frequencies


class _Unfinished(NamedTuple):
    """A node on the way to the next open slot. Its outside chart holds whatever is put below it."""

    row: int
    around: np.ndarray
    charts: tuple[np.ndarray, ...]  # of its finished children


_Path = tuple[_Unfinished, ...]
_ONE_NODE = [child_table([arity] + [0] * arity) for arity in range(3)]


class _Move(NamedTuple):
    cost: float
    shallowness: int  # among equals, the step nearest to a whole meaning goes first
    rows: tuple[int, ...]
    path: _Path
    prior: float


class Decoder:
    """The search for one sentence. A row is a production that this sentence may use."""

    def __init__(self, parameters: Parameters, words: Sequence[str]) -> None:
        inventory = parameters.inventory
        tokens = inventory.encode(words)
        plain, copies = parameters.candidates(tokens), inventory.copies(words)
        numbers = np.array([*plain, *(number for number, _ in copies)], dtype=np.int64)
        self._productions = [inventory.productions[n] for n in plain] + [leaf for _, leaf in copies]
        self._labels = [str(inventory.productions[n]) for n in numbers]
        keys, cells = np.unique(inventory.keys(np.zeros(1, dtype=np.int64), tokens)[0], return_inverse=True)
        learned = parameters.emission(plain[:, None] * len(inventory.tokens) ** 2 + keys)[:, cells]
        self._emissions = np.ascontiguousarray(
            np.concatenate([learned, *(copy_emissions(words, leaf)[None] for _, leaf in copies)])
        )
        self._patterns = parameters.patterns[numbers]
        self._arity = [len(production.slots) for production in self._productions]
        has_slot = np.arange(2) < np.array(self._arity)[:, None]
        self._slots = np.where(has_slot, np.cumsum(has_slot).reshape(-1, 2), -1)
        slots = np.array([ROOT, *(1 + 2 * numbers[:, None] + np.arange(2))[has_slot]])
        self._priors = parameters.priors(slots, numbers)
        self._under, self._filled = kernels.best_charts(
            self._slots, self._emissions, self._patterns, self._priors
        )

    def trees(self, within: float = math.inf) -> Iterator[HybridTree]:
        """Best first, while the log probability is `within` that of the best."""
        floor = self._filled[ROOT, 0, -1] * math.exp(-within)
        queue: list[_Move] = []

        def offer(slot: int, around: np.ndarray, rows: tuple[int, ...], above: _Path, prior: float) -> None:
            scores = prior * kernels.best_fillers(around, self._under, self._priors[slot])
            for row in np.flatnonzero(scores > floor).tolist():
                path = (*above, _Unfinished(row, around, ()))
                step = _Move(-scores[row], -len(rows), (*rows, row), path, prior * self._priors[slot, row])
                heapq.heappush(queue, step)

        offer(ROOT, kernels.whole_sentence(self._filled.shape[1]), (), (), 1.0)
        while queue:
            _, _, rows, path, prior = heapq.heappop(queue)
            if sum(self._arity[row] - 1 for row in rows) < 0:
                yield self._tree(rows, prior)
                continue
            while len(path[-1].charts) == self._arity[path[-1].row]:
                *above, parent, finished = path
                arrays = self._arrays(finished)
                kernels.inside(*arrays)
                path = (*above, parent._replace(charts=(*parent.charts, arrays[4][0])))
            node, arrays = path[-1], self._arrays(path[-1])
            around = kernels.outside(*arrays, kernels.inside(*arrays), node.around)[0]
            offer(self._slots[node.row, len(node.charts)], around[1 + len(node.charts)], rows, path, prior)

    def _arrays(
        self, node: _Unfinished
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, bool]:
        """The kernels' arguments for one node, over its finished children and the best that may follow."""
        arity = self._arity[node.row]
        unfinished = (self._filled[slot] for slot in self._slots[node.row, len(node.charts) : arity])
        charts = np.array([np.zeros_like(node.around), *node.charts, *unfinished])
        rows = np.array([node.row] + [-1] * arity)
        return rows, _ONE_NODE[arity], self._emissions, self._patterns, charts, True

    def _tree(self, rows: tuple[int, ...], prior: float) -> HybridTree:
        size, nodes = self._filled.shape[1], np.arange(len(rows))
        children, emissions = child_table(self._arity[row] for row in rows), self._emissions[list(rows)]
        charts = np.zeros((len(rows), size, size))
        tree = (nodes, children, emissions, self._patterns[list(rows)], charts)
        kernels.inside(*tree, False)
        total = charts[0, 0, -1]
        # Ties between hybrid trees must break the same way at every word.
        emissions[:, :, WORD] *= 1 + 1e-11 * np.sin(np.outer(nodes + 1, np.arange(size) + 1))[:, None]
        uses = kernels.outside(*tree, True, kernels.inside(*tree, True), kernels.whole_sentence(size))[1]
        return HybridTree(
            [self._productions[row] for row in rows],
            [self._labels[row] for row in rows],
            [[child for child in pair if child >= 0] for pair in children.tolist()],
            uses[:, :, WORD, :-1].max(axis=1).argmax(axis=0).tolist(),
            math.log(prior) + math.log(charts[0, 0, -1]),
            math.log(prior) + math.log(total),
        )
