"""What became of each test sentence."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from ....parsers.pairs import Interpretation, Scores
from ..setup import Setup


class QuestionOutcome(NamedTuple):
    part: str  # a language, or a setting
    sentence: str
    gold: str
    form: str | None = None  # the best form, even if it was rejected
    confidence: float = 0.0
    accepted: bool = False
    same_form: bool = False
    same_answer: bool = False  # never, where there is no database

    def answered(self, best: Interpretation, same_form: bool, same_answer: bool = False) -> "QuestionOutcome":
        return QuestionOutcome(*self[:3], best.form, best.confidence, best.accepted, same_form, same_answer)


def figures(outcomes: Iterable[QuestionOutcome], prefix: str = "", by: str = "same_form") -> dict[str, float]:
    """Precision, recall and F1. Every sentence counts, answered or not."""
    return Scores.of(getattr(one, by) if one.accepted else None for one in outcomes).figures(prefix)


def record(setup: Setup, outcomes: Sequence[QuestionOutcome], by: str = "same_form") -> None:
    """Write the predictions, and plot each part's precision against its recall as the threshold falls."""
    setup.write_predictions(outcome._asdict() for outcome in outcomes)
    with setup.plot("precision-recall") as axes:
        for part in dict.fromkeys(outcome.part for outcome in outcomes):
            ranked = sorted((one for one in outcomes if one.part == part), key=lambda one: -one.confidence)
            right = list(accumulate(int(getattr(one, by)) for one in ranked))
            precisions = [count / answered for answered, count in enumerate(right, 1)]
            axes.plot([count / len(ranked) for count in right], precisions, label=part)
        axes.set(xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0.5, 1.01))
