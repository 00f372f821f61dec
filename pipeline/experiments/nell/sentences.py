"""Label triples with the beliefs that they can refer to, as the paper does."""

import hashlib
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from ....parsers.triples.formalism import Statement
from ....parsers.triples.scoring import Triple
from ....parsers.triples.terms import Predicate, Terms
from ....parsers.triples.words import time_of
from .data import NellData

_CONFIDENT = np.float32(0.999)
_TEST_SHARE = 0.2


class Sentence(NamedTuple):
    triple: Triple
    gold: tuple[Statement, ...]  # any of these is right

    @property
    def text(self) -> str:
        return " ".join(self.triple)


class Split(NamedTuple):
    train: list[Sentence]
    test: list[Sentence]


def in_kb_sentences(data: NellData, *, present_only: bool) -> list[Sentence]:
    sentences = (
        Sentence(
            triple, tuple(form for form in referred_beliefs(data, triple) if _is_confident(data.terms, form))
        )
        for triple in sorted(data.triples)
        if not present_only or time_of(triple[1]) == "present"
    )
    return list({sentence.text: sentence for sentence in sentences if sentence.gold}.values())


def referred_beliefs(data: NellData, triple: Triple) -> list[Statement]:
    terms = data.terms
    return [
        Statement(predicate, first, second, time_of(triple[1]))
        for first in terms.referents(triple[0])
        for second in terms.referents(triple[2])
        for predicate in terms.believed(terms.number(first), terms.number(second))
        if predicate in data.mapped(triple)
    ]


def triple_key(triple: Triple) -> str:
    return hashlib.sha256("\t".join(triple).encode()).hexdigest()[:16]


def split(sentences: Sequence[Sentence], seed: int, test_share: float = _TEST_SHARE) -> Split:
    shuffled, cut = Random(seed).sample(sentences, len(sentences)), round(len(sentences) * test_share)
    return Split(shuffled[cut:], shuffled[:cut])


def describe_set(sentences: Sequence[Sentence]) -> dict[str, float]:
    forms = [form for sentence in sentences for form in sentence.gold]
    return {
        "sentences": len(sentences),
        "relations": len({Predicate.of(form.predicate).relation for form in forms}),
        "concepts": len({term for form in forms for term in form[1:3]}),
    }


def _is_confident(terms: Terms, form: Statement) -> bool:
    snapshot, pair = terms.snapshot, sorted(map(terms.number, form[1:3]))
    relation = snapshot.ontology.relation_numbers[Predicate.of(form.predicate).relation]
    codes = [pair[0] << 32 | pair[1], pair[1] << 32 | pair[0]]
    rows = [row for code in codes for row in range(*snapshot.pairs.searchsorted([code, code + 1]))]
    return any(
        snapshot.beliefs[row, 1] == relation and snapshot.confidences[row] >= _CONFIDENT for row in rows
    )
