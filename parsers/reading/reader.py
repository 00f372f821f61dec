"""Read documents with a trained prose model."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import exp
from typing import NamedTuple

import numpy as np

from ...kb.snapshot import Snapshot
from ..clauses.assertion import TIMES, times
from ..clauses.links import Links, find_links
from ..clauses.trees import clause_tree
from ..interface import Argument, Document, Parse, Prior, Reading, Readings, Tree
from ..mentions.batch import Batch, batch_ranges
from ..mentions.finder import Mentions
from ..mentions.knowledge import Knowledge
from .linking import Linker
from .model import PairModel

_CONTENDER = 0.05  # the prior can lift a reading that is at least this likely
_UNDECIDED = 0.5


class Found(NamedTuple):
    reading: Reading
    pair: int
    reverse: bool
    bonus: float


class ProseReader:
    def __init__(self, model: PairModel, snapshot: Snapshot) -> None:
        self._model, self._knowledge = model, Knowledge(snapshot)

    def read(self, documents: Sequence[Document], prior: Prior, min_confidence: float) -> Readings:
        readings = Readings()
        for own in batch_ranges(documents):
            found = self._read(*self._prepare(documents[own]), prior, min_confidence, readings.funnel)
            readings.facts += [item.reading for item in found]
        return readings

    def parse(self, sentence: str, prior: Prior, k: int) -> list[Parse]:
        """A sentence can state several facts, so the probabilities need not sum to one."""
        batch, mentions, links = self._prepare([Document("", sentence)])
        parses = [
            self._explain(batch, mentions, links, prior, found)
            for found in self._read(batch, mentions, links, prior, 0.001, Counter())
        ]
        nothing = 1 - max((parse.probability for parse in parses), default=0)
        parses.append(Parse("states nothing", nothing, Tree("Words", (sentence,))))
        return sorted(parses, key=lambda parse: -parse.probability)[:k]

    def _explain(self, batch: Batch, mentions: Mentions, links: Links, prior: Prior, found: Found) -> Parse:
        reading = found.reading
        return Parse(
            f"{reading.relation}({reading.subject.name}, {reading.object.name})",
            reading.confidence,
            clause_tree(mentions, links, found.pair, found.reverse),
            reading.time,
        )

    def _prepare(self, documents: Sequence[Document]) -> tuple[Batch, Mentions, Links]:
        batch = Batch(documents, self._model.spacy_model)
        batch.folds = self._model.seen.folds_of(batch.sentence_hashes)
        mentions = self._model.finder.find(batch, self._knowledge)
        return batch, mentions, find_links(batch, mentions)

    def _read(
        self, batch: Batch, mentions: Mentions, links: Links, prior: Prior, cut: float, funnel: Counter[str]
    ) -> list[Found]:
        tokens, scorer = batch.tokens, self._model.scorer
        candidates, scored, asserted = scorer.analyse(batch, mentions, links, self._knowledge, prior)
        confidences = self._model.calibration(scored)
        kept = np.flatnonzero(asserted & (confidences >= min(cut, _CONTENDER)))
        kept = kept[np.lexsort((-confidences[kept], scored.sentence[kept]))]
        linker, time = Linker(batch, mentions, self._knowledge, prior), times(links)
        found = []
        columns = (
            candidates.pair,
            candidates.label,
            candidates.subject,
            candidates.object,
            confidences,
            scored.sentence,
        )
        for pair, label, subject, object_, confidence, sentence in zip(
            *(c[kept].tolist() for c in columns), strict=True
        ):
            relation, document = scorer.relations[label // 2], int(tokens.sentence_documents[sentence])
            linked, first = linker.link(relation, subject, object_), int(tokens.sentence_firsts[sentence])
            reading = Reading(
                batch.documents[document].id,
                tokens.phrase(first, int(tokens.sentence_ends[sentence])),
                int(tokens.start[first] - batch.text_starts[document]),
                relation.id,
                linked.subject,
                linked.object,
                round(confidence, 6),
                TIMES[time[pair]],
            )
            if linked.subject[2:] != linked.object[2:]:
                found.append((sentence, Found(reading, pair, bool(label % 2), linked.bonus)))
        by_sentence = defaultdict(list)
        for sentence, item in found:
            by_sentence[sentence].append(item)
        chosen = [
            item
            for items in by_sentence.values()
            for item in _compete(_favour_believed(items))
            if item.reading.confidence >= cut
        ]
        funnel.update(
            sentences=int((~batch.in_title).sum()),
            mentions=int(mentions.preferred.sum()),
            parses=len(np.unique(candidates.pair)),
        )
        if unasserted := int((~asserted & (confidences >= cut)).sum()):
            funnel["skipped: not asserted"] += unasserted
        return chosen


def _favour_believed(items: list[Found]) -> list[Found]:
    """Share out what the text leaves undecided between a pair's readings by the prior.

    Their sum stays the same, since two known names in a sentence are no evidence that it links them.
    """
    for pair in {item.pair for item in items if item.bonus}:
        rivals = [
            n
            for n, item in enumerate(items)
            if item.pair == pair and _CONTENDER <= item.reading.confidence < _UNDECIDED
        ]
        confidences = [items[n].reading.confidence for n in rivals]
        weights = [
            confidence * exp(items[n].bonus) for n, confidence in zip(rivals, confidences, strict=True)
        ]
        either = 1 - float(np.prod([1 - confidence for confidence in confidences]))
        for n, weight in zip(rivals, weights, strict=True) if any(items[n].bonus for n in rivals) else ():
            items[n] = items[n]._replace(
                reading=items[n].reading._replace(confidence=round(either * weight / sum(weights), 6))
            )
    return sorted(items, key=lambda item: -item.reading.confidence)


def _compete(items: list[Found]) -> list[Found]:
    """Of readings that differ only in their mentions' boundaries, or not at all, keep the first."""
    winners: list[Found] = []
    for item in items:
        own = item.reading
        if not any(
            own.relation == other.relation
            and _same(own.subject, other.subject)
            and _same(own.object, other.object)
            for other, *_ in winners
        ):
            winners.append(item)
    return winners


def _same(one: Argument, other: Argument) -> bool:
    return one.name == other.name or (one.start < other.end and other.start < one.end)
