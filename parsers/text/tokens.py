"""Split a batch of texts into sentences and tokens, held as parallel arrays.

spaCy's tokenizer alone would take half of the time that reading is allowed, and its
sentencizer has no notion of initials.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numba import njit

from .lexicon import TAG_NAMES, TITLES, Tag, Trait, Word, describe, word_hashes
from .negation import APOSTROPHES
from .sentences import PlacedTokens, begins_sentence
from .word_table import WordFields, WordTable, word_table

PADDING = 3  # blank tokens around each sentence, so that a window never needs a bounds check

_ABBREVIATIONS = "|".join(TITLES) + (
    "|Inc|Corp|Co|Ltd|Bros|Jr|Sr|St|Mt|Ft|No|Nos|Vol|Dept|Univ|Ave|Ph\\.D|vs|etc|ca|approx|feat|b|c|d|v"
    "|Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sep|Sept|Oct|Nov|Dec"
)
_LETTER = r"[\w\u0300-\u036f]"
_TOKEN = re.compile(
    rf"""(?![ ])(
      [A-Za-z][a-z]*+(?![\w\u0300-\u036f.{APOSTROPHES}+#]) | [,.]  # most tokens, tried first for speed
    | (?:[A-Za-z]\.){{2,}} | [A-Z]\. | (?:{_ABBREVIATIONS})\.
    | \d+(?:[.,]\d+)+
    | {_LETTER}+ (?:[{APOSTROPHES}](?!s\b){_LETTER}+)* (?:\+\+|\#(?!\w))?
    | [{APOSTROPHES}]s\b
    | [^\s\u200b\ufeff\u00ad]
    )""",
    re.VERBOSE,
)


@dataclass(frozen=True, eq=False)
class Tokens:
    """Arrays named in the singular have an item for each token, padding included."""

    text: str  # the texts joined by line breaks; offsets count in it
    document_starts: np.ndarray
    vocabulary: list[str]
    table: WordTable
    in_table: np.ndarray  # the number of each word of the vocabulary
    word: np.ndarray  # position in the vocabulary
    start: np.ndarray
    end: np.ndarray
    sentence: np.ndarray  # padding belongs to the sentence before it
    lower: np.ndarray
    stem: np.ndarray
    root: np.ndarray
    shape: np.ndarray
    suffix: np.ndarray
    tag: np.ndarray
    traits: np.ndarray
    sentence_firsts: np.ndarray
    sentence_ends: np.ndarray
    sentence_documents: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Tokens":
        text = "\n".join(texts)
        document_starts = np.cumsum([0, *(len(one) + 1 for one in texts)])[:-1]
        pieces = _TOKEN.split(text)
        offsets = np.cumsum(np.fromiter(map(len, pieces), np.int64, len(pieces)))
        start, end = offsets[:-1:2], offsets[1::2]
        numbers = defaultdict(count(1).__next__, {"": 0})
        word = np.fromiter(map(numbers.__getitem__, pieces[1::2]), np.int64, len(start))
        vocabulary = list(numbers)
        table = word_table()
        in_table = table.numbers(vocabulary)
        fields = table.columns(_describe_token, vocabulary, in_table)
        breaks = np.array([found.start() for found in re.finditer("\n", text)], np.int64)
        lower, *_, tag, traits = fields.take(word, axis=1)
        begins = begins_sentence(
            PlacedTokens(text, start, end, breaks.searchsorted(start), lower, tag, traits)
        )
        position = np.arange(len(word)) + PADDING * np.cumsum(begins)
        size = len(word) + PADDING * (int(begins.sum()) + 1)

        def padded(values: np.ndarray) -> np.ndarray:
            result = np.zeros(size, np.int64)
            result[position] = values
            return result

        padded_word = padded(word)
        lower, stem, root, shape, suffix, tag, traits = fields.take(padded_word, axis=1)
        # "Found" is the past of "find", unless it is an infinitive: "went on to found Acme".
        found, find = np.flatnonzero(lower == describe("found").lower), describe("find")
        found = found[~np.isin(lower[found - 1], word_hashes("to would will help helped helping -"))]
        stem[found], root[found] = find.stem, find.root
        firsts = position[begins]
        return cls(
            text=text,
            document_starts=document_starts,
            vocabulary=vocabulary,
            table=table,
            in_table=in_table,
            word=padded_word,
            start=np.maximum.accumulate(padded(start)),
            end=np.maximum.accumulate(padded(end)),
            sentence=np.maximum(np.cumsum(padded(begins)) - 1, 0),
            lower=lower,
            stem=stem,
            root=root,
            shape=shape,
            suffix=suffix,
            tag=tag,
            traits=traits,
            sentence_firsts=firsts,
            sentence_ends=np.append(firsts, size)[1:] - PADDING,
            sentence_documents=document_starts.searchsorted(start[begins], "right") - 1,
        )

    def __len__(self) -> int:
        return len(self.word)

    def has(self, trait: int) -> np.ndarray:
        return self.traits & trait != 0

    def tagged(self, *tags: int) -> np.ndarray:
        wanted = np.zeros(len(TAG_NAMES), bool)
        wanted[list(tags)] = True
        return wanted.take(self.tag)

    def among(self, words: str) -> np.ndarray:
        """Mark the tokens that are, case aside, in a list of words separated by spaces."""
        return _among(self._vocabulary_lower, word_hashes(words), self.word)

    def columns(self, of_word: WordFields, chosen: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Return (fields, tokens), for a function that gives the fields of one word."""
        return self.table.columns(of_word, self.vocabulary, self.in_table).take(self.word[chosen], axis=1)

    def phrase(self, first: int, end: int) -> str:
        return self.text[self.start[first] : self.end[end - 1]]

    def span(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the first token and the token after the last, for character offsets in `text`."""
        return self.end.searchsorted(start, "right"), self.end.searchsorted(end) + 1

    @cached_property
    def lower_words(self) -> list[str]:
        return np.array(list(map(str.lower, self.vocabulary)), object).take(self.word).tolist()

    @cached_property
    def capital(self) -> np.ndarray:
        return self.has(Trait.CAPITAL)

    @cached_property
    def opens_sentence(self) -> np.ndarray:
        return np.roll(self.tag == Tag.EDGE, 1) & (self.tag != Tag.EDGE)

    @cached_property
    def touches_previous(self) -> np.ndarray:
        return (self.start == np.roll(self.end, 1)) & ~self.opens_sentence & (self.tag != Tag.EDGE)

    @cached_property
    def bracket_depth(self) -> np.ndarray:
        """An opening bracket counts as inside, a closing one as outside."""
        return self.count_in_sentence((self.tag == Tag.OPEN).astype(int) - (self.tag == Tag.CLOSE))

    def count_in_sentence(self, marks: np.ndarray) -> np.ndarray:
        """Return the running sum of the marks, starting anew in each sentence."""
        total = np.cumsum(marks)
        return total - np.append(total[self.sentence_firsts - 1], 0)[self.sentence]

    @cached_property
    def _vocabulary_lower(self) -> np.ndarray:
        lower = np.zeros(len(self.vocabulary), np.int64)
        lower[self.word] = self.lower
        return lower


def _describe_token(word: str) -> Word:
    return describe(word) if word else Word(2, 2, 2, 2, 2, Tag.EDGE, 0)


@njit(cache=True)
def _among(vocabulary: np.ndarray, wanted: np.ndarray, words: np.ndarray) -> np.ndarray:
    is_wanted, marks = np.zeros(len(vocabulary), np.bool_), np.empty(len(words), np.bool_)
    for one in wanted:
        for word in range(len(vocabulary)):
            is_wanted[word] |= vocabulary[word] == one
    for token in range(len(words)):
        marks[token] = is_wanted[words[token]]
    return marks


@njit(cache=True)
def previous_marked(marks: np.ndarray) -> np.ndarray:
    """For each position, the nearest marked one before it, else 0."""
    found, nearest = np.empty(len(marks), np.int64), 0
    for place in range(len(marks)):
        found[place], nearest = nearest, place if marks[place] else nearest
    return found


@njit(cache=True)
def next_marked(marks: np.ndarray) -> np.ndarray:
    """For each position, the nearest marked one from it on, else the last."""
    found, nearest = np.empty(len(marks), np.int64), len(marks) - 1
    for place in range(len(marks) - 1, -1, -1):
        found[place] = nearest = place if marks[place] else nearest
    return found


def count_in_spans(marks: np.ndarray, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    before = np.append(0, np.cumsum(marks))
    return before[end] - before[first]


def within(first: np.ndarray, end: np.ndarray, size: int) -> np.ndarray:
    """Mark the tokens of some spans, but for the first of each."""
    steps = np.zeros(size + 1, np.int64)
    np.add.at(steps, first + 1, 1)
    np.add.at(steps, end, -1)
    return np.cumsum(steps) > 0


def tokenize(text: str) -> list[tuple[int, int]]:
    """Return the character offsets of each token."""
    return [token.span() for token in _TOKEN.finditer(text)]


def split_sentences(text: str) -> list[tuple[int, int]]:
    """Return the character offsets of each sentence. For many texts, `Tokens.of` is far quicker."""
    tokens = Tokens.of([text])
    starts, ends = tokens.start[tokens.sentence_firsts], tokens.end[tokens.sentence_ends - 1]
    return list(zip(starts.tolist(), ends.tolist(), strict=True))
