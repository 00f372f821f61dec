"""Sum up a relation's readings of the training text."""

from collections import Counter
from collections.abc import Hashable, Sequence
from statistics import fmean
from typing import NamedTuple

from ..interface import Quality

_LIKELY = 0.5
_FEW_FACTS = 5  # the best so many are judged, if fewer are likely
_ENOUGH_EXAMPLES = 20  # to say that the text does not state a relation, rather than that it is rare
_WORDINGS, _LONGEST_WORDING = 3, 45


class Sample(NamedTuple):
    fact: Hashable
    confidence: float
    wording: str


def estimate_quality(samples: Sequence[Sample], examples: int) -> Quality:
    best = {sample.fact: sample for sample in sorted(samples, key=lambda sample: sample.confidence)}
    ranked = sorted(best.values(), key=lambda sample: -sample.confidence)
    likely = [sample for sample in ranked if sample.confidence >= _LIKELY]
    judged = likely if len(likely) >= _FEW_FACTS else ranked[:_FEW_FACTS]
    precision = round(fmean([sample.confidence for sample in judged] or [0]), 3)
    wordings = Counter(sample.wording for sample in judged if len(sample.wording) <= _LONGEST_WORDING)
    return Quality(
        precision,
        len(likely),
        tuple(sorted(wordings, key=lambda wording: (-wordings[wording], len(wording)))[:_WORDINGS]),
        is_unstated=precision < _LIKELY and examples >= _ENOUGH_EXAMPLES,
    )
