"""Score a clustering against the gold one. Each is an array with a cluster's number for each item."""

import numpy as np

from ....kb.packing import pack


def harmonic_mean(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0


def cluster_scores(found: np.ndarray, gold: np.ndarray, scored: np.ndarray) -> dict[str, float]:
    """Score the `scored` items, which must be whole gold clusters.

    A pair counts half for each scored item in it, so a wrong merge with any other item is an error too.
    A cluster is right if it equals a gold one. Clusters of one item are left out, since they come free.
    """
    found_sizes, gold_sizes, overlaps = (
        _sizes(labels)[scored] for labels in (found, gold, pack(found, gold))
    )
    exact = ((overlaps == found_sizes) & (overlaps == gold_sizes) & (overlaps > 1)) @ (1 / overlaps)
    right = (overlaps - 1).sum()
    counts = {
        "pairwise": (right, (found_sizes - 1).sum(), (gold_sizes - 1).sum()),
        "cluster": (exact, (found_sizes > 1) @ (1 / found_sizes), (gold_sizes > 1) @ (1 / gold_sizes)),
    }
    scores = {}
    for kind, (hits, claimed, wanted) in counts.items():
        precision, recall = (float(hits / total) if total else 0.0 for total in (claimed, wanted))
        scores |= {f"{kind}_precision": precision, f"{kind}_recall": recall}
        scores[f"{kind}_f1"] = harmonic_mean(precision, recall)
    return scores


def _sizes(labels: np.ndarray) -> np.ndarray:
    _, places, counts = np.unique(labels, return_inverse=True, return_counts=True)
    return counts[places]
