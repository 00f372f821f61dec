"""The words that a relation's label and phrases lead one to expect in a sentence that states it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..learning.lookup import Lookup
from ..phrases.graph import step_code
from ..text.lexicon import Tag, describe
from ..text.senses import senses_of
from .relations import LearnedRelation

KINDRED, OWN = 1, 2

# Beside another word, these say what an argument is, and not how it is linked.
_EMPTY_WORDS = frozenset(["date", "day", "year", "time", "place", "location", "site", "name", "number"])
_WORD = re.compile(r"\{subject\}|\{object\}|[^\W\d]+")


class _Cue(NamedTuple):
    key: int
    strength: int
    label_words: int


class Cues:
    def __init__(self, relations: tuple[LearnedRelation, ...]) -> None:
        found = [sorted(_cues(relation), key=lambda cue: abs(cue.strength)) for relation in relations]
        # Hashes of stems, roots and noun classes, and of the steps of prepositions.
        keys = np.array(sorted({cue.key for cues in found for cue in cues}), np.int64)
        self.lookup = Lookup(keys)
        # KINDRED or OWN, negative if the word's first party is the object. The last row is for no cue.
        self.strengths = np.zeros((len(keys) + 1, len(relations)), np.int8)
        # A bit for each word of the label that a cue stands for.
        self.label_words = np.zeros(self.strengths.shape, np.uint8)
        for number, cues in enumerate(found):
            for key, strength, label_words in cues:
                self.strengths[row := keys.searchsorted(key), number] = strength
                self.label_words[row, number] |= label_words
        self.whole_labels = np.bitwise_or.reduce(self.label_words, axis=0)
        self.directions = np.array([relation.direction for relation in relations])
        self.kind_nouns = np.array([[describe(noun).stem for noun in one.kinds] for one in relations])

    def __call__(self, relation: np.ndarray, *rows: np.ndarray) -> np.ndarray:
        """Return the strongest cue among some forms of a word, given by `lookup`. Arrays are broadcast."""
        best = np.zeros(1, np.int8)
        for row in rows:
            strength = self.strengths.take(row * self.strengths.shape[1] + relation)
            best = np.where(np.abs(strength) > np.abs(best), strength, best)
        return best


cues_of = lru_cache(maxsize=4)(Cues)


def _cues(relation: LearnedRelation) -> Iterator[_Cue]:
    whole_label = 0
    for number, phrase in enumerate(relation.phrases):
        words = _WORD.findall(phrase.lower())
        content = {word for word in words if describe(word).tag > Tag.ADVERB and word[0] != "{"}
        # "City" in "X is a city in Y" is no cue. A label has no such padding.
        telling = (
            content - _EMPTY_WORDS - set(relation.kinds) if number else content - _EMPTY_WORDS or content
        )
        bits = dict.fromkeys(telling, whole_label) if number else _label_bits(words, telling)
        whole_label = whole_label or sum(set(bits.values()))
        for place, word in enumerate(words):
            described = describe(word)
            if described.tag == Tag.PREPOSITION:
                yield _Cue(step_code(word, to_governor=False), OWN, 0)
            elif word in telling:
                sign = 1 if _first_party(words, place) == "{subject}" else -1
                for sense, own_side in senses_of(word):
                    for key, side in sense.sides.items():
                        yield _Cue(key, KINDRED * (sign if side == own_side else -sign), bits[word])
                yield _Cue(described.stem, sign * OWN, bits[word])
                if described.tag != Tag.ADJECTIVE:  # "astronomical" does not lead one to expect "astronomer"
                    yield _Cue(described.root, sign * OWN, bits[word])


def _label_bits(words: list[str], telling: set[str]) -> dict[str, int]:
    """Give each telling word a bit of a byte. The two of "employee or member" share one."""
    bits: dict[str, int] = {}
    for place, word in enumerate(words):
        if word in telling and word not in bits:
            fresh = 1 << min(len(set(bits.values())), 7)
            bits[word] = bits.get(words[place - 2], fresh) if words[place - 1] == "or" else fresh
    return bits


def _first_party(words: list[str], place: int) -> str:
    """Return the slot that does or is what a word says: the owner, in "owned by" or in "owner of"."""
    slots = [word for word in words if word[0] == "{"] or [""]
    word, later = words[place], [one for one in words[place + 1 :] if describe(one).tag == Tag.PREPOSITION]
    if later:
        is_fronted = slots[0] not in words[:place]  # "the owner of X is Y"
        return slots[-1] if later[0] == "by" or is_fronted else slots[0]
    tag = describe(word).tag
    is_verb = tag in (Tag.PAST, Tag.VERB) or (tag == Tag.NOUN_OR_VERB and word.endswith("s"))
    return slots[0] if is_verb else slots[-1]
