"""Pairs of mentions as arrays, ready for the compiled parser."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...clauses.links import Links
from ...learning.features import Features, bucket
from ...mentions.batch import Batch
from ...mentions.finder import IS_EXACT, IS_NAME, Mentions
from ..core.leaves import AFTER, BEFORE, END, FIRST, KIND, NAMES, PLACE, POS, STEM, VERBS
from .lexicon import Lexicon
from .sentences import Places

MARGIN_TOKENS = 5  # how far outside the two mentions a parse may reach


class Pairs(NamedTuple):
    words: np.ndarray  # the rows of the words that the lexicon knows
    lexemes: np.ndarray  # for each of them, its range in the lexicon
    windows: np.ndarray  # for each pair, its range of those words
    mentions: np.ndarray  # for each pair, two leaves
    context: np.ndarray  # for each pair, hashed features that do not depend on the derivation

    def take(self, chosen: np.ndarray) -> "Pairs":
        return self._replace(
            windows=self.windows[chosen], mentions=self.mentions[chosen], context=self.context[chosen]
        )

    @classmethod
    def join(cls, parts: Sequence["Pairs"]) -> "Pairs":
        offsets = np.cumsum([0, *(len(part.words) for part in parts)])
        moved = [part._replace(windows=part.windows + n) for part, n in zip(parts, offsets, strict=False)]
        return cls(*map(np.concatenate, zip(*moved, strict=True)))


def make_pairs(
    batch: Batch, links: Links, places: Places, leaves: np.ndarray, lexicon: Lexicon, context: np.ndarray
) -> Pairs:
    """`leaves` has one for each mention."""
    tokens, ranges = batch.tokens, lexicon.ranges(batch.tokens.stem)
    known = np.flatnonzero(links.skeleton.is_word & (ranges[:, 1] > ranges[:, 0]))
    sentence = tokens.sentence[links.start]
    low = np.maximum(leaves[links.left, FIRST] - MARGIN_TOKENS, tokens.sentence_firsts[sentence])
    high = np.minimum(leaves[links.right, END] + MARGIN_TOKENS, tokens.sentence_ends[sentence])
    windows, mentions = (
        known.searchsorted(np.column_stack([low, high])),
        np.column_stack([links.left, links.right]),
    )
    return Pairs(places.words[known], ranges[known], windows, leaves[mentions], context)


def worth_parsing(batch: Batch, mentions: Mentions, links: Links) -> np.ndarray:
    """Mark the pairs of prose, and of a triple only its subject and object."""
    is_triple = np.array([bool(document.triple) for document in batch.documents])
    given = mentions.spans.given
    return ~is_triple[batch.document_of(links.start)] | given[links.left] & given[links.right]


def describe_context(
    batch: Batch, mentions: Mentions, links: Links, places: Places, paths: bool
) -> np.ndarray:
    """Describe the mentions and the words that a parse may skip. `paths` adds MultiR's dependency path."""
    features, symbol = Features(), links.skeleton.symbol
    left, right = places.mentions[links.left], places.mentions[links.right]
    link = symbol[links.words] * (links.words > 0)
    features.add("bias", np.zeros(len(links), np.int64))
    features.add("construction", links.construction)
    features.add("kinds", left[:, POS], right[:, POS], links.construction)
    features.add("distance", bucket(right[:, PLACE] - left[:, PLACE], 2, 3, 4, 6, 9, 14, 22))
    features.add("passed", *(np.minimum(right[:, count] - left[:, count], 3) for count in (NAMES, VERBS)))
    features.add("verb", symbol[links.verb], link[0])
    features.add("opening", symbol[links.opening])
    for length in (1, 2, 3, len(link)):
        features.add(f"phrase {length}", *link[:length])
    for word in link:
        features.add("between", word, where=word != 0)
    for side, rows, mention in (("left", left, links.left), ("right", right, links.right)):
        for column in (KIND, STEM, BEFORE, AFTER):
            features.add(f"{side} {column}", rows[:, column])
        features.add(f"{side} opens", batch.tokens.opens_sentence[rows[:, FIRST]])
        for score in (IS_NAME, IS_EXACT):
            features.add(
                f"{side} score {score}", bucket(mentions.scores[mention, score], -3, -1.5, 0, 1.5, 3)
            )
    if paths and (syntax := batch.syntax):
        heads = (syntax.span_head(rows[:, FIRST], rows[:, END]) for rows in (left, right))
        syntax.describe_paths(features, batch.tokens.stem, *heads)
    return features.matrix()
