"""What a parser answers, and how its answers are scored."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..interface import Tree


class CandidateForm(NamedTuple):
    """A logical form as the reranker sees it."""

    log_probability: float
    features: Mapping[str, float]


class Interpretation(NamedTuple):
    """One of the k best logical forms of a sentence."""

    form: str
    confidence: float  # the probability that this form is the right one
    accepted: bool  # true only of the best form, and only if it clears the rejection threshold
    tree: Tree


class Scores(NamedTuple):
    sentences: int
    answered: int
    correct: int

    @classmethod
    def of(cls, verdicts: Iterable[bool | None]) -> "Scores":
        """Count a verdict for each sentence; None stands for no answer."""
        found = list(verdicts)
        return cls(len(found), len(found) - found.count(None), found.count(True))

    @property
    def precision(self) -> float:
        return self.correct / max(self.answered, 1)

    @property
    def recall(self) -> float:
        return self.correct / max(self.sentences, 1)

    @property
    def f1(self) -> float:
        return 2 * self.correct / max(self.answered + self.sentences, 1)

    def figures(self, prefix: str = "") -> dict[str, float]:
        return {f"{prefix}{name}": getattr(self, name) for name in ("precision", "recall", "f1")}
