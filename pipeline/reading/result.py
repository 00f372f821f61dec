"""What a read did."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ReadResult:
    run: int
    funnel: dict[str, int]  # documents, sentences, mentions, parses, evidence, new beliefs
    skipped: dict[str, int]  # what was not read, by reason
    rejections: dict[str, int]  # facts with new evidence that are no new beliefs, by reason
    report: Path  # an HTML file
    estimated_precision: float | None = None  # the new beliefs' mean confidence; None if there are none
