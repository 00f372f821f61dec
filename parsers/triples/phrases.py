"""The wordings of a verb phrase, from the exact one to single words, and those that a relation lists."""

import re
from functools import lru_cache
from typing import NamedTuple

from ...kb.ontology import Relation
from ..text.lexicon import Tag, describe
from ..text.wordings import ROOT_LETTERS, wordings
from .morphology import analyse

_BETWEEN = re.compile(r"\{(subject|object)\} ([^{}]+) \{(?:subject|object)\}")
_COPULAS = ("be", "become", "remain")
_SHORTEST_ACRONYM = 3


class VerbWording(NamedTuple):
    """Of "is the chief executive of": "be chief executive of", "~ executive of", and "~ chief of" too."""

    exact: str
    loose: str  # the main verb unless it is a copula, the last content word, and what follows that
    words: tuple[str, ...]  # the loose wordings that it would have with each content word alone
    has_further_nouns: bool  # which the loose wording leaves out, and which may change what its noun means


@lru_cache(maxsize=200_000)
def wording_of(verb: str) -> VerbWording:
    roots = analyse(verb).roots
    content = [
        place for place, root in enumerate(roots) if describe(root).tag > Tag.ADVERB and root not in _COPULAS
    ]
    if not content:
        return VerbWording(" ".join(roots), " ".join(("~", *roots)), (), False)
    head, ending = roots[content[-1]], roots[content[-1] + 1 :]
    lead = roots[:1] if content[-1] and roots[0] not in _COPULAS else ()
    words = [roots[place] for place in content]
    if len(words) >= _SHORTEST_ACRONYM:
        words.append("".join(word[0] for word in words[-_SHORTEST_ACRONYM:]))
    return VerbWording(
        " ".join(roots),
        " ".join(("~", *lead, head, *ending)),
        tuple(" ".join(("~", word, *ending)) for word in words),
        _is_noun(head)
        and len(content) > 1
        and content[-2] == content[-1] - 1
        and _is_noun(roots[content[-2]]),
    )


def _is_noun(root: str) -> bool:
    return describe(root).tag >= Tag.NOUN_OR_VERB


def cues_of(text: str) -> frozenset[str]:
    """Return the first letters of a text's content words, which "location" shares with "located"."""
    roots = analyse(re.sub(r"\{\w+\}|\W+", " ", text)).roots
    return frozenset(root[:ROOT_LETTERS] for root in roots if describe(root).tag > Tag.ADVERB)


def lexicon_of(relation: Relation) -> list[tuple[str, bool]]:
    """Return the verb phrases in a relation's wordings, each with whether the object comes first."""
    found = filter(None, map(_BETWEEN.search, wordings(relation)))
    return [
        (match[2], match[1] == "object")
        for match in found
        if analyse(match[2]).roots not in ((), ("be",), ("and",))
    ]


def without_apposition(verb: str) -> str:
    """In "was born in the city" and "wrote the book", the last noun belongs to the object."""
    before, article, after = verb.rpartition(" the ")
    ends_in_noun = bool(article) and describe(after.split()[-1]).tag > Tag.ADVERB
    return before if ends_in_noun and analyse(before).roots != ("be",) else verb
