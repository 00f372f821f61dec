"""Inside and outside scores of hybrid trees in O(n³m), as sums or, with `best`, as maxima.

A production emits a hybrid sequence: runs of words (w) around its children (Y, Z). The 21 patterns
share their prefixes in a trie, and `prefixes[state, i, j]` scores words i to j under one prefix.
`emissions[previous, next, j]` scores the next symbol at position j, given the kind of the one before.
"""

import itertools

import numpy as np
from numba import njit

WORD, FIRST, SECOND, EDGE = range(4)  # EDGE begins a sequence as `previous` and ends it as `next`


def _patterns(arity: int) -> list[str]:
    found = [
        "".join(itertools.chain(*itertools.zip_longest(gaps, order, fillvalue="")))
        for order in itertools.permutations("YZ"[:arity])
        for gaps in itertools.product(("", "w"), repeat=arity + 1)
    ]
    return [pattern for pattern in found if pattern]


PATTERNS = [_patterns(arity) for arity in range(3)]
STATES = list(dict.fromkeys(p[:n] for group in PATTERNS for p in group for n in range(len(p) + 1)))
_PARENT = np.array([STATES.index(state[:-1]) for state in STATES])
_LAST = np.array(["wYZ".index(state[-1]) if state else EDGE for state in STATES])
_LENGTH = np.array([len(state) for state in STATES])
_STATE_COUNT = np.array([max(map(STATES.index, group)) + 1 for group in PATTERNS])  # for each arity


def whole_sentence(size: int) -> np.ndarray:
    """The outside chart of a meaning's root."""
    return np.eye(size, k=size - 1)


@njit(cache=True, inline="always")
def _plus(a: float, b: float, best: bool) -> float:
    return max(a, b) if best else a + b


@njit(cache=True, inline="always")
def _empty_prefix(i: int, j: int) -> float:
    return 1.0 if i == j else 0.0


@njit(cache=True, inline="always")
def _fill(
    prefixes: np.ndarray,
    emissions: np.ndarray,
    patterns: np.ndarray,
    charts: np.ndarray,
    children: np.ndarray,
    i: int,
    j: int,
    best: bool,
) -> float:
    """A production's inside score over words i to j. Its `children` are rows of `charts`, or -1."""
    total = 0.0
    for state in range(1, _STATE_COUNT[int(children[0] >= 0) + int(children[1] >= 0)]):
        parent, symbol = int(_PARENT[state]), int(_LAST[state])
        previous, score = int(_LAST[parent]), 0.0
        if symbol == WORD:
            before = prefixes[parent, i, j - 1] if parent else _empty_prefix(i, j - 1)
            longer = prefixes[state, i, j - 1] * emissions[WORD, WORD, j - 1]
            score = _plus(before * emissions[previous, WORD, j - 1], longer, best)
        elif parent == 0:
            score = emissions[EDGE, symbol, i] * charts[children[symbol - 1], i, j]
        else:
            child = children[symbol - 1]
            for k in range(i + _LENGTH[parent], j):
                step = emissions[previous, symbol, k] * charts[child, k, j]
                score = _plus(score, prefixes[parent, i, k] * step, best)
        prefixes[state, i, j] = score
        total = _plus(total, score * patterns[state] * emissions[symbol, EDGE, j], best)
    return total


@njit(cache=True)
def inside(
    rows: np.ndarray,
    children: np.ndarray,
    emissions: np.ndarray,
    patterns: np.ndarray,
    charts: np.ndarray,
    best: bool,
) -> np.ndarray:
    """Fill `charts[node, i, j]` for a tree in prefix order, and return the prefixes' scores.

    `rows` places each node in `emissions` and `patterns`; a node at -1 keeps the chart that it came with.
    """
    size = charts.shape[1]
    prefixes = np.zeros((len(rows), len(_PARENT), size, size))
    for node in range(len(rows) - 1, -1, -1):
        if rows[node] >= 0:
            partial, emitted, chosen, below = (
                prefixes[node],
                emissions[rows[node]],
                patterns[rows[node]],
                children[node],
            )
            for i in range(size - 1):
                for j in range(i + 1, size):
                    charts[node, i, j] = _fill(partial, emitted, chosen, charts, below, i, j, best)
    return prefixes


@njit(cache=True)
def outside(
    rows: np.ndarray,
    children: np.ndarray,
    emissions: np.ndarray,
    patterns: np.ndarray,
    charts: np.ndarray,
    best: bool,
    prefixes: np.ndarray,
    around_root: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's outside chart, and the score of the trees that use each of its emissions and patterns."""
    size = charts.shape[1]
    around = np.zeros_like(charts)
    around[0] = around_root
    emission_uses, pattern_uses = np.zeros((len(rows), 4, 4, size)), np.zeros((len(rows), len(_PARENT)))
    pending = np.zeros((len(_PARENT), size))  # outside scores of the prefixes that start at i
    for node in range(len(rows)):
        if rows[node] < 0:
            continue
        partial, emitted, used = prefixes[node], emissions[rows[node]], emission_uses[node]
        states = _STATE_COUNT[int(children[node, 0] >= 0) + int(children[node, 1] >= 0)]
        for i in range(size - 1):
            if not around[node, i].any():
                continue
            pending[:states] = 0.0
            for j in range(size - 1, i, -1):
                for state in range(states - 1, 0, -1):
                    parent, symbol = int(_PARENT[state]), int(_LAST[state])
                    ending = around[node, i, j] * patterns[rows[node], state] * emitted[symbol, EDGE, j]
                    outer = _plus(pending[state, j], ending, best)
                    if outer == 0.0 or partial[state, i, j] == 0.0:
                        continue
                    ended = ending * partial[state, i, j]
                    used[symbol, EDGE, j] = _plus(used[symbol, EDGE, j], ended, best)
                    pattern_uses[node, state] = _plus(pattern_uses[node, state], ended, best)
                    previous = int(_LAST[parent])
                    if symbol == WORD:
                        for source in (parent, state):
                            kind = _LAST[source]
                            before = partial[source, i, j - 1] if source else _empty_prefix(i, j - 1)
                            step = outer * emitted[kind, WORD, j - 1]
                            pending[source, j - 1] = _plus(pending[source, j - 1], step, best)
                            used[kind, WORD, j - 1] = _plus(used[kind, WORD, j - 1], step * before, best)
                        continue
                    child = children[node, symbol - 1]
                    for k in range(i, j if parent else i + 1):
                        before = partial[parent, i, k] if parent else 1.0
                        step = outer * emitted[previous, symbol, k]
                        below = charts[child, k, j]
                        pending[parent, k] = _plus(pending[parent, k], step * below, best)
                        around[child, k, j] = _plus(around[child, k, j], step * before, best)
                        used[previous, symbol, k] = _plus(
                            used[previous, symbol, k], step * before * below, best
                        )
    return around, emission_uses, pattern_uses


@njit(cache=True)
def best_charts(
    slots: np.ndarray, emissions: np.ndarray, patterns: np.ndarray, priors: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The best score of any meaning over each span: under each production, and in each slot.

    `slots[production]` are rows of `priors[slot, production]`, or -1.
    """
    count, size = len(slots), emissions.shape[3]
    prefixes = np.zeros((count, len(_PARENT), size, size))
    under, filled = np.zeros((count, size, size)), np.zeros((len(priors), size, size))
    stale = np.zeros(len(priors), dtype=np.bool_)
    for length in range(1, size):
        for i in range(size - length):
            j, first = i + length, True
            # A production with one child may add no word, so a span is filled again until it settles.
            while first or stale.any():
                changed, stale = stale, np.zeros_like(stale)
                for p in range(count):
                    below = slots[p]
                    if not (
                        first
                        or (below[0] >= 0 and changed[below[0]])
                        or (below[1] >= 0 and changed[below[1]])
                    ):
                        continue
                    score = _fill(prefixes[p], emissions[p], patterns[p], filled, below, i, j, True)
                    if score > under[p, i, j]:
                        under[p, i, j] = score
                        for slot in range(len(priors)):
                            if priors[slot, p] * score > filled[slot, i, j]:
                                filled[slot, i, j] = priors[slot, p] * score
                                stale[slot] = True
                first = False
    return under, filled


@njit(cache=True)
def best_fillers(around: np.ndarray, under: np.ndarray, priors: np.ndarray) -> np.ndarray:
    """For each production, the best tree that puts it in a slot with this outside chart and priors."""
    scores = np.zeros(len(priors))
    for i, j in zip(*np.nonzero(around)):  # noqa: B905 (Numba's zip takes no keywords)
        for p in range(len(priors)):
            scores[p] = max(scores[p], around[i, j] * priors[p] * under[p, i, j])
    return scores
