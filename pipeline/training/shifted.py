"""A reader whose confidences people's verdicts have corrected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp

from ...parsers.interface import Document, Parse, Prior, Reader, Readings


@dataclass(frozen=True)
class ShiftedReader:
    reader: Reader
    shifts: Mapping[str, float]  # in log odds, by relation; "" for any other

    def read(self, documents: Sequence[Document], prior: Prior, min_confidence: float) -> Readings:
        found = self.reader.read(documents, prior, _shifted(min_confidence, -max(self.shifts.values())))
        facts = (
            fact._replace(
                confidence=round(
                    _shifted(fact.confidence, self.shifts.get(fact.relation, self.shifts[""])), 6
                )
            )
            for fact in found.facts
        )
        return Readings([fact for fact in facts if fact.confidence >= min_confidence], found.funnel)

    def parse(self, sentence: str, prior: Prior, k: int) -> list[Parse]:
        """Shows the model's own probabilities."""
        return self.reader.parse(sentence, prior, k)


def _shifted(probability: float, shift: float) -> float:
    odds = probability * exp(shift)
    return odds / (odds + 1 - probability)
