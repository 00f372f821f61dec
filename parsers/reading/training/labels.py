"""Turn the store's beliefs into noisy labels for spans and for pairs of mentions.

A pair's label 2r says that relation r holds from its left mention to its right, 2r + 1 the reverse.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....kb.snapshot import Snapshot
from ....kb.values import Value
from ...clauses.links import Links
from ...learning.network import IGNORED, NO, UNLABELLED, YES
from ...mentions.batch import Batch
from ...mentions.finder import Mentions
from ...mentions.knowledge import Knowledge, entity_roles
from ...mentions.spans import Kind, Spans, span_code
from ...text.hashing import mix
from ...text.lexicon import Tag
from ...text.literals import agree
from ...text.tokens import previous_marked


class PairLabels(NamedTuple):
    matched: np.ndarray  # rows of pair and label
    covered: np.ndarray  # for each sentence, the relations that it matches
    sentences: np.ndarray  # of each pair
    bags: np.ndarray  # a number for each pair's two entities, or -1

    def targets(self) -> np.ndarray:
        """Where a sentence matches a relation, the store has probably seen all that it says of it."""
        targets = np.where(np.repeat(self.covered, 2, axis=1), NO, UNLABELLED).astype(np.int8)[self.sentences]
        targets[self.matched[:, 0], self.matched[:, 1]] = YES
        return targets


class Labeller:
    def __init__(self, snapshot: Snapshot, knowledge: Knowledge, relations: Sequence[int]) -> None:
        """`relations` lists, by their numbers in the snapshot, the relations to learn."""
        self._snapshot, self._names = snapshot, knowledge.names
        self._label_count = 2 * len(relations)
        self._own_numbers = np.full(len(snapshot.ontology.relations), -1)
        self._own_numbers[list(relations)] = range(len(relations))
        self._symmetric = [snapshot.ontology.relations[relation].symmetric for relation in relations]
        entities, roles, _ = entity_roles(snapshot, snapshot.beliefs)
        learned = self._own_numbers[roles // 2] >= 0
        self._role_entities, self._roles = (
            entities[learned],
            (2 * self._own_numbers[roles // 2] + roles % 2)[learned],
        )
        self._facts: dict[int, tuple[dict[int, list[int]], list[tuple[Value, int]]]] = {}
        self._bags: dict[tuple[int, int | Value], int] = {}

    def spans(self, batch: Batch, spans: Spans, matched: np.ndarray) -> np.ndarray:
        """Return targets for IS_NAME and IS_EXACT. `matched` holds the codes of the arguments of matches."""
        tokens, first, end = batch.tokens, spans.first, spans.end
        in_match = np.isin(span_code(first, end), matched)
        # Stores hold names such as "new". Outside a match, only a whole run of capitals is trusted.
        proper = tokens.capital & (tokens.tag > Tag.ADVERB)
        common_word = (end - first == 1) & tokens.opens_sentence[first] & (tokens.tag[first] != Tag.UNKNOWN)
        whole = proper[end - 1] & tokens.capital[first] & ~proper[first - 1] & ~proper[end] & ~common_word
        name = in_match | (spans.key >= 0) & (whole | spans.is_variant)
        name &= ~_nested(first, end, name & (_commas(batch, first, end) == 0), len(tokens))
        covered = np.zeros(len(tokens) + 1, np.int64)
        np.add.at(covered, first[name] + 1, 1)
        np.add.at(covered, end[name] + 1, -1)
        covered_before = np.cumsum(np.cumsum(covered) > 0)
        overlaps = covered_before[end] > covered_before[first]
        is_name = np.select([name, overlaps], [YES, NO], UNLABELLED)
        return np.column_stack([is_name, np.where(overlaps, is_name, IGNORED)]).astype(np.int8)

    def roles(self, keys: np.ndarray) -> np.ndarray:
        """Return, for each name key, the roles that its bearers have in the store."""
        targets = np.full((len(keys), self._label_count), NO, np.int8)
        for row, key in enumerate(keys.tolist()):
            for entity in self._snapshot.bearers.get(key):
                low, high = self._role_entities.searchsorted([entity, entity + 1])
                targets[row, self._roles[low:high]] = YES
        return targets

    def pairs(self, batch: Batch, mentions: Mentions, links: Links) -> PairLabels:
        entities, values = self._referents(batch, mentions)
        means = np.array(
            [bool(own) or value is not None for own, value in zip(entities, values, strict=True)], bool
        )
        found, bags = [], np.full(len(links), -1)
        chosen = np.flatnonzero(means[links.left] & means[links.right])
        for pair, left, right in zip(
            chosen.tolist(), links.left[chosen].tolist(), links.right[chosen].tolist(), strict=True
        ):
            for order, (subject, object_) in enumerate([(left, right), (right, left)]):
                for relation, bag in self._relations(entities[subject], entities[object_], values[object_]):
                    found.append((pair, 2 * relation + order * (not self._symmetric[relation])))
                    bags[pair] = bag
        matched, sentences = np.array(found, np.int64).reshape(-1, 2), batch.tokens.sentence[links.start]
        covered = np.zeros((len(batch.tokens.sentence_firsts), self._label_count // 2), bool)
        covered[sentences[matched[:, 0]], matched[:, 1] // 2] = True
        return PairLabels(matched, covered, sentences, bags)

    def _referents(self, batch: Batch, mentions: Mentions) -> tuple[list[list[int]], list[Value | None]]:
        spans, bearers = mentions.spans, self._snapshot.bearers
        entities = [
            sorted({entity for key in keys if key >= 0 for entity in bearers.get(key)})
            for keys in zip(spans.key.tolist(), mentions.key.tolist(), strict=True)
        ]
        positions = list(zip(spans.first.tolist(), spans.end.tolist(), strict=True))
        # "Hahn" inside "Otto Hahn" is not a mention of its own.
        places = defaultdict(list)
        for mention, own in enumerate(entities):
            for entity in own:
                places[entity, batch.tokens.sentence[positions[mention][0]]].append(mention)
        for same in places.values():
            for mention in same if len(same) > 1 else ():
                first, end = positions[mention]
                if any(
                    a <= first and end <= b and (a, b) != (first, end)
                    for a, b in (positions[other] for other in same)
                ):
                    entities[mention] = []
        strings = self._names.string_keys.lookup(batch.span_keys(spans.first, spans.end))
        strings[spans.kind == Kind.PRONOUN] = -1
        values = [
            spans.values.get(position)
            or (Value(self._names.strings[string], "string") if string >= 0 else None)
            for position, string in zip(positions, strings.tolist(), strict=True)
        ]
        return entities, values

    def _relations(
        self, subjects: list[int], objects: list[int], value: Value | None
    ) -> list[tuple[int, int]]:
        found = []
        for subject in subjects:
            by_entity, by_value = self._facts_of(subject)
            held: list[tuple[int, int | Value]] = [
                (r, entity) for entity in objects for r in by_entity.get(entity, ())
            ]
            held += [(relation, stored) for stored, relation in by_value if value and agree(stored, value)]
            found += [
                (relation, self._bags.setdefault((subject, object_), len(self._bags)))
                for relation, object_ in held
            ]
        return found

    def _facts_of(self, subject: int) -> tuple[dict[int, list[int]], list[tuple[Value, int]]]:
        if subject not in self._facts:
            snapshot, by_entity, by_value = self._snapshot, defaultdict(list), []
            for _, relation, object_ in snapshot.beliefs_about(subject).tolist():
                if (own := int(self._own_numbers[relation])) < 0 or object_ == subject:
                    continue
                if (value := object_ - snapshot.entity_count) < 0:
                    by_entity[object_].append(own)
                else:
                    by_value.append(
                        (
                            Value(
                                snapshot.value_texts[value].as_py(), snapshot.value_datatypes[value].as_py()
                            ),
                            own,
                        )
                    )
            self._facts[subject] = by_entity, by_value
        return self._facts[subject]


def with_list_items(labels: PairLabels, mentions: Mentions, links: Links) -> PairLabels:
    """What holds of one item of "A, B and C" holds of the others, though the store may know only one."""
    skeleton, first = links.skeleton, mentions.spans.first[links.right]
    opening, closing = skeleton.list_first[first], skeleton.list_last[first]
    listed = (previous_marked(skeleton.tag == Tag.AND)[closing] > opening) & (opening >= links.start)
    listed &= mentions.preferred[links.right] & (mentions.spans.kind[links.right] == Kind.NAME)
    lists = mix(links.left, opening)
    added = [
        (other, label)
        for pair, label in np.unique(labels.matched, axis=0).tolist()
        if listed[pair]
        for other in np.flatnonzero(listed & (lists == lists[pair])).tolist()
    ]
    return labels._replace(matched=np.vstack([labels.matched, np.array(added, np.int64).reshape(-1, 2)]))


def _commas(batch: Batch, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    before = np.append(0, np.cumsum(batch.tokens.tag == Tag.COMMA))
    return before[end] - before[first]


def _nested(first: np.ndarray, end: np.ndarray, outer: np.ndarray, size: int) -> np.ndarray:
    """Mark the spans that lie inside a longer one of those marked as outer."""
    reach = np.zeros(size, np.int64)
    np.maximum.at(reach, first[outer], end[outer])
    return (reach[first] > end) | (np.maximum.accumulate(reach)[first - 1] >= end)
