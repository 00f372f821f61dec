"""Find the store's names in text, by a rolling hash over the words of their keys."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...kb.snapshot import Snapshot
from ...kb.values import name_key
from ..interface import Document
from ..learning.lookup import Lookup
from ..text import Tokens
from ..text.hashing import piece_hash, text_hash
from ..text.lexicon import Tag
from ..text.literals import Literal, find_literals, in_date, readings_of
from ..text.tokens import within
from ..text.word_classes import WordClasses
from .capitals import proper_names, unlike_common_words
from .titles import LONGEST_NAME

_BASE = 0x9E3779B97F4A7C15  # odd, so it has an inverse modulo 2**64
_MODULUS = 1 << 64


class _RollingHash:
    """Hashes any run of words in constant time. The hash depends on the words alone, not on their place."""

    def __init__(self, hashes: np.ndarray, lengths: np.ndarray) -> None:
        offsets = np.append(0, np.cumsum(lengths))
        self._inverses = _powers(pow(_BASE, -1, _MODULUS), offsets[-1] + 1)[offsets]
        shifted = hashes.view(np.uint64) * _powers(_BASE, offsets[-1] + 1)[offsets[:-1]]
        self._sums = np.append(np.uint64(0), np.cumsum(shifted))

    def __call__(self, first: np.ndarray, end: np.ndarray) -> np.ndarray:
        return ((self._sums[end] - self._sums[first]) * self._inverses[first]).view(np.int64)


def _powers(base: int, count: int) -> np.ndarray:
    return np.append(np.uint64(1), np.cumprod(np.full(count - 1, base, np.uint64)))


@lru_cache(maxsize=200_000)
def _token_key(token: str) -> tuple[int, int]:
    """Return the hash and the length of a token's key. "U.S." has two words, a comma none."""
    words = name_key(token).split()
    if len(words) == 1:
        return piece_hash(words[0]), 1
    total = sum(text_hash(word) * pow(_BASE, n, _MODULUS) for n, word in enumerate(words))
    return (total + _MODULUS // 2) % _MODULUS - _MODULUS // 2, len(words)


class SpanKeys:
    """For spans of tokens, the hash that `key_hashes` gives to their name key."""

    def __init__(self, tokens: Tokens) -> None:
        hashes, lengths = tokens.columns(_token_key)
        self.is_word = lengths > 0
        self._hash = _RollingHash(hashes, lengths)

    def __call__(self, first: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self._hash(first, end)


def key_hashes(keys: pa.Array) -> np.ndarray:
    hash_of, offsets = _words_of(keys)
    return hash_of(offsets[:-1], offsets[1:])


def _words_of(keys: pa.Array) -> tuple[_RollingHash, np.ndarray]:
    """Lay the keys' words end to end, and return where each key starts and the last ends."""
    import pyarrow.compute as compute

    lists = compute.call_function("split_pattern", [keys], compute.SplitPatternOptions(" "))
    words = lists.flatten().dictionary_encode()
    hashes = np.array(list(map(text_hash, words.dictionary.to_pylist())), np.int64)[words.indices.to_numpy()]
    return _RollingHash(hashes, np.ones(len(hashes), np.int64)), lists.offsets.to_numpy()


class Occurrences(NamedTuple):
    first: np.ndarray
    end: np.ndarray
    key: np.ndarray  # position among the gazetteer's keys


class Gazetteer:
    """A list of name keys to look for."""

    def __init__(self, keys: pa.Array) -> None:
        self.keys = keys
        hash_of, offsets = _words_of(keys)
        self.lookup = Lookup(hash_of(offsets[:-1], offsets[1:]))
        # Marks for the hashes of all that opens a key. A false one only makes a search go on for a word.
        openings = hash_of(np.repeat(offsets[:-1], np.diff(offsets)), np.arange(offsets[-1]) + 1)
        self._may_open = np.zeros(4 << len(openings).bit_length(), bool)
        self._may_open[self._place(openings)] = True

    def _place(self, hashes: np.ndarray) -> np.ndarray:
        return (hashes >> 20) & (len(self._may_open) - 1)

    def find(self, tokens: Tokens, span_keys: SpanKeys) -> Occurrences:
        """Return every occurrence, overlapping ones too, but none that is made of function words alone."""
        telling = (tokens.tag > Tag.ADVERB) | tokens.capital & ~tokens.opens_sentence & (
            tokens.tag != Tag.PRONOUN
        )
        telling_before = np.append(0, np.cumsum(telling))
        first = np.flatnonzero(span_keys.is_word & (tokens.tag != Tag.POSSESSIVE))
        found = [(first[:0], first[:0], first[:0])]
        for length in range(1, LONGEST_NAME + 1):
            first = first[tokens.tag[first + length - 1] != Tag.EDGE]
            first = first[self._may_open[self._place(span_keys(first, first + length))]]
            if not len(first):
                break
            end = first + length
            key = self.lookup(span_keys(first, end))
            keep = (key >= 0) & span_keys.is_word[end - 1] & (telling_before[end] > telling_before[first])
            found.append((first[keep], end[keep], key[keep]))
        return Occurrences(*map(np.concatenate, zip(*found, strict=True)))


class StoreNames:
    """The names of a snapshot's entities, and its text values, which are found in the same way."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.entities = Gazetteer(snapshot.name_keys)
        self.key_of = lru_cache(maxsize=10_000)(self._key_of)

    def _key_of(self, name: str) -> int:
        """Return the position of a name among the snapshot's keys, or -1."""
        return int(self.entities.lookup(np.array([_token_key(name)[0]]))[0]) if name else -1

    @cached_property
    def strings(self) -> list[str]:
        is_string = self._snapshot.value_datatypes.to_numpy(zero_copy_only=False) == "string"
        return self._snapshot.value_texts.filter(pa.array(is_string, pa.bool_())).to_pylist()

    @cached_property
    def string_keys(self) -> Gazetteer:
        return Gazetteer(pa.array(map(name_key, self.strings), pa.string()))


@lru_cache(maxsize=1)
def store_names(snapshot: Snapshot) -> StoreNames:
    return StoreNames(snapshot)


def _could_be_names(tokens: Tokens, literals: list[Literal], found: Occurrences) -> np.ndarray:
    """Stores hold names such as "introduced". A lone word must be a noun, and no piece of a name."""
    classes, word = WordClasses.of(tokens), found.first
    first, end = proper_names(tokens, classes, in_date(tokens, literals), unlike_common_words(tokens)).T
    inside = within(first, end, len(tokens))
    is_piece = inside[word + 1] | inside[word] & ~classes.is_person[word - 1]
    is_no_noun = tokens.tagged(Tag.ADVERB, Tag.ADJECTIVE, Tag.PAST, Tag.VERB)[word] & ~tokens.capital[word]
    return (found.end - word > 1) | ~(is_piece | is_no_noun)


def known_mentions(documents: Sequence[Document], snapshot: Snapshot) -> pa.Table:
    """List the store's names, and all dates and numbers, in prose.

    `document` is a position in `documents`, `sentence` counts within the document, and `start` and
    `end` are offsets in its text. `key` is a name key, or a value in its stored form.
    """
    tokens = Tokens.of([document.text for document in documents])
    span_keys, names = SpanKeys(tokens), store_names(snapshot)
    entities, strings = names.entities.find(tokens, span_keys), names.string_keys.find(tokens, span_keys)
    literals = find_literals(tokens)
    kept = _could_be_names(tokens, literals, entities)
    entities = Occurrences(*(column[kept] for column in entities))
    values = [(first, end, reading) for first, end, value in literals for reading in readings_of(value)]
    first = np.concatenate(
        [entities.first, strings.first, np.array([value[0] for value in values], np.int64)]
    )
    end = np.concatenate([entities.end, strings.end, np.array([value[1] for value in values], np.int64)])
    keys = snapshot.name_keys.take(entities.key).to_pylist() + [names.strings[key] for key in strings.key]
    datatypes = ["entity"] * len(entities.key) + ["string"] * len(strings.key)
    document = tokens.sentence_documents[tokens.sentence[first]]
    return pa.table(
        {
            "document": document,
            "sentence": tokens.sentence[first] - tokens.sentence_documents.searchsorted(document),
            "start": tokens.start[first] - tokens.document_starts[document],
            "end": tokens.end[end - 1] - tokens.document_starts[document],
            "key": pa.array(keys + [value[2].text for value in values], pa.string()),
            "datatype": pa.array(datatypes + [value[2].datatype for value in values], pa.string()),
        }
    )
