"""A seeded sample of a corpus's passages, in which every relation keeps its matches as far as room allows."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...parsers.interface import Anchor, Arc, Document, Match
from ...parsers.text.hashing import text_hash

_SHORTEST_PASSAGE = 300  # characters; a passage ends at the first line break after them
# A passage is this much likelier to be kept for a match of a rare relation: one with up to so many.
_MOST_FAVOUR, _FEW_MATCHES = 12.0, 200
_MOST_SIGHTINGS = 3


class Sampled(NamedTuple):
    priority: float
    position: tuple[int, int]  # of the document in the corpus, and of the passage in its text
    document: Document
    matches: Sequence[Match]


class PassageSample:
    """Priority sampling. A corpus that fits is kept whole, as it will be read."""

    def __init__(self, characters: int, seed: int) -> None:
        self._room, self._seed = characters, seed
        self._whole: list[Sampled] | None = []
        self._whole_room = characters
        self._passages: list[Sampled] = []
        self._threshold = 0.0  # the highest priority that was dropped
        self._matches: Counter[int] = Counter()  # of each relation
        self._sightings: Counter[tuple[int, ...]] = Counter()  # of each belief

    def offer(self, position: int, document: Document, matches: Sequence[Match]) -> None:
        waiting = [Sampled(0, (position, 0), document, matches)]
        if self._whole is not None:
            self._whole += waiting
            self._whole_room -= len(document.text)
            if self._whole_room >= 0:
                return
            waiting, self._whole = self._whole, None
        for entry in waiting:
            for start, passage, found in _passages(entry.document, entry.matches):
                self._keep((entry.position[0], start), passage, found)

    def entries(self) -> list[Sampled]:
        return self._passages if self._whole is None else self._whole

    def _keep(self, position: tuple[int, int], passage: Document, matches: Sequence[Match]) -> None:
        # A belief that keeps turning up, such as one between two common words, has no more to teach.
        beliefs = {match[1:4] for match in matches if self._sightings[match[1:4]] < _MOST_SIGHTINGS}
        self._sightings.update(beliefs)
        relations = {relation for relation, _, _ in beliefs}
        self._matches.update(relations)
        rarest = min((self._matches[relation] for relation in relations), default=0)
        favour = 1 + _MOST_FAVOUR * min(1, _FEW_MATCHES / rarest) if rarest else 1
        uniform = (text_hash(f"{self._seed} {passage.text}") % 2**53) / 2**53
        if favour / uniform <= self._threshold:
            return
        heapq.heappush(self._passages, Sampled(favour / uniform, position, passage, matches))
        self._room -= len(passage.text)
        while self._room < 0 and len(self._passages) > 1:
            dropped = heapq.heappop(self._passages)
            self._room += len(dropped.document.text)
            self._threshold = max(self._threshold, dropped.priority)


def _passages(document: Document, matches: Sequence[Match]) -> Iterator[tuple[int, Document, list[Match]]]:
    """Yield each passage's offset, the passage under its document's title, and its matches."""
    text, start = document.text, 0
    while start < len(text):
        end = text.find("\n", start + _SHORTEST_PASSAGE)
        end = len(text) if end < 0 else end
        anchors = [
            Anchor(a - start, b - start, to) for a, b, to in document.anchors if start <= a and b <= end
        ]
        arcs = [Arc(a - start, b - start, label) for a, b, label in document.arcs if start <= a < end]
        found = [
            match._replace(
                subject_span=_moved(match.subject_span, start), object_span=_moved(match.object_span, start)
            )
            for match in matches
            if start <= match.subject_span[0] < end
        ]
        yield start, document._replace(text=text[start:end], anchors=tuple(anchors), arcs=tuple(arcs)), found
        start = end + 1


def _moved(span: tuple[int, int], origin: int) -> tuple[int, int]:
    return span[0] - origin, span[1] - origin
