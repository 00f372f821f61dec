"""The likeliest new facts of a relation, over all the subjects that could have one."""

from typing import NamedTuple

import numpy as np

from .ranker import PathRanker
from .witnesses import Explainer, Witness

_BATCH = 2_000  # subjects that walk together


class InferredFact(NamedTuple):
    subject: int
    object: int
    confidence: float
    paths: list[Witness]


def best_candidates(ranker: PathRanker, min_confidence: float, limit: int) -> tuple[list[InferredFact], int]:
    """Return the best, likeliest first, and how many reached `min_confidence`."""
    rows = likely_pairs(ranker, min_confidence)
    candidates, explainer = [], Explainer(ranker)
    for first in range(0, min(len(rows), limit), _BATCH):
        batch = rows[:limit][first : first + _BATCH]
        pairs = batch[:, :2].astype(np.int64)
        explained = zip(pairs.tolist(), batch[:, 2].tolist(), explainer.explain(*pairs.T), strict=True)
        candidates += [
            InferredFact(one, other, confidence, paths)
            for (one, other), confidence, paths in explained
            if paths
        ]
    return candidates, len(rows)


def likely_pairs(ranker: PathRanker, min_confidence: float, among: np.ndarray | None = None) -> np.ndarray:
    """Return rows of subject, object and confidence, likeliest first. `among` limits the subjects."""
    graph = ranker.graph
    relation, known = graph.snapshot.ontology.relations[ranker.relation // 2], graph.pairs(ranker.relation)
    subjects = np.flatnonzero(graph.fillers(ranker.relation))
    if among is not None:
        subjects = np.intersect1d(subjects, among).astype(np.int64)
    if relation.functional:
        subjects = np.setdiff1d(subjects, known[:, 0])
    found: list[np.ndarray] = [np.empty((0, 3))]
    for first in range(0, len(subjects), _BATCH):
        scores = ranker.scores(batch := subjects[first : first + _BATCH])
        likely = scores.data >= min_confidence
        if relation.inverse_functional:
            likely &= ~np.isin(scores.coords[1], known[:, 1])
        found.append(np.column_stack([batch[scores.coords[0]], scores.coords[1], scores.data])[likely])
    rows = np.concatenate(found)
    rows = rows[np.argsort(-rows[:, 2], kind="stable")]
    if relation.symmetric:  # keep the likelier of a pair's two directions
        _, firsts = np.unique(np.sort(rows[:, :2]), axis=0, return_index=True)
        rows = rows[np.sort(firsts)]
    return rows
