"""A leaf is a lexical entry at a place in a sentence: a row of integers that is the sum of their two rows.

A leaf that covers no words is a type-changing rule. It applies to the phrases that start where it stands.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...text import Tokens
from ...text.hashing import text_hash
from ...text.lexicon import Tag
from .categories import Category
from .meanings import Meaning
from .rules import CcgGrammar
from .terms import EQUALS, MENTION

COLUMNS = 24
(
    # Of the entry.
    CATEGORY,
    RELATION,  # its number, or one of the three values below
    SUBJECT,  # the numbers of the arguments that the relation links
    OBJECT,
    TYPE,  # a row of the table of types
    REACH,  # how many places away its arguments may be; 0 for any number
    SOURCE,  # the caller's own number for it
    SYNTAX,  # hashes of the category,
    PREDICATE,  # of the predicate,
    MEANING,  # and of the predicate with the order of its arguments
    # Of the place.
    FIRST,
    END,
    WORD,
    STEM,
    POS,
    BEFORE,  # the words on either side
    AFTER,
    KIND,  # of a mention: what sort of thing it seems to name
    NODE,  # in the dependency tree
    PARENT,
    PLACE,  # running counts: of words, a name being one,
    VERBS,
    MARKS,  # of punctuation,
    NAMES,
) = range(COLUMNS)

NO_RELATION, EQUALITY, NAMING = -1, -2, -3


class Entry(NamedTuple):
    category: Category
    meaning: Meaning = Meaning()


def entry_row(
    entry: Entry,
    grammar: CcgGrammar,
    relations: Mapping[str, int],
    type_: int,
    source: int = 0,
    reach: int = 0,
) -> np.ndarray:
    category, meaning = entry
    row = np.zeros(COLUMNS, np.int64)
    other = {EQUALS: EQUALITY, MENTION: NAMING}.get(meaning.predicate, NO_RELATION)
    row[RELATION] = relations[meaning.predicate] if meaning.is_relation else other
    row[[SUBJECT, OBJECT]] = meaning.arguments if len(meaning.arguments) == 2 else -1
    row[[CATEGORY, TYPE, REACH, SOURCE]] = grammar.numbers[category], type_, reach, source
    row[SYNTAX], row[PREDICATE] = text_hash(str(category)), text_hash(meaning.predicate)
    row[MEANING] = text_hash(f"{meaning.predicate} {row[SUBJECT] < row[OBJECT]}")
    return row


def place_rows(tokens: Tokens, name_firsts: np.ndarray, name_ends: np.ndarray) -> np.ndarray:
    """Return an array of shape (tokens, COLUMNS), given names that do not overlap."""
    rows = np.zeros((len(tokens), COLUMNS), np.int64)
    steps = np.zeros(len(tokens) + 1, np.int64)
    np.add.at(steps, name_firsts + 1, 1)
    np.add.at(steps, name_ends, -1)
    counted = np.cumsum(steps)[:-1] == 0  # all but the later words of a name
    rows[:, FIRST] = np.arange(len(tokens))
    rows[:, END] = rows[:, FIRST] + 1
    rows[:, WORD], rows[:, STEM], rows[:, POS] = tokens.lower, tokens.stem, tokens.tag
    neighbour = np.where(tokens.capital | (tokens.tag == Tag.NUMBER), tokens.shape, tokens.stem)
    rows[:, BEFORE], rows[:, AFTER] = np.roll(neighbour, 1), np.roll(neighbour, -1)
    verb = tokens.tagged(Tag.PAST, Tag.VERB, Tag.GERUND, Tag.AUXILIARY)
    rows[:, PLACE], rows[:, VERBS] = np.cumsum(counted), np.cumsum(counted & verb)
    rows[:, MARKS] = np.cumsum(counted & (tokens.tag < Tag.SYMBOL))
    rows[:, NAMES] = np.cumsum(np.bincount(name_firsts, minlength=len(tokens)))
    return rows


def span_rows(places: np.ndarray, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return a row for each span of tokens, whose head is its last word."""
    rows = places[end - 1]
    rows[:, FIRST], rows[:, BEFORE] = first, places[first, BEFORE]
    return rows
