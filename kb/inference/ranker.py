"""A logistic regression for one relation, on the probabilities of paths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from ..packing import pack, unpack
from .graph import Graph
from .selection import Path, select_paths
from .walks import Hidden, path_probabilities

_SELECTING_FACTS = 400
_TRAINING_FACTS = 1_000
_NEGATIVES = 30_000
_BATCH = 250  # sources that walk together in training
_POWER = 0.25


@dataclass(frozen=True, eq=False)
class PathRanker:
    graph: Graph
    relation: int  # an edge type, so it may be a relation's inverse
    paths: list[Path]
    weights: np.ndarray  # one for each path
    bias: float

    def scores(self, sources: np.ndarray) -> sparse.coo_array:
        """Return the probability of each new pair that a path joins, in shape (sources, nodes)."""
        total = sparse.csr_array((len(sources), self.graph.size))
        found = list(_features(self.graph, self.relation, sources, self.paths))
        if found:
            rows, columns, values = zip(*found, strict=True)
            odds = np.concatenate(
                [strengths * weight for strengths, weight in zip(values, self.weights, strict=True)]
            )
            total = sparse.csr_array(
                (odds, (np.concatenate(rows), np.concatenate(columns))), shape=total.shape
            )
        pairs = total.tocoo()
        rows, targets = pairs.coords
        new = ~_is_known(self.graph, self.relation, sources[rows], targets)
        return sparse.coo_array(
            (expit(pairs.data[new] + self.bias), (rows[new], targets[new])), shape=total.shape
        )


def strength(probabilities: np.ndarray) -> np.ndarray:
    """Flatten path probabilities: that a path exists says more than how many others branch from it."""
    return probabilities**_POWER


def train_ranker(graph: Graph, relation: int, most_paths: int, seed: int) -> PathRanker | None:
    """Return None if no path joins the relation's pairs.

    Each fact is a query in a graph that lacks it. Whatever else the query reaches, and is not believed,
    counts as false.
    """
    from sklearn.linear_model import LogisticRegression

    random = np.random.default_rng(seed)
    facts = random.permutation(graph.pairs(relation))
    facts = facts[facts.max(axis=1, initial=0) < graph.snapshot.entity_count][:_TRAINING_FACTS]
    paths = select_paths(graph, relation, facts[:_SELECTING_FACTS], most_paths, random)
    if not paths:
        return None
    batches = np.array_split(facts, math.ceil(len(facts) / _BATCH))
    examples = [
        _examples(graph, relation, batch, paths, _NEGATIVES // len(batches), random) for batch in batches
    ]
    matrices, labels, counts = zip(*examples, strict=True)
    # One more of each class, with no path, so that a relation with no counter-example can be learned too.
    features = sparse.csr_array(sparse.vstack([*matrices, sparse.csr_array((2, len(paths)))]))
    # liblinear takes 32-bit indices only.
    features.indices, features.indptr = features.indices.astype(np.int32), features.indptr.astype(np.int32)
    model = LogisticRegression(
        l1_ratio=1, solver="liblinear", intercept_scaling=10, tol=1e-3, random_state=seed
    )
    model.fit(features, np.concatenate([*labels, [True, False]]), np.concatenate([*counts, [1, len(facts)]]))
    weights = np.ravel(model.coef_)
    used = np.flatnonzero(weights)
    return PathRanker(
        graph, relation, [paths[n] for n in used], weights[used], float(np.ravel(model.intercept_)[0])
    )


def _features(
    graph: Graph, relation: int, sources: np.ndarray, paths: list[Path], hidden: Hidden | None = None
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each path, yield the rows and targets of the type-correct pairs that it joins, and its strength."""
    allowed = graph.fillers(int(graph.inverses[relation]))
    for reached in path_probabilities(graph, sources, paths, hidden):
        rows = np.repeat(np.arange(len(sources), dtype=np.int32), np.diff(reached.indptr))
        kept = allowed[reached.indices] & (reached.indices != sources[rows])
        yield rows[kept], reached.indices[kept], strength(reached.data[kept].astype(np.float32))


def _examples(
    graph: Graph,
    relation: int,
    facts: np.ndarray,
    paths: list[Path],
    negatives: int,
    random: np.random.Generator,
) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """Return features of shape (examples, paths), labels, and how many examples each stands for."""
    sources, answers = facts.T
    rows, targets, values = zip(
        *_features(graph, relation, sources, paths, Hidden(relation, answers)), strict=True
    )
    pairs, places = np.unique(pack(np.concatenate(rows), np.concatenate(targets)), return_inverse=True)
    columns = np.repeat(np.arange(len(paths)), list(map(len, rows)))
    features = sparse.csr_array((np.concatenate(values), (places, columns)), shape=(len(pairs), len(paths)))
    query, target = unpack(pairs)
    positive = target == answers[query]
    # Well-connected negatives are the ones that teach, so they are the likeliest to be kept.
    pull = np.where(_is_known(graph, relation, sources[query], target), 0, features.sum(axis=1) ** 2)
    chance = np.where(positive, 1, np.minimum(1, negatives * pull / max(pull.sum(), 1e-9)))
    kept = np.flatnonzero(random.random(len(pairs)) < chance)
    return features[kept], positive[kept], 1 / chance[kept]


def _is_known(graph: Graph, relation: int, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    known = pack(*graph.pairs(relation).T)  # sorted
    asked = pack(sources, targets)
    return known[np.minimum(known.searchsorted(asked), len(known) - 1)] == asked
