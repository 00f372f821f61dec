"""Propose every span that could be an argument, and describe it for the span model."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...kb.values import Value
from ..learning.features import Features, bucket
from ..text import Tokens
from ..text.hashing import mix
from ..text.lexicon import Tag, Trait
from ..text.literals import find_literals
from ..text.tokens import next_marked
from .batch import Batch
from .knowledge import Knowledge
from .names import LONGEST_NAME
from .variants import Variants

_MOST_SMALL_WORDS = 4  # lower-case words in a name that is not quoted
_LONGEST_COMMON_NAME = 3


class Kind(IntEnum):
    NAME = 0
    DATE = 1
    NUMBER = 2
    PRONOUN = 3  # or a description such as "the company"


@dataclass(frozen=True, eq=False)
class Spans:
    """Sorted by position."""

    first: np.ndarray
    end: np.ndarray
    key: np.ndarray  # among the snapshot's name keys, by its own words or as a variant; else -1
    is_variant: np.ndarray
    given: np.ndarray  # marked by the document itself: its title, a link, or a part of a triple
    kind: np.ndarray
    values: dict[tuple[int, int], Value]

    def take(self, chosen: np.ndarray) -> "Spans":
        columns = (self.first, self.end, self.key, self.is_variant, self.given, self.kind)
        first, end, key, is_variant, given, kind = (column[chosen] for column in columns)
        return Spans(first, end, key, is_variant, given, kind, self.values)


def span_code(first: np.ndarray, end: np.ndarray) -> np.ndarray:
    return first.astype(np.int64) << 32 | end


def propose_spans(batch: Batch, knowledge: Knowledge, variants: Variants, common_nouns: bool) -> Spans:
    """`common_nouns` asks for unknown lower-case phrases too."""
    tokens, names = batch.tokens, knowledge.names
    literals = find_literals(tokens)
    literal_codes = np.array([first << 32 | end for first, end, _ in literals], np.int64)
    given = _given(batch)
    listed = [
        span_code(*gazetteer.find(tokens, batch.span_keys)[:2])
        for gazetteer in (names.entities, names.string_keys, variants.gazetteer)
    ]
    guessed = [
        _capitalised(tokens),
        _quoted(tokens),
        _opening(tokens),
        *([_common(tokens)] if common_nouns else []),
    ]
    codes = np.unique(np.concatenate([literal_codes, given, *listed, *guessed]))
    codes = codes[~_splits_literal(codes, literal_codes, len(tokens)) | np.isin(codes, given)]
    first, end = codes >> 32, codes & 0xFFFFFFFF
    hashes = batch.span_keys(first, end)
    own, variant = names.entities.lookup(hashes), variants.keys_for(hashes, names)
    kind = np.full(len(codes), Kind.NAME)
    kind[codes.searchsorted(literal_codes)] = [Kind[value.datatype.upper()] for _, _, value in literals]
    values = {(literal.first, literal.end): literal.value for literal in literals}
    return Spans(
        first,
        end,
        np.where(own >= 0, own, variant),
        (own < 0) & (variant >= 0),
        np.isin(codes, given),
        kind,
        values,
    )


def _given(batch: Batch) -> np.ndarray:
    tokens, offsets = batch.tokens, []
    for number, document in enumerate(batch.documents):
        offsets += [(number, anchor.start, anchor.end) for anchor in document.anchors]
        if document.triple:
            subject, _, object_ = document.triple
            offsets += [
                (number, 0, len(subject)),
                (number, len(document.text) - len(object_), len(document.text)),
            ]
    first, end = batch.span(*np.array(offsets, np.int64).reshape(-1, 3).T)
    first = np.append(first, tokens.sentence_firsts[batch.in_title])
    end = np.append(end, tokens.sentence_ends[batch.in_title])
    first, end = first[(first < end) & (end < len(tokens))], end[(first < end) & (end < len(tokens))]
    whole = (tokens.sentence[first] == tokens.sentence[end - 1]) & (tokens.tag[end - 1] != Tag.EDGE)
    return span_code(first[whole], end[whole])


def _capitalised(tokens: Tokens) -> np.ndarray:
    """Spans that open with a capital or a digit. Small words, colons and the like may stand inside."""
    digit, open_class = tokens.has(Trait.DIGIT), tokens.tag > Tag.ADVERB
    small = ~tokens.capital & ~digit & (tokens.tag > Tag.POSSESSIVE)
    barrier = tokens.tagged(Tag.EDGE, Tag.SEMICOLON, Tag.QUOTE, Tag.OPEN, Tag.CLOSE)
    barrier &= ~(tokens.touches_previous & tokens.among("' ’"))
    barrier |= (
        small
        & tokens.tagged(Tag.AUXILIARY, Tag.RELATIVE, Tag.SUBORDINATOR, Tag.PAST)
        & ~tokens.touches_previous
    )
    barrier |= tokens.opens_sentence & tokens.tagged(Tag.SUBORDINATOR, Tag.AUXILIARY)
    # A nickname may stand inside a name: Charles "Buddy" Rogers.
    quote = tokens.tag == Tag.QUOTE
    nickname = (
        quote
        & np.roll(quote, -2)
        & np.roll(tokens.capital, 1)
        & np.roll(tokens.capital, -1)
        & np.roll(tokens.capital, -3)
    )
    barrier &= ~(nickname | np.roll(nickname, 2))
    may_end = tokens.capital & (open_class | ~tokens.opens_sentence) | digit
    may_end |= tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN, Tag.POSSESSIVE)
    small_before, commas_before = (
        np.append(0, np.cumsum(small)),
        np.append(0, np.cumsum(tokens.tag == Tag.COMMA)),
    )
    named_before = np.append(
        0, np.cumsum(tokens.capital & ~tokens.has(Trait.TITLE) & (open_class | ~tokens.opens_sentence))
    )
    first, codes = np.flatnonzero((tokens.capital | digit) & ~barrier), []
    for length in range(1, LONGEST_NAME + 1):
        end = first + length
        going = ~barrier[end - 1] & (small_before[end] - small_before[first] <= _MOST_SMALL_WORDS)
        going &= commas_before[end] - commas_before[first] <= (2 if length <= 7 else 1)
        first, end = first[going], end[going]
        keep = may_end[end - 1] & (named_before[end] > named_before[first])
        keep &= ~(tokens.tag[first] == Tag.PRONOUN) | (length > 1)
        codes.append(span_code(first[keep], end[keep]))
    return np.concatenate(codes)


def _quoted(tokens: Tokens) -> np.ndarray:
    quote = tokens.tag == Tag.QUOTE
    first = np.flatnonzero(quote & (tokens.count_in_sentence(quote) % 2 == 1)) + 1
    end = next_marked(quote | (tokens.tag == Tag.EDGE))[first]
    closed = quote[end]
    end = end - tokens.tagged(Tag.COMMA, Tag.STOP)[end - 1]
    words_before = np.append(0, np.cumsum((tokens.tag > Tag.POSSESSIVE) & (tokens.tag != Tag.PRONOUN)))
    keep = closed & (end - first <= LONGEST_NAME) & (words_before[end] > words_before[first])
    return span_code(first[keep], end[keep])


def _opening(tokens: Tokens) -> np.ndarray:
    """Whatever stands before a sentence's "is" or "was": a title may be made of any words."""
    first = tokens.sentence_firsts
    copula = tokens.among("is was") & ~tokens.capital
    end = next_marked(copula | tokens.tagged(Tag.EDGE, Tag.OPEN, Tag.QUOTE, Tag.SEMICOLON))[first]
    keep = (copula | (tokens.tag == Tag.OPEN))[end] & (end - first >= 2) & (end - first <= LONGEST_NAME)
    keep &= tokens.count_in_sentence(tokens.capital)[end] * 2 >= end - first
    return span_code(first[keep], end[keep])


def _common(tokens: Tokens) -> np.ndarray:
    noun = tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN, Tag.GERUND) & ~tokens.capital
    inside = noun | tokens.tagged(Tag.ADJECTIVE, Tag.DASH) & ~tokens.capital
    last, codes = np.flatnonzero(noun), []
    for length in range(_LONGEST_COMMON_NAME):
        last = last[inside[last - length]]
        opens = last[tokens.tag[last - length] != Tag.DASH]
        codes.append(span_code(opens - length, opens + 1))
    return np.concatenate(codes)


def _splits_literal(codes: np.ndarray, literal_codes: np.ndarray, size: int) -> np.ndarray:
    steps = np.zeros(size + 1, np.int64)
    np.add.at(steps, (literal_codes >> 32) + 1, 1)
    np.add.at(steps, literal_codes & 0xFFFFFFFF, -1)
    inside = np.cumsum(steps) > 0
    return inside[codes >> 32] | inside[codes & 0xFFFFFFFF]


def outline(tokens: Tokens, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Hash the shapes of a span's first two words and its last."""
    return mix(
        tokens.shape[first],
        tokens.shape[first + 1] * (end - first > 2),
        tokens.shape[end - 1] * (end - first > 1),
    )


def describe_spans(batch: Batch, spans: Spans, knowledge: Knowledge) -> np.ndarray:
    tokens, first, end = batch.tokens, spans.first, spans.end
    lower, stem, shape, last, length = tokens.lower, tokens.stem, tokens.shape, end - 1, end - first
    folds = batch.fold_of(first)
    entities = knowledge.entities(spans.key, folds)
    known = (entities >= 0) * (1 + spans.is_variant)
    # A coarse class that tells a name's own words from those around it.
    look = np.where(
        tokens.capital, np.where(tokens.tag > Tag.ADVERB, -1, -2) - 2 * tokens.opens_sentence, tokens.tag
    )
    cased = mix(stem, tokens.capital)
    small = ~tokens.capital & ~tokens.has(Trait.DIGIT)
    small_before = np.append(0, np.cumsum(small))
    small_count = np.minimum(small_before[end] - small_before[first], 4)
    features = Features()
    features.add("length", np.minimum(length, 8), small_count, spans.kind)
    features.add("outline", outline(tokens, first, end))
    features.add("name", batch.span_keys(first, end))
    features.add("first", cased[first], length > 1)
    features.add("first shape", shape[first], length > 1)
    features.add("last", cased[last], length > 1)
    features.add("last shape", shape[last], length > 1)
    features.add("last suffix", tokens.suffix[last], tokens.capital[last])
    features.add("before", cased[first - 1])
    features.add("after", cased[end])
    features.add("two before", stem[first - 2], stem[first - 1])
    features.add("two after", stem[end], stem[end + 1])
    features.add("second before", stem[first - 2], look[first - 1])
    features.add("second after", look[end], stem[end + 1])
    features.add("around", stem[first - 1], stem[end])
    features.add("around looks", look[first - 1], look[end], np.minimum(small_count, 2))
    features.add("left edge", shape[first - 1], shape[first], tokens.touches_previous[first])
    features.add("right edge", shape[last], shape[end], tokens.touches_previous[end])
    features.add("left looks", look[first - 2], look[first - 1], look[first], tokens.touches_previous[first])
    features.add("right looks", look[last], look[end], look[end + 1], tokens.touches_previous[end])
    features.add("first pair", cased[first - 1], look[first])
    features.add("goes on", cased[last], cased[end])
    features.add("is cut from", cased[first - 2], cased[first - 1], where=small[first - 1])
    cut_left = small[first - 1] & tokens.capital[first - 2]
    cut_right = small[end] & (
        tokens.capital[end + 1] | tokens.among("the")[end + 1] & tokens.capital[end + 2]
    )
    features.add("cut on the left", shape[first - 2], lower[first - 1], shape[first], where=cut_left)
    features.add("cut before", lower[first - 1], cased[last], where=cut_left)
    features.add("cut on the right", shape[last], lower[end], shape[end + 1], where=cut_right)
    inner, next_small = first, next_marked(small | (tokens.tag == Tag.EDGE))
    for _ in range(3):
        inner = next_small[np.minimum(inner + 1, len(tokens) - 1)]
        inside = inner < last
        inner = np.minimum(inner, last)
        features.add("small word", lower[inner], where=inside)
        features.add("small word after", cased[inner - 1], lower[inner], where=inside)
        features.add("small word before", lower[inner], shape[inner + 1], where=inside)
        features.add("small word and last", lower[inner], cased[last], where=inside)
        features.add("small word shapes", shape[inner - 1], lower[inner], shape[inner + 1], where=inside)
        features.add("small word place", look[inner], look[first - 1] == Tag.EDGE, look[end], where=inside)
    for offset in (1, 2, 3):
        features.add("inner", cased[np.minimum(first + offset, last)], where=length > offset + 1)
    features.add("known", known, np.minimum(length, 3), look[first], look[last])
    features.add("known edges", known, tokens.capital[first - 1], tokens.capital[end])
    features.add("known parts", known, *_known_parts(len(tokens), first, end, known > 0))
    features.add("given", spans.given, known)
    features.add("repeated", bucket(_repeats(batch, first, end), 2, 3), np.minimum(length, 3), look[first])
    for column in knowledge.describe(entities, folds).T:
        features.add("store", column, where=column != 0)
    if batch.syntax:
        batch.syntax.describe_spans(features, first, end)
    return features.matrix()


def _known_parts(size: int, first: np.ndarray, end: np.ndarray, known: np.ndarray) -> list[np.ndarray]:
    """Compare each span with the longest known names that begin and end where it does."""
    longest_from, longest_to = np.zeros(size, np.int64), np.zeros(size, np.int64)
    np.maximum.at(longest_from, first[known], (end - first)[known])
    np.maximum.at(longest_to, end[known], (end - first)[known])
    sides = (longest_from[first], longest_to[end])
    return [np.where(longest > 0, np.sign(longest - (end - first)), 2) for longest in sides] + [
        longest_to[first] > 0,
        longest_from[end] > 0,
    ]


def _repeats(batch: Batch, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    identities = mix(batch.span_keys(first, end), batch.document_of(first))
    _, inverse, counts = np.unique(identities, return_inverse=True, return_counts=True)
    return counts[inverse]
