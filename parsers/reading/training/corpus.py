"""The training text in batches and folds, with what is needed to label it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....kb.packing import pack
from ....kb.snapshot import Snapshot
from ...clauses.links import Links, find_links
from ...interface import Denial, Document, Match, TrainingSet
from ...learning.folds import UNSEEN, SeenSentences, exclusive, hidden_beliefs
from ...mentions.batch import Batch, batch_ranges
from ...mentions.knowledge import Knowledge
from ...mentions.names import store_names
from ...mentions.typer import TypedMentions
from ...mentions.usage import Usage
from ...text.wordings import wordings
from ..analysis import Prepared
from ..relations import LearnedRelation, describe_relation
from ..store_check import Checks, StoreCheck
from .labels import Labeller, PairLabels

_MOST_RELATIONS = 300
_FEW_MATCHES = 30  # a relation with fewer is also taught by its label or phrases
_FILLINGS = 6
_SOME_TERMS, _MOSTLY_TERMS = 0.04, 0.85  # shares of the matched names that are in lower case
_MATCHED_SHARE = 0.4  # of the beliefs
_STORED_SHARE = 0.1  # of the corpus's names


class LabelledBatch(NamedTuple):
    batch: Batch
    mentions: TypedMentions
    links: Links
    labels: PairLabels

    @property
    def text(self) -> Prepared:
        return Prepared(self.batch, self.mentions, self.links)


class Corpus:
    def __init__(
        self,
        training_set: TrainingSet,
        snapshot: Snapshot,
        spacy_model: str | None,
        random: np.random.Generator,
        is_seeded: bool = False,
    ) -> None:
        """If it `is_seeded`, the store's facts are too few to learn from alone, and are only a start."""
        self.snapshot, self.spacy_model, self.is_seeded = snapshot, spacy_model, is_seeded
        match_counts = Counter(match.relation for match in training_set.matches)
        self.relations = _relations_to_learn(snapshot, match_counts, is_seeded)
        documents, matches = list(training_set.documents), list(training_set.matches)
        real_count, worded = len(documents), [-1] * len(documents)
        for number, relation in enumerate(() if is_seeded else self.relations):
            if match_counts[relation] < _FEW_MATCHES or snapshot.ontology.relations[relation].phrases:
                for text, match in _worded_beliefs(snapshot, relation, random):
                    matches.append(match._replace(document=len(documents)))
                    documents.append(Document("", text))
                    worded.append(number)
        ranges = list(batch_ranges(documents))
        self.batches = [Batch(documents[part], spacy_model) for part in ranges]
        # Worded beliefs are in no fold: every member learns from them, and none is judged on them.
        owners = np.concatenate(
            [b.tokens.sentence_documents + part.start for b, part in zip(self.batches, ranges, strict=True)]
        )
        hashes = np.concatenate([batch.sentence_hashes for batch in self.batches])[owners < real_count]
        naming = _naming(self.batches, snapshot)
        naming = naming[naming[:, 1] < len(hashes)]
        self.seen = SeenSentences.assign(hashes, owners[: len(hashes)], naming[:, :2], random)
        self.usage = Usage.count(self.batches, store_names(snapshot))
        self.is_source = not is_seeded and _is_source(training_set, snapshot, self.usage)
        entities, folds, keys = naming[:, 0], self.seen.folds_of(hashes[naming[:, 1]]), naming[:, 2]
        # A store that was drawn from the text has its names from there too.
        hidden_keys = exclusive(keys, folds) if self.is_source else ()
        self.knowledge = Knowledge(snapshot, hidden_beliefs(snapshot.beliefs, entities, folds), hidden_keys)
        self.labeller = Labeller(snapshot, self.knowledge, self.relations)
        spans = np.array(
            [(m.document, *span) for m in matches for span in (m.subject_span, m.object_span)], np.int64
        ).reshape(-1, 3)
        self.worded = [np.array(worded[part]) for part in ranges]  # for each document, its relation or -1
        self.arguments = []  # for each batch, the codes of the spans in its matches
        for batch, part in zip(self.batches, ranges, strict=True):
            batch.folds = self.seen.folds_of(batch.sentence_hashes)
            document, start, end = spans[(spans[:, 0] >= part.start) & (spans[:, 0] < part.stop)].T
            self.arguments.append(pack(*batch.span(document - part.start, start, end)))
        self._denials, self._approvals, self._ranges = training_set.denials, training_set.approvals, ranges
        lower_case = [
            documents[document].text[start:end].islower() for document, start, end in spans.tolist()
        ]
        self.background = np.zeros(len(self.relations))
        self.relation_ids = [snapshot.ontology.relations[relation].id for relation in self.relations]
        self.store_check = StoreCheck(snapshot, self.relation_ids)
        self.has_terms = sum(lower_case) > len(lower_case) * (
            _SOME_TERMS if self.is_source or is_seeded else _MOSTLY_TERMS
        )

    def learned_relations(self, labelled: Sequence[LabelledBatch]) -> tuple[LearnedRelation, ...]:
        """Count the matches in the corpus's own sentences, without those worded from the ontology."""
        counts = np.zeros(len(self.relations), np.int64)
        for batch, _, links, labels in labelled:
            pair, label = labels.matched.T
            counts += np.bincount(
                label[batch.fold_of(links.start[pair]) != UNSEEN] // 2, minlength=len(counts)
            )
        return tuple(map(describe_relation, [self.snapshot] * len(counts), self.relations, counts.tolist()))

    def label(
        self, batch: Batch, mentions: TypedMentions, *, near_only: bool, across: bool = False
    ) -> LabelledBatch:
        links = find_links(batch, mentions, near_only=near_only, across=across)
        return LabelledBatch(batch, mentions, links, self.labeller.pairs(batch, mentions, links))

    def check(self, mentions: TypedMentions, links: Links, pair: np.ndarray, label: np.ndarray) -> Checks:
        subject, object_ = links.arguments(pair, label % 2)
        is_value = mentions.spans.is_value
        is_checkable, chance = self.store_check(mentions.key, is_value, subject, label // 2, object_)
        if self.is_source:
            return Checks(is_checkable, np.zeros(len(pair)))
        return Checks(is_checkable, 1 - (1 - chance) ** 1.3 * (1 - self.background[label // 2]))

    def denied(self, labelled: LabelledBatch) -> np.ndarray:
        """Return (2, readings): the pair and label of each in a batch that a person has denied."""
        return np.array(list(self._judged(labelled, self._denials)), np.int64).reshape(-1, 2).T

    def approved(self, labelled: LabelledBatch) -> np.ndarray:
        return np.array(list(self._judged(labelled, self._approvals)), np.int64).reshape(-1, 2).T

    def _judged(self, labelled: LabelledBatch, verdicts: Sequence[Denial]) -> Iterator[tuple[int, int]]:
        batch, mentions, links, _ = labelled
        part, codes = (
            self._ranges[self.batches.index(batch)],
            pack(mentions.spans.first, mentions.spans.end),
        )
        for document, relation, *spans in verdicts:
            if part.start <= document < part.stop and relation in self.relations:
                left, right = pack(*batch.span(np.full(2, document - part.start), *np.array(sorted(spans)).T))
                reverse = spans[0] > spans[1] and not self.snapshot.ontology.relations[relation].symmetric
                for pair in np.flatnonzero(
                    (codes[links.left] == left) & (codes[links.right] == right)
                ).tolist():
                    yield pair, 2 * self.relations.index(relation) + reverse


def _relations_to_learn(snapshot: Snapshot, match_counts: Counter[int], is_seeded: bool) -> list[int]:
    believed, every = np.unique(snapshot.beliefs[:, 1]).tolist(), range(len(snapshot.ontology.relations))
    if not is_seeded:
        return sorted(sorted(believed, key=lambda relation: -match_counts[relation])[:_MOST_RELATIONS])
    # A whole vocabulary, such as schema.org, is no list of what its user wants to read.
    return believed if believed and len(every) - len(believed) > _MOST_RELATIONS else list(every)


def _is_source(training_set: TrainingSet, snapshot: Snapshot, usage: Usage) -> bool:
    """Say whether the store is much as if it had been drawn from this very text.

    Then it knows what the text states, and its silence counts against a reading. Otherwise it is silent on
    nearly everything, and agrees with many a sentence that merely names two related things.
    """
    matched_share = len({match[1:4] for match in training_set.matches}) / len(snapshot.beliefs)
    is_stored = store_names(snapshot).entities.lookup(usage.keys) >= 0
    stored_share = is_stored.sum() / max(1, (is_stored | (usage.counts[:, 0] > 0)).sum())
    return bool(matched_share >= _MATCHED_SHARE and stored_share >= _STORED_SHARE)


def _naming(batches: list[Batch], snapshot: Snapshot) -> np.ndarray:
    """Return a row of entity, sentence and name key for each stored name."""
    rows, earlier = [], 0
    for batch in batches:
        found = store_names(snapshot).entities.find(batch.tokens, batch.span_keys)
        sentences = (batch.tokens.sentence[found.first] + earlier).tolist()
        for key, sentence in zip(found.key.tolist(), sentences, strict=True):
            rows += [(entity, sentence, key) for entity in snapshot.bearers.get(key)]
        earlier += len(batch.folds)
    return np.array(rows, np.int64).reshape(-1, 3)


def _worded_beliefs(
    snapshot: Snapshot, relation: int, random: np.random.Generator
) -> Iterator[tuple[str, Match]]:
    """Word some of a relation's beliefs by its phrases or its label."""
    beliefs = snapshot.beliefs[snapshot.beliefs[:, 1] == relation]
    for wording in wordings(snapshot.ontology.relations[relation]):
        for filling, (subject, _, object_) in enumerate(random.choice(beliefs, _FILLINGS).tolist()):
            value = object_ - snapshot.entity_count
            names = {
                "{subject}": snapshot.entity_name(subject),
                "{object}": snapshot.entity_name(object_)
                if value < 0
                else snapshot.value_texts[value].as_py(),
            }
            if not all(slot in wording for slot in names):
                continue
            if filling % 2:  # some stores keep no capitals
                names = {slot: name.title() if name.islower() else name for slot, name in names.items()}
            text, spans, position = wording, {}, 0
            for slot in sorted(names, key=wording.index):
                position = text.index(slot, position)
                text = text[:position] + names[slot] + text[position + len(slot) :]
                spans[slot] = (position, position + len(names[slot]))
                position += len(names[slot])
            yield text, Match(0, relation, subject, object_, spans["{subject}"], spans["{object}"])
