"""The benchmarks' measures, and their plot."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from ....parsers.interface import Reading
from ...review.evaluation.labels import LabelledText, by_text, compare, stated_fact
from ...training.measures import Outcome, best_threshold, curve, measure
from ..setup import Setup

# Most benchmarks list no fact whose argument is one of these, so such a reading cannot be called wrong.
_PRONOUNS = """he her hers herself him himself his i it its itself me mine my our ours she that their them
    there these they this those us we where which who whom whose you your"""
PRONOUNS = frozenset(_PRONOUNS.split())


class Judged(NamedTuple):
    """What was read in one text."""

    expected: int
    outcomes: list[Outcome]  # for the relations that the text was labelled for
    others: list[Outcome]


def judge_task(texts: Sequence[LabelledText], readings: Iterable[Reading]) -> list[Judged]:
    judged = []
    for text, found in by_text(texts, readings):
        fair = [
            one for one in found if text.lists_pronouns or not _has_pronoun(one) or stated_fact(text, one)
        ]
        outcomes = compare(text, fair)
        parts = ([one for one in outcomes if text.judges(one.relation) == wanted] for wanted in (True, False))
        judged.append(Judged(len(text.expected), *parts))
    return judged


def figures(tasks: Sequence[Sequence[Judged]]) -> dict[str, float]:
    """docs/experiments/prose.md defines these."""
    outcomes, expected = pooled(tasks)
    usual, sure = measure(outcomes, expected), measure(outcomes, expected, 0.9)
    others = [outcome for task in tasks for text in task for outcome in text.others]
    return {
        "precision": usual.precision,
        "recall": usual.recall,
        "f1": usual.f1,
        "strict_f1": measure(outcomes + others, expected).f1,
        "sentence_f1": _sentence_f1(tasks, 0.5),
        "average_precision": usual.average_precision,
        "best_f1": best_threshold(outcomes, expected)[1],
        "precision_at_90": sure.precision,
        "recall_at_90": sure.recall,
        "calibration_error": usual.calibration_error,
    }


def figures_at_dev_threshold(tasks: Sequence[Sequence[Judged]], threshold: float) -> dict[str, float]:
    measured = measure(*pooled(tasks), threshold)
    return {
        "dev_threshold": threshold,
        "precision_at_dev_threshold": measured.precision,
        "recall_at_dev_threshold": measured.recall,
        "f1_at_dev_threshold": measured.f1,
        "sentence_f1_at_dev_threshold": _sentence_f1(tasks, threshold),
    }


def _sentence_f1(tasks: Sequence[Sequence[Judged]], threshold: float) -> float:
    return fmean(
        fmean(measure(text.outcomes, text.expected, threshold).f1 for text in task) for task in tasks
    )


def pooled(tasks: Sequence[Sequence[Judged]]) -> tuple[list[Outcome], int]:
    texts = [text for task in tasks for text in task]
    return [outcome for text in texts for outcome in text.outcomes], sum(text.expected for text in texts)


def plot_settings(setup: Setup, settings: Mapping[str, Sequence[Sequence[Judged]]]) -> None:
    with setup.plot("curves", panels=2) as (left, right):
        right.plot([0, 1], [0, 1], color="grey", linewidth=0.8)
        for name, tasks in settings.items():
            outcomes, expected = pooled(tasks)
            left.plot(*curve(outcomes, expected), label=name, linewidth=1.2)
            right.plot(*_reliability(outcomes), marker="o", label=name, linewidth=1.2)
        left.set(
            xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.02), title="Precision and recall"
        )
        right.set(xlabel="confidence", ylabel="share that is right", title="Calibration")


def prediction(reading: Reading) -> dict[str, Any]:
    """Return a reading with the fields that a scorer takes from a line of `kbread extract`."""
    record: dict[str, Any] = {
        name: getattr(reading, name) for name in ("document", "sentence", "relation", "confidence")
    }
    for side, argument in (("subject", reading.subject), ("object", reading.object)):
        record |= {
            f"{side}_text": reading.sentence[argument.start : argument.end],
            f"{side}_name": argument.name,
        }
    return record


def _has_pronoun(reading: Reading) -> bool:
    return any(
        reading.sentence[side.start : side.end].lower() in PRONOUNS
        for side in (reading.subject, reading.object)
    )


def _reliability(outcomes: Sequence[Outcome]) -> np.ndarray:
    points = np.array([outcome[1:] for outcome in outcomes], float).reshape(-1, 2)
    tenths = np.minimum(points[:, 0] * 10, 9).astype(int)
    return np.array([points[tenths == tenth].mean(axis=0) for tenth in np.unique(tenths)]).reshape(-1, 2).T
