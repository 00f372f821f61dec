"""Rank held-out facts with four graphs, as Gardner, Talukdar, Krishnamurthy and Mitchell (2014) do."""

import logging
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.stats import permutation_test

from ....kb.errors import KbreadError
from ....kb.inference.graph import Graph, VectorWalk
from ....kb.inference.ranker import train_ranker
from ....kb.inference.surface import Surface
from ....kb.packing import pack
from ...graph.infer import InferenceOptions
from ..setup import Setup
from .held_out_facts import Question, RankingTask, freebase_task, nell_task, surface_triples

_log = logging.getLogger(__name__)

_TASKS = {"nell": nell_task, "fb15k237": freebase_task}
_LISTED = 100  # predictions for each relation and method


def run(setup: Setup) -> dict[str, float]:
    names = setup.option("data", ",".join(_TASKS)).split(",")
    if unknown := set(names) - set(_TASKS):
        raise KbreadError(f"there is no data set {min(unknown)!r}", cure=f"Choose from: {', '.join(_TASKS)}.")
    triples, results, predictions = list(surface_triples(setup)), {}, []
    for name in names:
        with TemporaryDirectory(prefix="kbread-") as scratch:
            task, precisions = _TASKS[name](setup, Path(scratch)), {}
            surface = Surface.of(task.snapshot, triples)
            for method, graph in _graphs(task, surface, setup):
                scores = []
                for question in task.questions:
                    _log.info("%s, %s: %s", name, method, question.name)
                    hits, rows = _rank(graph, question, setup)
                    scores.append(ranking_scores(hits, len(question.answers)))
                    predictions += [{"data": name, "method": method, **row} for row in rows]
                    results[f"{name}_ap_{method}_{question.name}"] = scores[-1][0]
                precisions[method], reciprocal_ranks = np.array(scores).T
                results[f"{name}_map_{method}"] = precisions[method].mean()
                results[f"{name}_mrr_{method}"] = reciprocal_ranks.mean()
            results[f"{name}_share_in_text"] = _share_in_text(task, surface)
        for first, second in combinations(precisions, 2):
            results[f"{name}_p_{second}_vs_{first}"] = paired_p_value(
                precisions[second] - precisions[first], setup.seed
            )
        results[f"{name}_relations"] = len(task.questions)
        _plot(setup, name, task, precisions)
    setup.write_predictions(predictions)
    return dict(sorted(results.items(), key=lambda item: "_ap_" in item[0]))


def ranking_scores(hits: np.ndarray, wanted: int) -> tuple[float, float]:
    """Return the average precision, in which an answer never reached counts 0, and 1 / first rank."""
    ranks = np.flatnonzero(hits) + 1
    return float(((np.arange(len(ranks)) + 1) / ranks).sum() / wanted), 1 / ranks[0] if len(ranks) else 0.0


def paired_p_value(differences: np.ndarray, seed: int) -> float:
    """Two-sided, over relations. It is exact for up to 16."""
    test = permutation_test((differences,), np.mean, permutation_type="samples", n_resamples=2**16, rng=seed)
    return float(test.pvalue)


def _graphs(task: RankingTask, surface: Surface, setup: Setup) -> Iterator[tuple[str, Graph]]:
    vectors = surface.vectors(setup.seed)
    spikiness, restart = (
        setup.option("spikiness", InferenceOptions.spikiness),
        setup.option("restart", InferenceOptions.restart),
    )
    yield "kb", Graph(task.snapshot)
    yield "svo", Graph(task.snapshot, surface)
    yield "clustered", Graph(task.snapshot, surface.clustered(vectors, setup.seed))
    yield "vector", Graph(task.snapshot, surface, VectorWalk(vectors, spikiness, restart))


def _rank(graph: Graph, question: Question, setup: Setup) -> tuple[np.ndarray, list[dict[str, Any]]]:
    """Put all new pairs from the test facts' sources in one list. Return which are right, and the first."""
    ranker = train_ranker(
        graph, question.edge_type, setup.option("paths", InferenceOptions.paths), setup.seed
    )
    if ranker is None:
        return np.zeros(0, bool), []
    answers = question.answers[question.answers.min(axis=1) >= 0].astype(np.int64)
    sources = np.unique(answers[:, 0])
    scores = ranker.scores(sources)
    order = np.lexsort((np.random.default_rng(setup.seed).random(scores.nnz), np.negative(scores.data)))
    pairs = np.column_stack([sources[scores.coords[0]], scores.coords[1]])[order]
    hits = np.isin(pack(*pairs.T), pack(*answers.T))
    rows = [
        {
            "relation": question.name,
            "subject": graph.name(one),
            "object": graph.name(other),
            "confidence": round(score, 4),
            "correct": hit,
        }
        for (one, other), score, hit in zip(
            *(column[:_LISTED].tolist() for column in (pairs, scores.data[order], hits)), strict=True
        )
    ]
    return hits, rows


def _share_in_text(task: RankingTask, surface: Surface) -> float:
    """Return the share of test facts whose two arguments meet in some triple."""
    bearers = task.snapshot.bearers
    named = surface.triples[(surface.triples[:, [0, 2]] < len(task.snapshot.name_keys)).all(axis=1)]
    met = {
        frozenset((one, other))
        for first, _, second in named.tolist()
        for one in bearers.get(first)
        for other in bearers.get(second)
    }
    return float(
        np.mean([frozenset(pair) in met for question in task.questions for pair in question.answers.tolist()])
    )


def _plot(setup: Setup, name: str, task: RankingTask, precisions: dict[str, np.ndarray]) -> None:
    places = np.arange(len(task.questions))
    with setup.plot(f"{name}-average-precision") as axes:
        for number, (method, by_relation) in enumerate(precisions.items()):
            axes.barh(places + 0.2 * (number - 1.5), by_relation, 0.2, label=method)
        axes.set_yticks(places, [question.name[-32:] for question in task.questions], fontsize="small")
        axes.set_xlabel("average precision")
