"""What a relation's own label and phrases say about the verbs that state it."""

import re

from ...kb.ontology import Relation
from ..text.lexicon import Tag, describe
from ..text.wordings import ROOT_LETTERS, wordings
from .morphology import analyse

_BETWEEN = re.compile(r"\{(subject|object)\} ([^{}]+) \{(?:subject|object)\}")


def lexicon_of(relation: Relation) -> list[tuple[str, bool]]:
    """Return the verb phrases in a relation's wordings, each with whether the object comes first."""
    found = filter(None, map(_BETWEEN.search, wordings(relation)))
    return [
        (match[2], match[1] == "object")
        for match in found
        if analyse(match[2]).roots not in ((), ("be",), ("and",))
    ]


def cues_of(relation: Relation) -> frozenset[str]:
    words = re.sub(r"\{\w+\}|\W+", " ", " ".join(wordings(relation)))
    return frozenset(root[:ROOT_LETTERS] for root in analyse(words).roots if describe(root).tag > Tag.ADVERB)


def telling_roots(verb: str) -> list[str]:
    """Return a verb phrase's content words, or if it has none, its last word."""
    roots = analyse(verb).roots
    return [root for root in roots if describe(root).tag > Tag.ADVERB] or list(roots[-1:])
