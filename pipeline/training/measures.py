"""Precision, recall and calibration of predictions whose truth is known."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

_BINS = 10


class Outcome(NamedTuple):
    relation: str
    confidence: float
    right: bool


@dataclass(frozen=True)
class Measures:
    expected: int  # facts that should be found
    predicted: int  # at the threshold, as are the next three
    precision: float
    recall: float
    f1: float
    average_precision: float  # the area under the precision-recall curve
    calibration_error: float  # the mean gap between confidence and accuracy, in tenths from 0.1 up


def measure(outcomes: Iterable[Outcome], expected: int, threshold: float = 0.5) -> Measures:
    confidence, right = _ranked(outcomes)
    predicted, found = int((confidence >= threshold).sum()), int(right[confidence >= threshold].sum())
    bins = np.minimum((confidence * _BINS).astype(int), _BINS - 1)
    gaps = np.bincount(bins, confidence - right, _BINS)[1:]
    return Measures(
        expected,
        predicted,
        precision=found / max(predicted, 1),
        recall=found / max(expected, 1),
        f1=2 * found / max(predicted + expected, 1),
        average_precision=float(_precisions(right)[right].sum()) / max(expected, 1),
        calibration_error=float(np.abs(gaps).sum()) / max(int((bins > 0).sum()), 1),
    )


def best_threshold(outcomes: Iterable[Outcome], expected: int) -> tuple[float, float]:
    """Return the confidence at which F1 is highest, and that F1."""
    confidence, right = _ranked(outcomes)
    if not right.any():
        return 0.5, 0.0
    f1 = 2 * np.cumsum(right) / (np.arange(1, len(right) + 1) + expected)
    return float(confidence[f1.argmax()]), float(f1.max())


def curve(outcomes: Iterable[Outcome], expected: int) -> tuple[np.ndarray, np.ndarray]:
    """Return recall and precision after each prediction, the most confident first."""
    _, right = _ranked(outcomes)
    return np.cumsum(right) / max(expected, 1), _precisions(right)


def _ranked(outcomes: Iterable[Outcome]) -> tuple[np.ndarray, np.ndarray]:
    """Of equally confident predictions the wrong ones come first, so that a tie never flatters."""
    ranked = sorted(outcomes, key=lambda outcome: (-outcome.confidence, outcome.right))
    return np.array([one.confidence for one in ranked], float), np.array([one.right for one in ranked], bool)


def _precisions(right: np.ndarray) -> np.ndarray:
    return np.cumsum(right) / np.arange(1, len(right) + 1)
