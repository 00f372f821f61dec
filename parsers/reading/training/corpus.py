"""The training text in batches and folds, with what is needed to label it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....kb.snapshot import Snapshot
from ...clauses.links import Links
from ...interface import Document, Match, TrainingSet
from ...learning.folds import SeenSentences, hidden_beliefs
from ...mentions.batch import Batch, batch_ranges
from ...mentions.finder import Mentions
from ...mentions.knowledge import Knowledge
from ...mentions.names import store_names
from ...mentions.spans import span_code
from ...text.wordings import wordings
from .labels import Labeller, PairLabels

_MOST_RELATIONS = 300
_FEW_MATCHES = 30  # a relation with fewer is also taught by its label or phrases
_FILLINGS = 3
_COMMON_NOUN_SHARE = 0.02


class Labelled(NamedTuple):
    batch: Batch
    mentions: Mentions
    links: Links
    labels: PairLabels


class Corpus:
    def __init__(
        self,
        training_set: TrainingSet,
        snapshot: Snapshot,
        spacy_model: str | None,
        random: np.random.Generator,
    ) -> None:
        self.snapshot = snapshot
        match_counts = Counter(match.relation for match in training_set.matches)
        believed = np.unique(snapshot.beliefs[:, 1]).tolist()
        self.relations = sorted(
            sorted(believed, key=lambda relation: -match_counts[relation])[:_MOST_RELATIONS]
        )
        documents, matches = list(training_set.documents), list(training_set.matches)
        real_count = len(documents)
        for relation in self.relations:
            if match_counts[relation] < _FEW_MATCHES:
                for text, match in _worded_beliefs(snapshot, relation, random):
                    matches.append(match._replace(document=len(documents)))
                    documents.append(Document("", text))
        ranges = list(batch_ranges(documents))
        self.batches = [Batch(documents[own], spacy_model) for own in ranges]
        # Worded beliefs are in no fold: every member learns from them, and none is judged on them.
        owners = np.concatenate(
            [b.tokens.sentence_documents + own.start for b, own in zip(self.batches, ranges, strict=True)]
        )
        hashes = np.concatenate([batch.sentence_hashes for batch in self.batches])[owners < real_count]
        naming = _naming(self.batches, snapshot)
        naming = naming[naming[:, 1] < len(hashes)]
        self.seen = SeenSentences.assign(hashes, owners[: len(hashes)], naming, random)
        self.knowledge = Knowledge(
            snapshot, hidden_beliefs(snapshot.beliefs, naming[:, 0], self.seen.folds_of(hashes[naming[:, 1]]))
        )
        self.labeller = Labeller(snapshot, self.knowledge, self.relations)
        spans = np.array([(m.document, *span) for m in matches for span in (m.subject_span, m.object_span)])
        self.arguments = []  # for each batch, the codes of the spans in its matches
        for batch, own in zip(self.batches, ranges, strict=True):
            batch.folds = self.seen.folds_of(batch.sentence_hashes)
            document, start, end = spans[(spans[:, 0] >= own.start) & (spans[:, 0] < own.stop)].T
            self.arguments.append(span_code(*batch.span(document - own.start, start, end)))
        self._denials, self._ranges = training_set.denials, ranges
        lower_case = [
            documents[document].text[start:end].islower() for document, start, end in spans.tolist()
        ]
        self.has_common_nouns = bool(np.mean(lower_case) > _COMMON_NOUN_SHARE)

    def denied(self, labelled: Labelled) -> Iterator[tuple[int, int]]:
        """Yield the pair and label of each reading in a batch that a person has denied."""
        batch, mentions, links, _ = labelled
        own, codes = (
            self._ranges[self.batches.index(batch)],
            span_code(mentions.spans.first, mentions.spans.end),
        )
        for document, relation, *spans in self._denials:
            if own.start <= document < own.stop and relation in self.relations:
                left, right = span_code(
                    *batch.span(np.full(2, document - own.start), *np.array(sorted(spans)).T)
                )
                reverse = spans[0] > spans[1] and not self.snapshot.ontology.relations[relation].symmetric
                for pair in np.flatnonzero(
                    (codes[links.left] == left) & (codes[links.right] == right)
                ).tolist():
                    yield pair, 2 * self.relations.index(relation) + reverse


def _naming(batches: list[Batch], snapshot: Snapshot) -> np.ndarray:
    """Return a row of entity and sentence for each stored name."""
    rows, earlier = [], 0
    for batch in batches:
        found = store_names(snapshot).entities.find(batch.tokens, batch.span_keys)
        sentences = (batch.tokens.sentence[found.first] + earlier).tolist()
        for key, sentence in zip(found.key.tolist(), sentences, strict=True):
            rows += [(entity, sentence) for entity in snapshot.bearers.get(key)]
        earlier += len(batch.folds)
    return np.array(rows, np.int64).reshape(-1, 2)


def _worded_beliefs(
    snapshot: Snapshot, relation: int, random: np.random.Generator
) -> Iterator[tuple[str, Match]]:
    """Word some of a relation's beliefs by its phrases or its label."""
    beliefs = snapshot.beliefs[snapshot.beliefs[:, 1] == relation]
    for wording in wordings(snapshot.ontology.relations[relation]):
        for subject, _, object_ in random.choice(beliefs, _FILLINGS).tolist():
            value = object_ - snapshot.entity_count
            names = {
                "{subject}": snapshot.entity_name(subject),
                "{object}": snapshot.entity_name(object_)
                if value < 0
                else snapshot.value_texts[value].as_py(),
            }
            if not all(slot in wording for slot in names):
                continue
            text, spans, position = wording, {}, 0
            for slot in sorted(names, key=wording.index):
                position = text.index(slot, position)
                text = text[:position] + names[slot] + text[position + len(slot) :]
                spans[slot] = (position, position + len(names[slot]))
                position += len(names[slot])
            yield text, Match(0, relation, subject, object_, spans["{subject}"], spans["{object}"])
