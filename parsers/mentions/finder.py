"""Keep the likely spans as mentions. They may overlap: the parse chooses among them."""

from dataclasses import dataclass

import numpy as np

from ..learning.network import Network
from .batch import Batch
from .coreference import resolve
from .knowledge import Knowledge
from .spans import Kind, Spans, describe_spans, propose_spans
from .variants import Variants

IS_NAME, IS_EXACT = 0, 1  # the span model's labels

_MOST_PER_SENTENCE = 40


@dataclass(frozen=True, eq=False)
class Mentions:
    """A pronoun or a short form has the scores and the roles of the full mention that it refers to."""

    spans: Spans
    full: np.ndarray  # the mention that gives its name; its own position if it needs none
    group: np.ndarray  # of the mentions that overlap it, the one that the span model prefers
    scores: np.ndarray  # logits of IS_NAME and IS_EXACT
    roles: np.ndarray  # logits that it is the subject (2r) and the object (2r + 1) of relation r
    key: np.ndarray  # the name key by which it links to the store, or -1
    entity: np.ndarray  # the best-known bearer of that name, or -1

    def __len__(self) -> int:
        return len(self.full)

    @property
    def preferred(self) -> np.ndarray:
        return self.group == np.arange(len(self))


@dataclass(frozen=True, eq=False)
class MentionFinder:
    variants: Variants
    common_nouns: bool
    span_model: Network
    role_model: Network
    threshold: float

    def find(self, batch: Batch, knowledge: Knowledge) -> Mentions:
        spans = propose_spans(batch, knowledge, self.variants, self.common_nouns)
        features = describe_spans(batch, spans, knowledge)
        scores = self.span_model.logits(features, batch.fold_of(spans.first))
        kept = self._likely(batch, spans, scores)
        spans, scores = spans.take(kept), scores[kept]
        roles = self.role_model.logits(features[kept], batch.fold_of(spans.first))
        group = _groups(spans, scores, len(batch.tokens))
        spans, full, group, key = resolve(batch, spans, group, knowledge)
        # Pronouns were appended, so they have no scores of their own.
        own = np.where(spans.kind == Kind.PRONOUN, full, np.arange(len(full)))
        entity = knowledge.entities(key, batch.fold_of(spans.first))
        return Mentions(spans, full, group, scores[own], np.maximum(roles[own], roles[full]), key, entity)

    def _likely(self, batch: Batch, spans: Spans, scores: np.ndarray) -> np.ndarray:
        score = np.where(spans.given | (spans.kind == Kind.DATE), np.inf, scores[:, IS_NAME])
        kept = np.flatnonzero(score >= self.threshold)
        sentence = batch.tokens.sentence[spans.first[kept]]
        ranked = kept[np.lexsort((-score[kept], sentence))]
        return np.sort(ranked[np.arange(len(kept)) - sentence.searchsorted(sentence) < _MOST_PER_SENTENCE])


def _groups(spans: Spans, scores: np.ndarray, size: int) -> np.ndarray:
    owner, group = [-1] * size, list(range(len(scores)))
    first, end = spans.first.tolist(), spans.end.tolist()
    for mention in np.lexsort((-scores.sum(axis=1), ~spans.given)).tolist():
        rival = max(owner[first[mention] : end[mention]])
        if rival < 0:
            owner[first[mention] : end[mention]] = [mention] * (end[mention] - first[mention])
        else:
            group[mention] = rival
    return np.array(group, np.int64)
