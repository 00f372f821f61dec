"""Split a verb phrase into its roots and its tense."""

from functools import lru_cache
from typing import NamedTuple

from ..interface import Time
from ..text.lexicon import Tag, dictionary
from ..text.negation import CONDITIONS, DENIALS, MODALS, NEGATIONS, WEAK_MODALS, WISHES, usual_spelling

_AUXILIARIES: dict[str, tuple[str, Time | None]] = {
    **dict.fromkeys(("am", "is", "are", "'s", "'re"), ("be", "present")),
    **dict.fromkeys(("was", "were"), ("be", "past")),
    **dict.fromkeys(("be", "been", "being"), ("be", None)),
    **dict.fromkeys(("has", "have"), ("have", "present")),
    **dict.fromkeys(("do", "does"), ("do", "present")),
    **dict.fromkeys(("will", "shall", "'ll"), ("will", "future")),
    "had": ("have", "past"),
    "did": ("do", "past"),
}
_WITHHOLDING = frozenset(f"no {NEGATIONS} {MODALS} {WEAK_MODALS} {CONDITIONS} {DENIALS}".split())
_WISHES = frozenset(WISHES.split())
_FILLERS = frozenset(("a", "an", "the", "also", "now", "just", "still", "already", "then"))


class Verb(NamedTuple):
    roots: tuple[str, ...]  # without articles, adverbs, and the auxiliaries that only mark tense
    time: Time | None  # None for a phrase with no tense, such as the lemmatised "be locate in"
    asserted: bool


@lru_cache(maxsize=200_000)
def analyse(phrase: str) -> Verb:
    phrase, known = phrase.lower(), dictionary()[0]
    words = [
        word for word in phrase.split() if word not in _FILLERS and not _is_adverb(word)
    ] or phrase.split()
    if not words:
        return Verb((), None, False)
    roots = [_root(word) for word in words]
    tags = [known.get(word, (Tag.UNKNOWN, word))[0] for word in words]
    while len(roots) > 1 and (
        roots[0] == "will" or (roots[0] in ("have", "do") and (tags[1] == Tag.PAST or roots[1] == "be"))
    ):
        if roots[0] == "have" and words[0] == phrase.split()[0]:
            words[0] = "had"  # the perfect looks back
        roots, tags = roots[1:], tags[1:]
    return Verb(tuple(roots), _tense(words[0]), _is_asserted(phrase))


def opens_with_verb(phrase: str) -> bool:
    word = phrase.lower().partition(" ")[0]
    return word in _AUXILIARIES or word in dictionary()[2]


def _is_asserted(phrase: str) -> bool:
    """A wish withholds only a verb that it governs: "plans to buy", but not "planned"."""
    words = [usual_spelling(word.strip(",;")) for word in phrase.split()]
    is_wish = not _WISHES.isdisjoint(words[:-1]) and "to" in words[:-1]
    return _WITHHOLDING.isdisjoint(words) and not is_wish and "?" not in phrase


def _is_adverb(word: str) -> bool:
    return word.endswith("ly") and dictionary()[0].get(word, (Tag.UNKNOWN,))[0] == Tag.ADVERB


def _root(word: str) -> str:
    return (
        _AUXILIARIES[word][0]
        if word in _AUXILIARIES
        else dictionary()[2].get(word) or dictionary()[0].get(word, (None, word))[1]
    )


def _tense(word: str) -> Time | None:
    if word in _AUXILIARIES:
        return _AUXILIARIES[word][1]
    tag = dictionary()[0].get(word, (Tag.PAST if word.endswith("ed") else Tag.UNKNOWN,))[0]
    return "past" if tag == Tag.PAST else None if tag == Tag.GERUND else "present"
