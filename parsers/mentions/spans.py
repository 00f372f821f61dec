"""Propose every span that could be an argument."""

from dataclasses import dataclass, replace

import numpy as np

from ...kb.packing import pack, unpack
from ...kb.values import Value
from ..learning.lookup import is_among
from ..text import Tokens
from ..text.arrays import distinct, marked
from ..text.lexicon import Tag, Trait
from ..text.literals import in_date
from ..text.tokens import next_marked, within
from ..text.word_classes import WordClasses
from .batch import Batch
from .capitals import proper_names
from .knowledge import Knowledge
from .titles import LONGEST_NAME, quoted_spans
from .usage import Usage
from .variants import Variants

_MOST_SMALL_WORDS = 4  # lower-case words in a name that is not quoted
_LONGEST_COMMON_NAME = 4


class Kind:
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
    is_whole: np.ndarray  # by its capitals, it is one whole proper name
    cuts_left: np.ndarray  # it begins inside such a name
    cuts_right: np.ndarray
    values: dict[tuple[int, int], Value]

    @property
    def is_value(self) -> np.ndarray:
        return (self.kind == Kind.DATE) | (self.kind == Kind.NUMBER)

    def take(self, chosen: np.ndarray) -> "Spans":
        return replace(self, **{name: column[chosen] for name, column in self._columns().items()})

    def with_pronouns(self, first: np.ndarray, end: np.ndarray) -> "Spans":
        added = {"first": first, "end": end, "key": -1, "kind": Kind.PRONOUN}
        return replace(
            self,
            **{
                name: np.append(column, np.broadcast_to(added.get(name, 0), len(first)).astype(column.dtype))
                for name, column in self._columns().items()
            },
        )

    def _columns(self) -> dict[str, np.ndarray]:
        return {name: column for name, column in vars(self).items() if isinstance(column, np.ndarray)}


def propose_spans(
    batch: Batch,
    knowledge: Knowledge,
    variants: Variants,
    usage: Usage,
    terms: bool,
    more: np.ndarray | None = None,
) -> Spans:
    """`terms` asks for unknown lower-case phrases too. `more` holds further spans, packed."""
    tokens, names = batch.tokens, knowledge.names
    literals = pack(*np.array([literal[:2] for literal in batch.literals], np.int64).reshape(-1, 2).T)
    whole = proper_names(tokens, batch.classes, in_date(tokens, batch.literals), usage.opens_name(batch))
    inside_name = within(whole[:, 0], whole[:, 1], len(tokens))
    given = _given(batch)
    listed = [
        _without_loose_ends(tokens, *gazetteer.find(tokens, batch.span_keys)[:2])
        for gazetteer in (names.entities, names.string_keys, variants.gazetteer)
    ]
    guessed = [
        pack(*whole.T),
        _capitalised(tokens, batch.classes, whole),
        pack(*quoted_spans(tokens).T),
        _opening(tokens),
        *([] if more is None else [more]),
    ]
    codes = distinct(
        np.concatenate([literals, given, *listed, *guessed, *([_common(tokens)] if terms else [])])
    )
    inside_literal = within(*unpack(literals), len(tokens))
    codes = codes[~np.logical_or(*inside_literal[np.stack(unpack(codes))]) | is_among(codes, given)]
    is_too_long = _keeps_honours(tokens, whole, *unpack(codes)) | _keeps_time(tokens, *unpack(codes))
    codes = codes[~is_too_long | is_among(codes, np.concatenate([given, *listed]))]
    first, end = unpack(codes)
    kind = np.full(len(codes), Kind.NAME)
    kind[codes.searchsorted(literals)] = [
        getattr(Kind, value.datatype.upper()) for _, _, value in batch.literals
    ]
    hashes = batch.span_keys(first, end)
    stored, variant = names.entities.lookup(hashes), variants.keys_for(hashes, names)
    return Spans(
        first,
        end,
        key=np.where(stored >= 0, stored, variant),
        is_variant=(stored < 0) & (variant >= 0),
        given=is_among(codes, given),
        kind=kind,
        is_whole=is_among(codes, pack(*whole.T)),
        cuts_left=inside_name[first],
        cuts_right=inside_name[end],
        values={(literal.first, literal.end): literal.value for literal in batch.literals},
    )


def _without_loose_ends(tokens: Tokens, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Stores hold names such as "in Los Angeles"."""
    is_loose = tokens.tagged(Tag.PREPOSITION, Tag.AND) & ~tokens.capital
    return pack(first, end)[~is_loose[first] & ~is_loose[end - 1]]


def _keeps_honours(tokens: Tokens, whole: np.ndarray, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Mark the spans that end with a comma, or with the letters that follow a whole name: "Ada Quill OBE"."""
    in_whole = within(whole[:, 0] - 1, whole[:, 1], len(tokens))
    is_honour = tokens.has(Trait.ACRONYM) & ~in_whole[:-1] & marked(whole[:, 1], len(tokens))
    return (is_honour[end - 1] & (end - first > 1)) | (tokens.tag[end - 1] == Tag.COMMA)


def _keeps_time(tokens: Tokens, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Mark the spans that begin with a sentence's opening phrase of time: "During the 1920s Ada Quill"."""
    is_digit, has_article = tokens.has(Trait.DIGIT), np.roll(tokens.among("the"), -1)
    opens_time = tokens.opens_sentence & (tokens.tag == Tag.PREPOSITION)
    opens_time &= np.where(has_article, np.roll(is_digit, -2), np.roll(is_digit, -1))
    return opens_time[first] & (end - first > 2)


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
    return pack(first[whole], end[whole])


def _capitalised(tokens: Tokens, classes: WordClasses, whole: np.ndarray) -> np.ndarray:
    """Other ways to cut the capitalised words: a word more or less than a whole name, or several as one."""
    may_begin = ~within(whole[:, 0] + 1, np.maximum(whole[:, 1], whole[:, 0] + 2), len(tokens))[:-1]
    may_begin |= ~np.roll(tokens.capital, 1)
    may_begin &= ~(tokens.has(Trait.TITLE) & np.roll(classes.is_given_name, -1))  # "Prof. Nora Brisk"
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
    # "Ada Quill and Otto Brandt" are two people, though "Bonnie and Clyde" may be a film.
    full_name = classes.is_given_name & tokens.capital & np.roll(tokens.capital, -1)
    barrier |= tokens.tagged(Tag.AND, Tag.COMMA) & np.roll(full_name, 2) & np.roll(full_name, -1)
    may_end = tokens.capital & (open_class | ~tokens.opens_sentence) | digit
    may_end |= tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN, Tag.POSSESSIVE)
    small_before, commas_before = (
        np.append(0, np.cumsum(small)),
        np.append(0, np.cumsum(tokens.tag == Tag.COMMA)),
    )
    named_before = np.append(
        0, np.cumsum(tokens.capital & ~tokens.has(Trait.TITLE) & (open_class | ~tokens.opens_sentence))
    )
    first, codes = np.flatnonzero((tokens.capital | digit) & may_begin & ~barrier), []
    for length in range(1, LONGEST_NAME + 1):
        end = first + length
        going = ~barrier[end - 1] & (small_before[end] - small_before[first] <= _MOST_SMALL_WORDS)
        going &= commas_before[end] - commas_before[first] <= (2 if length <= 7 else 1)
        first, end = first[going], end[going]
        keep = may_end[end - 1] & (named_before[end] > named_before[first])
        keep &= ~(tokens.tag[first] == Tag.PRONOUN) | (length > 1)
        codes.append(pack(first[keep], end[keep]))
    return np.concatenate(codes)


def _opening(tokens: Tokens) -> np.ndarray:
    """Whatever stands before a sentence's "is" or "was": a title may be made of any words."""
    first = tokens.sentence_firsts
    copula = tokens.among("is was") & ~tokens.capital
    end = next_marked(copula | tokens.tagged(Tag.EDGE, Tag.OPEN, Tag.QUOTE, Tag.SEMICOLON))[first]
    keep = (copula | (tokens.tag == Tag.OPEN))[end] & (end - first >= 2) & (end - first <= LONGEST_NAME)
    keep &= tokens.count_in_sentence(tokens.capital)[end] >= np.maximum((end - first) / 2, 2)
    return pack(first[keep], end[keep])


def _common(tokens: Tokens) -> np.ndarray:
    noun = tokens.tagged(Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN, Tag.GERUND) & ~tokens.capital
    inside = noun | tokens.tagged(Tag.ADJECTIVE, Tag.DASH) & ~tokens.capital
    inside |= (tokens.tag == Tag.PAST) & tokens.touches_previous  # "red-backed shrike"
    last, codes = np.flatnonzero(noun), []
    for length in range(_LONGEST_COMMON_NAME):
        last = last[inside[last - length]]
        opens = last[tokens.tag[last - length] != Tag.DASH]
        codes.append(pack(opens - length, opens + 1))
    return np.concatenate(codes)
