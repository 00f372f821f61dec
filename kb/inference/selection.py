"""Find the types of path that join known pairs, by random walks from both ends that meet."""

from collections import Counter, defaultdict

import numpy as np

from .graph import Graph

Path = tuple[int, ...]  # edge types

LONGEST = 5  # edges
_MOST_LINKS = 3  # of them that are not name edges
_WALKS = 300
_LEAST_PAIRS = 2


def select_paths(
    graph: Graph, relation: int, pairs: np.ndarray, count: int, random: np.random.Generator
) -> list[Path]:
    """Return the paths that join the most pairs. No walk takes its own pair's edge of type `relation`."""
    joined: Counter[Path] = Counter()
    for source, target in pairs.tolist():
        joined.update(joining_paths(graph, relation, source, target, random))
    ranked = sorted(joined, key=lambda path: (-joined[path], len(path), path))
    common = {path for path in ranked[:count] if joined[path] >= _LEAST_PAIRS}
    # Any one verb is rare, so paths through text would lose to those through beliefs. They get extra places.
    verbal = [
        path
        for path in ranked
        if path not in common and sum(edge >= graph.first_verb_type for edge in path) == 1
    ]
    verbal.sort(key=lambda path: len(path) > 3)
    return sorted([*common, *verbal[: count // 5]])


def joining_paths(
    graph: Graph, relation: int, source: int, target: int, random: np.random.Generator
) -> set[Path]:
    ahead = _walk(graph, source, target, (LONGEST + 1) // 2, random)
    behind = _walk(graph, target, source, LONGEST // 2, random)
    # Each path is found at its middle only, where the walk from the source has gone as far or one further.
    found = {
        first + tuple(graph.inverses[list(second[::-1])].tolist())
        for (node, length), seconds in behind.items()
        for first in (*ahead.get((node, length), ()), *ahead.get((node, length + 1), ()))
        for second in seconds
        if not second or node not in (source, target)
    }
    found.discard((relation,))
    return {path for path in found if sum(edge // 2 != graph.name_type // 2 for edge in path) <= _MOST_LINKS}


def _walk(
    graph: Graph, start: int, goal: int, steps: int, random: np.random.Generator
) -> dict[tuple[int, int], set[Path]]:
    """Return the paths that reached each node in each number of steps.

    A walk ends at the goal and when it comes back to its start, so only a path of one edge can hold the
    edge between the two.
    """
    reached = defaultdict(set, {(start, 0): {()}})
    nodes, taken = np.full(_WALKS, start), np.empty((_WALKS, 0), np.int64)
    for length in range(1, steps + 1):
        bundles = random.integers(graph.node_bundles[nodes], graph.node_bundles[nodes + 1])
        edges = random.integers(graph.bundle_starts[bundles], graph.bundle_starts[bundles + 1])
        onward = graph.heads[edges] != start
        nodes, taken = graph.heads[edges][onward], np.column_stack([taken, graph.types[edges]])[onward]
        for node, path in zip(nodes.tolist(), taken.tolist(), strict=True):
            reached[node, length].add(tuple(path))
        nodes, taken = nodes[nodes != goal], taken[nodes != goal]
    return reached
