"""Score spans and pairs from the vectors of their tokens.

Training passes torch tensors and reading NumPy arrays, so only what both can do is used here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...learning.features import bucket
from ...mentions.titles import LONGEST_NAME
from ...reading.analysis import Prepared

UNITS = 192
# Each token has a vector for each part that it can play.
FIRST, LAST, INSIDE, BETWEEN, ON_PATH = VIEWS = range(5)

_STEP_SLOTS = 509
_DISTANCES = (1, 2, 3, 4, 6, 9, 13, 20, 30)


class SpanPlaces(NamedTuple):
    first: Any  # rows of the token vectors
    end: Any


class PairPlaces(NamedTuple):
    """Each array has an item for each ordered pair."""

    subject: Any  # rows of the span vectors
    object: Any
    start: Any  # the tokens between the two
    end: Any
    path: Any  # (pairs, steps - 1): the tokens that the path goes through
    steps: Any  # (pairs, steps), 0 once the path has ended
    layout: Any  # their order and distance, and whether a sentence ends between them

    @classmethod
    def of(cls, text: Prepared, rows: np.ndarray) -> "PairPlaces":
        """Row 2p has pair p's left mention as subject, 2p + 1 its right. Spans are numbered as mentions."""
        _, mentions, links = text
        pair, reverse = rows // 2, rows % 2
        paths, start, end = (
            links.paths_from_subject(mentions, pair, reverse),
            links.start[pair],
            links.end[pair],
        )
        steps = np.where(paths.steps != 0, 1 + paths.steps % (_STEP_SLOTS - 1), 0)
        path = np.where(steps[:, 1:] != 0, paths.tokens[:, :-1], start[:, None] - 1)
        crosses = links.cross_sentences(pair)
        layout = 4 * bucket(end - start, *_DISTANCES) + 2 * crosses + reverse
        return cls(*links.arguments(pair, reverse), start, end, path, steps, layout)


def weight_shapes(kinds: int, relations: int) -> dict[str, tuple[int, ...]]:
    square = (UNITS, UNITS)
    return {
        "width": (LONGEST_NAME + 1, UNITS),
        "name": (UNITS, 3),
        "name bias": (3,),
        "kind": (UNITS, kinds),
        "kind bias": (kinds,),
        **dict.fromkeys(("subject", "object", "subject key", "object key", "deeper"), square),
        **dict.fromkeys(("step", "step to word", "step from word"), (_STEP_SLOTS, UNITS)),
        "layout": (4 * (len(_DISTANCES) + 1), UNITS),
        "relation": (UNITS, relations),
        "relation bias": (relations,),
    }


@dataclass(frozen=True, eq=False)
class Heads:
    weights: Mapping[str, Any]
    tokens: Any  # (tokens, views, units)
    sums: Any  # (tokens + 1, 2, units): the running sums of INSIDE and BETWEEN
    dropout: Callable[[Any], Any] = lambda vectors: vectors

    def spans(self, places: SpanPlaces) -> Any:
        first, end = places
        width = self.weights["width"][(end - first).clip(max=LONGEST_NAME)]
        ends = self.tokens[first, FIRST] + self.tokens[end - 1, LAST]
        return self.dropout(_positive(ends + self._mean(0, first, end) + width))

    def names(self, spans: Any) -> Any:
        """Return log odds for the three labels of the fast reader's span model."""
        return spans @ self.weights["name"] + self.weights["name bias"]

    def kinds(self, spans: Any) -> Any:
        return spans @ self.weights["kind"] + self.weights["kind bias"]

    def relations(self, spans: Any, places: PairPlaces) -> Any:
        """Return log odds: (pairs, relations)."""
        weights, steps = self.weights, places.steps
        total = (spans @ weights["subject"])[places.subject] + (spans @ weights["object"])[places.object]
        # The product lets the encoder mark which subject goes with which object.
        keys = (
            (spans @ weights["subject key"])[places.subject],
            (spans @ weights["object key"])[places.object],
        )
        total = total + keys[0] * keys[1] + self._mean(1, places.start, places.end)
        words = self.tokens[places.path, ON_PATH] + weights["step to word"][steps[:, :-1]]
        words = _positive(words + weights["step from word"][steps[:, 1:]]) * (steps[:, 1:, None] != 0)
        total = total + words.sum(1) + weights["step"][steps].sum(1) + weights["layout"][places.layout]
        hidden = self.dropout(_positive(total))
        hidden = hidden + _positive(hidden @ weights["deeper"])
        return hidden @ weights["relation"] + weights["relation bias"]

    def _mean(self, view: int, first: Any, end: Any) -> Any:
        return (self.sums[end, view] - self.sums[first, view]) / (end - first).clip(min=1)[:, None]


def summands(tokens: Any) -> Any:
    """Return what `Heads.sums` adds up. With no negative part, a telling word cannot be cancelled out."""
    return _positive(tokens[:, INSIDE : BETWEEN + 1])


def _positive(values: Any) -> Any:
    return values.clip(min=0)
