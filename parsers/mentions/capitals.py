"""Find proper names by their capitals alone, and keep each whole.

"University of Texas" and "Life and Labour Union" are one name each. "French President Ada Quill" is a
nationality, a title and a name.
"""

from collections.abc import Iterator

import numpy as np

from ..text import Tokens
from ..text.arrays import one_of
from ..text.lexicon import Tag, Trait
from ..text.word_classes import Group, WordClasses, countries, nationalities
from .titles import LONGEST_NAME, PARTICLES, opening_titles, quoted_titles

_PARTICLES = frozenset(PARTICLES.split())
_SUFFIXES = frozenset(["inc", "inc.", "ltd", "ltd.", "llc", "plc", "jr", "jr.", "sr", "sr.", "co.", "d.c."])
_COMPANY_FORMS = _SUFFIXES | {
    "holdings",
    "ventures",
    "industries",
    "enterprises",
    "group",
    "systems",
    "corp.",
}
_TITLE_WORDS = frozenset(
    """prime vice deputy chief senior former grand lieutenant rear assistant associate acting managing
    executive crown first financial operating technology foreign defense defence home
    field""".split()  # noqa: SIM905
)
_CALENDAR = """january february march april may june july august september october november december monday
    tuesday wednesday thursday friday saturday sunday"""
_OPEN_NO_NAME = "today tonight yesterday tomorrow other many most several various similar notable famous"
_SAINT = ("st.", "st", "saint")
_THINGS = (Group.ORGANISATION, Group.PLACE, Group.WORK, Group.EVENT)


def proper_names(
    tokens: Tokens, classes: WordClasses, taken: np.ndarray, opens_name: np.ndarray
) -> np.ndarray:
    """Return rows of first token and end, in order and without overlaps.

    `taken` marks the tokens of dates and numbers. `opens_name` marks the words that are names even where
    any word would have a capital.
    """
    titles = np.vstack([quoted_titles(tokens), opening_titles(tokens, classes)])
    free = np.ones(len(tokens), bool)
    for first, end in titles.tolist():
        free[first:end] = False
    is_name_word = _name_words(tokens, classes, opens_name) & free & ~taken
    found = list(_Runs(tokens, classes, is_name_word, taken).names())
    names = np.vstack([titles, np.array(found, np.int64).reshape(-1, 2)])
    return names[np.argsort(names[:, 0])]


def head_words(tokens: Tokens, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return each name's last word, but "University" for "University of Bern"."""
    connectors = np.append(np.flatnonzero(tokens.among("of for")), len(tokens))
    return np.minimum(connectors[connectors.searchsorted(first + 1)], end) - 1


def unlike_common_words(tokens: Tokens) -> np.ndarray:
    return (tokens.tag == Tag.UNKNOWN) | tokens.has(Trait.PROPER | Trait.ACRONYM)


def at_opening(tokens: Tokens) -> np.ndarray:
    """Mark the places where any word has a capital."""
    return tokens.opens_sentence | np.roll(tokens.tag == Tag.QUOTE, 1) & tokens.touches_previous


def _name_words(tokens: Tokens, classes: WordClasses, opens_name: np.ndarray) -> np.ndarray:
    capital = tokens.capital & ~tokens.has(Trait.TITLE) | classes.is_person & tokens.capital
    open_class = (tokens.tag > Tag.ADVERB) | classes.is_given_name
    opening = at_opening(tokens)
    inner = capital & ~opening & (open_class | np.roll(tokens.capital, 1) | np.roll(tokens.capital, -1))
    inner &= ~tokens.among("i") | np.roll(inner, 1)
    is_nominal = ~tokens.tagged(Tag.PAST, Tag.GERUND, Tag.VERB) | (classes.group != Group.NONE)
    heads_name = np.roll(inner, -1) & (np.roll(tokens.tag, -1) > Tag.ADVERB) | np.roll(
        tokens.among("of"), -1
    ) & np.roll(inner, -2) & (classes.group > 0)
    heads_name &= ~tokens.among(_OPEN_NO_NAME)
    named = opens_name | classes.is_given_name | classes.is_nationality | is_nominal & heads_name
    words = inner | capital & opening & open_class & named
    words |= (
        tokens.has(Trait.DIGIT)
        & np.roll(tokens.among("-") & tokens.touches_previous, -1)
        & np.roll(inner, -2)
    )
    alone = ~np.roll(words, 1) & ~np.roll(words, -1)
    return words & ~(tokens.among(_CALENDAR) & alone)


class _Runs:
    def __init__(
        self, tokens: Tokens, classes: WordClasses, is_name_word: np.ndarray, taken: np.ndarray
    ) -> None:
        self._tokens, self._words, self._taken = tokens, tokens.lower_words, taken
        self._firsts, self._is_name_word = np.flatnonzero(is_name_word).tolist(), is_name_word.tolist()
        self._tags, self._groups, self._touches = (
            column.tolist() for column in (tokens.tag, classes.group, tokens.touches_previous)
        )
        self._is_given_name, self._is_nationality = (
            classes.is_given_name.tolist(),
            classes.is_nationality.tolist(),
        )
        is_common = (tokens.tag != Tag.UNKNOWN) & ~tokens.has(Trait.PROPER) & ~classes.is_given_name
        self._is_common = (is_common | (classes.group != Group.NONE) & ~classes.is_given_name).tolist()
        self._is_title = (classes.is_person & ~classes.is_given_name).tolist()

    def names(self) -> Iterator[tuple[int, int]]:
        end = 0
        for first in self._firsts:
            if first >= end:
                end = self._run_end(first)
                while end - first < LONGEST_NAME and (following := self._after_connector(first, end)):
                    end = self._run_end(following)
                yield from self._split(first, end)

    def _run_end(self, token: int) -> int:
        """Return the end of capitalised words that nothing but hyphens, particles and the like divide."""
        words, is_name_word = self._words, self._is_name_word
        while True:
            token += 1
            word = words[token]
            if is_name_word[token]:
                continue
            if word == words[token + 2] == "-" and self._tags[token + 1] == Tag.PREPOSITION:
                if not is_name_word[token + 3]:
                    return token
                token += 3  # Stoke-on-Trent
            elif word in ("-", "‐", "–") and self._touches[token] and self._touches[token + 1]:
                two_nationalities = self._is_nationality[token - 1] and self._is_nationality[token + 1]
                is_syllable = (
                    self._tags[token + 1] in (Tag.UNKNOWN, Tag.NUMBER) and len(words[token + 1]) <= 4
                )
                is_divided = (word == "–" or two_nationalities) and self._groups[token + 2] not in _THINGS
                if is_divided or not (is_name_word[token + 1] or is_syllable):
                    return token
                token += 1
            elif word in _PARTICLES or word == "&":
                following = token + 1 + (words[token + 1] in _PARTICLES or words[token + 1] == "-")
                if not is_name_word[following]:
                    return token
                token = following
            elif word in (",", ".", "/") and self._is_inner_mark(token):
                token += 1
            elif self._tags[token] == self._tags[token + 2] == Tag.QUOTE:
                goes_on = is_name_word[token + 3] or words[token + 3] in _PARTICLES
                if not (goes_on and self._tokens.capital[token + 1] and self._is_given_name[token - 1]):
                    return token
                token += 2  # Charles "Buddy" Rogers
            else:
                counts_things = self._tags[token + 1] > Tag.ADVERB and words[token + 1].endswith(("s", "le"))
                is_number = word.isdigit() and len(word) <= 4 and not self._taken[token]
                is_number = is_number and words[token + 1] not in ("-", "–", "%")
                return token + 1 if is_number and not counts_things else token  # Apollo 11

    def _is_inner_mark(self, token: int) -> bool:
        """As in "Acme, Inc.", "CP/M", "OS/2" and "Startup.com", but not in "US/UK"."""
        if self._words[token] == ",":
            return self._words[token + 1] in _SUFFIXES
        if not (self._touches[token] and self._touches[token + 1]):
            return False
        if self._words[token] == ".":
            return self._words[token + 1] in ("com", "org", "net")
        sides = self._phrase(token - 1, token), self._phrase(token + 1, token + 2)
        are_letters = all(side == side.upper() and side.isalnum() and len(side) <= 3 for side in sides)
        return are_letters and not any(s.lower() in countries() for s in sides)

    def _after_connector(self, first: int, end: int) -> int:
        """Return the word with which a name goes on after "of", "and" or the like, or 0 if it has ended."""
        word, last = self._words[end], end - 1
        following = end + 1 + (self._words[end + 1] == "the" and word != "the")
        if not self._is_name_word[following] or word == ",":
            return 0
        run_end = self._run_end(following)
        is_thing, goes_on_to_thing = self._groups[last] in _THINGS, self._groups[run_end - 1] in _THINGS
        is_lone_given_name = end - first == 1 and self._is_given_name[first]
        if word == "of":
            is_lone_given_name |= (
                end - first == 2 and self._words[first] in _SAINT and self._is_given_name[last]
            )
            is_surname = end - first == 2 and self._is_given_name[first] and not is_thing
            joins = is_lone_given_name or (self._is_common[last] and not (self._is_title[last] or is_surname))
            joins &= self._words[last] not in _COMPANY_FORMS
        elif word in ("for", "on"):
            joins = is_thing and self._is_common[following] and self._groups[last] != Group.PLACE
        elif word == "the":
            joins = not self._is_common[last] and self._is_common[following] and run_end == following + 1
        elif word == "and":
            both_common = self._is_common[last] and self._is_common[following] and following == end + 1
            has_of = "of" in self._words[first:end] or "for" in self._words[first:end]
            joins = both_common and not is_thing and not self._is_title[last] and has_of != goes_on_to_thing
            # "Trinidad and Tobago", also at the end of "the Bank of Trinidad and Tobago"
            joins |= any(self._phrase(start, run_end).lower() in countries() for start in (first, last))
        elif self._tags[end] == Tag.POSSESSIVE:
            joins = goes_on_to_thing and (
                self._words[first] in _SAINT or self._is_common[first:end] == [True]
            )
        else:
            joins = False
        return following if joins else 0

    def _split(self, first: int, end: int) -> Iterator[tuple[int, int]]:
        """Take titles, and the nationality of a person, out of a run."""
        is_thing = self._groups[end - 1] in _THINGS and not self._is_given_name[end - 2]
        if is_thing or (end - first == 1 and not self._is_title[first]):
            yield first, end
            return
        while end - first > 2 and self._is_honoured(first, end):
            end -= 1
        titles = [
            token
            for token in range(first, end)
            if self._is_title[token] and self._is_a_title(token, first, end)
        ]
        if titles:
            start = titles[0]
            while start > first and (self._words[start - 1] in _TITLE_WORDS or self._words[start - 1] == "-"):
                start -= 1
            if start > first:
                yield first, start
            # "Queen Victoria" is no Victoria.
            is_short = end - titles[-1] == 2 or (
                end - titles[-1] == 3 and set(self._words[end - 1]) <= set("ivx")
            )
            is_short &= self._groups[titles[-1]] != Group.KIN
            if titles[-1] + 1 < end:
                yield titles[-1] if is_short else titles[-1] + 1, end
            return
        for middle in (first + 1, first + 2):
            if (
                middle < end - 1
                and (self._is_given_name[middle] or not any(self._is_common[middle:end]))
                and self._phrase(first, middle) in nationalities()
            ):
                yield first, middle
                first = middle
        yield first, end

    def _is_honoured(self, first: int, end: int) -> bool:
        """Tell "Ada Quill OBE" from "Ada Quill III" and "Acme Tools LLC"."""
        word = self._phrase(end - 1, end)
        is_personal = any(self._is_given_name[first : end - 2]) and word.lower() not in _SUFFIXES
        return is_personal and word.isupper() and word.isalpha() and len(set(word) - set("IVX")) > 1

    def _is_a_title(self, token: int, first: int, end: int) -> bool:
        """Tell a title from a surname such as King, and from a word of a name such as General Electric."""
        if "of" in self._words[first:token] or (token > first and self._is_given_name[token - 1]):
            return False
        if self._words[token + 1] in _SUFFIXES:
            return False
        if token == end - 1:
            is_office = self._words[end] == "of" or token == first or self._words[token - 1] in _TITLE_WORDS
            return not self._words[token].endswith("s") and (is_office or self._is_nationality[token - 1])
        following = token + 1
        return (
            self._is_title[following]
            or not self._is_common[following]
            or self._words[following] in _TITLE_WORDS
        )

    def _phrase(self, first: int, end: int) -> str:
        return self._tokens.phrase(first, end)


def looks_personal(tokens: Tokens, classes: WordClasses, first: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Mark the names that a given name, an initial or a title shows to be a person's."""
    is_initial = tokens.has(Trait.ABBREVIATION) & (tokens.end - tokens.start == 2)
    opens_as_person = classes.is_given_name[first] | (is_initial | classes.is_person & tokens.capital)[
        first
    ] & (end - first > 1)
    titled = tokens.has(Trait.TITLE)[first - 1] | (classes.is_person & tokens.capital)[first - 1]
    is_thing = one_of(classes.group[end - 1], _THINGS) & ~(classes.is_given_name[first] & (end - first == 2))
    is_thing |= classes.group[end - 1] == Group.ORGANISATION
    return (opens_as_person | titled) & ~is_thing & (tokens.tag[first - 1] != Tag.QUOTE)
