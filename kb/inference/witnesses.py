"""Explain an inference by actual walks along its weightiest paths."""

import re
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from .graph import Graph
from .ranker import PathRanker, strength
from .selection import Path
from .walks import path_probabilities

_PATHS_SHOWN = 3


class Witness(NamedTuple):
    words: str
    beliefs: list[tuple[str, str, str]]  # those that it rests on, by id


class Explainer:
    def __init__(self, ranker: PathRanker) -> None:
        self._ranker, self._graph = ranker, ranker.graph
        self._exits = cache(self._find_exits)

    def explain(self, sources: np.ndarray, targets: np.ndarray) -> list[list[Witness]]:
        ranker, distinct = self._ranker, np.unique(sources)
        helpful = np.flatnonzero(ranker.weights > 0)
        paths, rows = [ranker.paths[number] for number in helpful], distinct.searchsorted(sources)
        support = np.zeros((len(paths), len(sources)))
        for number, reached in enumerate(path_probabilities(self._graph, distinct, paths)):
            support[number] = ranker.weights[helpful[number]] * strength(reached[rows, targets])
        best = np.argsort(-support, axis=0, kind="stable")[: 2 * _PATHS_SHOWN].T.tolist()
        explanations = []
        for pair, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True)):
            walks = (self._witness(source, target, paths[n]) for n in best[pair] if support[n, pair] > 0)
            distinct_walks = {walk.words: walk for walk in islice(filter(None, walks), _PATHS_SHOWN)}
            explanations.append(list(distinct_walks.values()))
        return explanations

    def _witness(self, source: int, target: int, path: Path) -> Witness | None:
        """Find a walk by growing it from whichever end has reached fewer nodes, until the two meet."""
        ahead: dict[int, list[int]] = {source: []}
        behind: dict[int, list[int]] = {target: []}
        left = list(path)
        while left:
            forward = self._cost(ahead, left[0], True) <= self._cost(behind, left[-1], False)
            if forward:
                ahead = self._extend(ahead, left.pop(0), True)
            else:
                behind = self._extend(behind, left.pop(), False)
        middle = min(ahead.keys() & behind.keys(), default=None)
        return None if middle is None else _in_words(self._graph, ahead[middle] + behind[middle][::-1])

    def _cost(self, walks: dict[int, list[int]], edge_type: int, forward: bool) -> int:
        starts = self._exits(edge_type, forward)[0]
        nodes = np.fromiter(walks, np.int64, len(walks))
        return int((starts.searchsorted(nodes + 1) - starts.searchsorted(nodes)).sum())

    def _extend(self, walks: dict[int, list[int]], edge_type: int, forward: bool) -> dict[int, list[int]]:
        starts, ends, edges = self._exits(edge_type, forward)
        nodes = np.fromiter(walks, np.int64, len(walks))
        longer: dict[int, list[int]] = {}
        for walk, first, last in zip(
            walks.values(),
            starts.searchsorted(nodes).tolist(),
            starts.searchsorted(nodes + 1).tolist(),
            strict=True,
        ):
            for at in range(first, last):
                longer.setdefault(int(ends[at]), [*walk, int(edges[at])])
        return longer

    def _find_exits(self, edge_type: int, forward: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return where the edges of a step start, where they end and their numbers, likeliest first."""
        edges, chances = self._graph.choices(edge_type)
        tails, heads = self._graph.tails, self._graph.heads
        starts, ends = (tails, heads) if forward else (heads, tails)
        edges = edges[np.lexsort((-chances, starts[edges]))]
        return starts[edges], ends[edges], edges


def _in_words(graph: Graph, edges: list[int]) -> Witness:
    snapshot, relations = graph.snapshot, graph.snapshot.ontology.relations
    clauses, beliefs = [], []
    for place, edge in enumerate(edges):
        label, backward = divmod(int(graph.types[edge]), 2)
        tail, head = int(graph.tails[edge]), int(graph.heads[edge])
        one, other = (head, tail) if backward else (tail, head)
        subject, object_ = graph.name(one), graph.name(other)
        if label < len(relations):
            relation = relations[label]
            phrase = next(iter(relation.phrases), "{subject} | {label} | {object}")
            parts = {"subject": subject, "label": relation.label, "object": object_}
            clauses.append(
                re.sub(r"\{(subject|label|object)\}", lambda slot, parts=parts: parts[slot[1]], phrase)
            )
            is_entity = other < snapshot.entity_count
            beliefs.append(
                (snapshot.entity_id(one), relation.id, snapshot.entity_id(other) if is_entity else object_)
            )
        elif label > len(relations):
            assert graph.surface
            clauses.append(
                f'the text says "{subject} {graph.surface.verbs[label - len(relations) - 1]} {object_}"'
            )
        elif (
            backward
            and graph.types[edges[place - 1]] == graph.name_type
            and graph.tails[edges[place - 1]] != one
        ):
            clauses.append(f'two entities are called "{object_}"')
    return Witness("; ".join(dict.fromkeys(clauses)), beliefs)
