"""What the encoder makes of a batch, as a second opinion on its names, their kinds and their pairs."""

from collections.abc import Mapping

import numpy as np

from ....kb.packing import pack
from ...learning.calibration import sigmoid
from ...reading.analysis import Prepared
from ...text import Tokens
from ...text.lexicon import Tag
from .heads import UNITS, VIEWS, Heads, PairPlaces, SpanPlaces, summands
from .windows import Window

_LONGEST_PROPOSAL = 9  # tokens
_LIKELY_NAME = -1.5  # log odds
_SPAN_WEIGHT, _KIND_WEIGHT = 0.3, 0.75  # against the fast reader's


def possible_spans(tokens: Tokens, windows: list[Window]) -> SpanPlaces:
    """Return the spans that begin and end with a word, as a name might."""
    is_word = (tokens.tag > Tag.ADVERB) | tokens.capital
    first, found = np.flatnonzero(is_word & _covered(tokens, windows)), []
    for length in range(1, _LONGEST_PROPOSAL + 1):
        first = first[~tokens.tagged(Tag.EDGE, Tag.SEMICOLON, Tag.OPEN, Tag.CLOSE)[first + length - 1]]
        kept = first[is_word[first + length - 1]]
        found.append([kept, kept + length])
    return SpanPlaces(*np.hstack(found))


def _covered(tokens: Tokens, windows: list[Window]) -> np.ndarray:
    covered = np.zeros(len(tokens), bool)
    for window in windows:
        covered[window.first : window.end] = True
    return covered


class EncoderOpinion:
    """Only the tokens of the windows have vectors. On the others the fast reader's opinion stands."""

    def __init__(
        self,
        tokens: Tokens,
        windows: list[Window],
        vectors: list[np.ndarray],
        weights: Mapping[str, np.ndarray],
    ) -> None:
        """`vectors` holds those of each window's pieces."""
        self._tokens, self._windows, self.covered = tokens, windows, _covered(tokens, windows)
        self._row = np.cumsum(self.covered) - self.covered
        by_token = [pieces[window.ends].mean(axis=0) for window, pieces in zip(windows, vectors, strict=True)]
        rows = np.concatenate([*by_token, np.zeros((1, len(VIEWS), UNITS), np.float32)])
        # In double precision, or rounding would make a document's confidences depend on its batch.
        sums = np.cumsum(np.roll(summands(rows), 1, axis=0), axis=0, dtype=np.float64)
        self._heads = Heads(weights, rows, sums)

    def propose_spans(self) -> np.ndarray:
        first, end = possible_spans(self._tokens, self._windows)
        scores = self._heads.names(self._vectors(first, end))
        return pack(first, end)[scores.min(axis=1) > _LIKELY_NAME]

    def weigh_spans(self, first: np.ndarray, end: np.ndarray, scores: np.ndarray) -> np.ndarray:
        seen, weighed = self.covered[first], scores.copy()
        own = self._heads.names(self._vectors(first[seen], end[seen]))
        weighed[seen] += _SPAN_WEIGHT * (own - scores[seen])
        return weighed

    def weigh_kinds(
        self, first: np.ndarray, end: np.ndarray, owner: np.ndarray, chances: np.ndarray
    ) -> np.ndarray:
        seen = self.covered[first]
        total = np.zeros(chances.shape)
        np.add.at(total, owner[seen], self.kind_chances(first[seen], end[seen]))
        counts = np.bincount(owner[seen], minlength=len(chances))[:, None]
        return (chances + _KIND_WEIGHT * (counts > 0) * (total / counts.clip(1) - chances)).astype(np.float32)

    def kind_chances(self, first: np.ndarray, end: np.ndarray) -> np.ndarray:
        chances = sigmoid(self._heads.kinds(self._vectors(first, end)))
        return chances / chances.sum(axis=1, keepdims=True).clip(1)

    def relation_logits(self, text: Prepared, pair: np.ndarray, label: np.ndarray) -> np.ndarray:
        """Both mentions of each pair must be covered."""
        rows, row = np.unique(2 * pair + label % 2, return_inverse=True)
        places, spans = PairPlaces.of(text, rows), text.mentions.spans
        used, position = np.unique([places.subject, places.object], return_inverse=True)
        subject, object_ = position.reshape(2, -1)
        start, end, path = (self._row[column] for column in (places.start, places.end, places.path))
        places = PairPlaces(subject, object_, start, end, path, places.steps, places.layout)
        return self._heads.relations(self._vectors(spans.first[used], spans.end[used]), places)[
            row, label // 2
        ]

    def _vectors(self, first: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self._heads.spans(SpanPlaces(self._row[first], self._row[first] + end - first))
