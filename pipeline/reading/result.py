"""What a read did."""

from dataclasses import dataclass, field
from pathlib import Path

from ..knowledge.why import Belief


@dataclass(frozen=True)
class ReplacedDocument:
    id: str
    title: str | None
    file: str  # that held the earlier version
    new_file: str | None  # None if the document has gone from its file


@dataclass(frozen=True)
class WithdrawnBelief:
    subject_name: str
    relation_label: str
    object_name: str
    confidence: float  # that it had
    reason: str


@dataclass(frozen=True)
class RelationGain:
    relation: str
    label: str
    new_beliefs: int
    mean_confidence: float


@dataclass(frozen=True)
class ReadResult:
    run: int
    # documents, sentences, mentions, parses, evidence, new beliefs;
    # and if there are any, documents replaced and beliefs withdrawn
    funnel: dict[str, int]
    skipped: dict[str, int]  # what was not read, by reason
    rejections: dict[str, int]  # facts with new evidence that are no new beliefs, by reason
    report: Path  # an HTML file
    estimated_precision: float | None = None  # the new beliefs' mean confidence; None if there are none
    formats: dict[str, str] = field(default_factory=dict)  # of each file that was read
    replaced: tuple[ReplacedDocument, ...] = ()  # this and the next: the first 100,000
    withdrawn: tuple[WithdrawnBelief, ...] = ()
    cause: str | None = None  # if there is no new belief, the likeliest reason
    gains: tuple[RelationGain, ...] = ()  # the largest first
    sample: tuple[Belief, ...] = field(default=(), repr=False)  # the strongest new beliefs of each relation
