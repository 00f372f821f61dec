"""Path probabilities, as products of sparse matrices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .graph import Graph
from .selection import Path

FAINTEST = 1e-3  # a walk is not followed where it would leave less than this on each edge


class Hidden(NamedTuple):
    """For each source, an edge that its walks must not see, either way round."""

    edge_type: int
    targets: np.ndarray


def path_probabilities(
    graph: Graph, sources: np.ndarray, paths: Sequence[Path], hidden: Hidden | None = None
) -> Iterator[sparse.csr_array]:
    """For each path, yield the probability that a walk along it from each source ends at each node.

    Each matrix has shape (sources, nodes). A path reuses the steps that it shares with the one before,
    so sort them.
    """
    count = len(sources)
    rows = np.arange(count + 1, dtype=np.int32)
    stack = [sparse.csr_array((np.ones(count), sources.astype(np.int32), rows), shape=(count, graph.size))]
    walked: Path = ()
    for path in paths:
        while path[: len(walked)] != walked:
            walked = walked[:-1]
            stack.pop()
        for edge_type in path[len(walked) :]:
            unseen = []
            if hidden and edge_type == hidden.edge_type:
                unseen.append((sources, hidden.targets))
            if hidden and edge_type == graph.inverses[hidden.edge_type]:
                unseen.append((hidden.targets, sources))
            stack.append(_step(stack[-1], graph.transitions(edge_type), unseen))
        walked = path
        yield stack[-1]


def _step(
    mass: sparse.csr_array, transitions: sparse.csr_array, unseen: list[tuple[np.ndarray, np.ndarray]]
) -> sparse.csr_array:
    """Take one step. In each row, share out an unseen edge's part among the other edges of its node."""
    degrees = transitions.indptr[mass.indices + 1] - transitions.indptr[mass.indices]
    leaving = mass.copy()
    leaving.data[(degrees == 0) | (mass.data < FAINTEST * degrees)] = 0
    corrections = []
    for tails, heads in unseen:
        rows = np.repeat(np.arange(len(tails)), np.diff(mass.indptr))
        at = np.flatnonzero(mass.indices == tails[rows])
        others = degrees[at] - 1
        each = np.where(others > 0, leaving.data[at] / np.maximum(others, 1), 0)
        leaving.data[at] = each * degrees[at]
        corrections.append(sparse.csr_array((each, (rows[at], heads[rows[at]])), shape=mass.shape))
    leaving.eliminate_zeros()
    arrived = leaving @ transitions
    for correction in corrections:
        arrived = arrived - correction
        arrived.data[arrived.data < 1e-12] = 0  # what rounding leaves of the unseen edge
        arrived.eliminate_zeros()
    return arrived
