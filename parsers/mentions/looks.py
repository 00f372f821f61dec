"""Correct the kinds of a name by what the text calls the thing: "it", "the company", "the novel".

The network misses these signs in a small corpus, and learns them wrongly where a stored film has the name of
a novel.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..text.arrays import marked
from ..text.lexicon import Tag
from ..text.word_classes import Group
from .batch import Batch
from .finder import Mentions
from .kinds import Kinds
from .spans import Kind

_DESCRIBED_ODDS = 8.0
_OTHER_WORK = 0.02
_USUAL_SHARE, _LEAST_DESCRIBED = 0.5, 10


@dataclass(frozen=True, eq=False)
class Looks:
    """How the corpus speaks of the stored names of each kind. Each array has an item for each kind."""

    is_personal: np.ndarray  # most look like people's
    work_class: np.ndarray  # the class of noun that describes most, if they are works; else 0

    @classmethod
    def learn(
        cls, found: Sequence[tuple[Batch, Mentions]], stored: sparse.csr_array, kinds: Kinds
    ) -> "Looks":
        """`stored` is (name keys, kinds)."""
        columns = []
        for batch, mentions in found:
            noun, named = _describing_noun(batch, mentions), mentions.preferred & (mentions.key >= 0)
            rows = [
                mentions.key,
                mentions.is_person,
                batch.classes.noun_class[noun],
                _work_class(batch, noun),
            ]
            columns.append(np.stack(rows)[:, named])
        key, is_person, noun_class, work_class = np.hstack(columns)

        def count(marks: np.ndarray) -> np.ndarray:
            return (
                stored[key[marks]].sum(axis=0) @ kinds.likeness_powers[4]
            )  # small kinds borrow from their like

        is_personal, described = count(is_person == 1) > count(is_person == 0), count(noun_class != 0)
        usual = np.zeros(len(is_personal), np.int64)
        for one in np.unique(work_class[work_class != 0]).tolist():
            usual[count(work_class == one) >= (_USUAL_SHARE * described).clip(_LEAST_DESCRIBED)] = one
        return cls(is_personal, usual)

    def heed(
        self, batch: Batch, mentions: Mentions, owner: np.ndarray, chances: np.ndarray, kinds: Kinds
    ) -> np.ndarray:
        """`chances` is (names, kinds), and `owner` gives each mention's row in it."""
        tokens, spans, noun = batch.tokens, mentions.spans, _describing_noun(batch, mentions)
        odds = np.ones_like(chances)
        is_neuter = (spans.kind == Kind.PRONOUN) & ~tokens.among("he him his she her")[spans.first]
        # "The Thrashers moved", but "the Quill family".
        is_head = ~mentions.graph.modifies(mentions.node)
        has_article = (
            tokens.among("the")[spans.first - 1] & is_head & (tokens.tag[spans.end] != Tag.POSSESSIVE)
        )
        has_article &= (
            mentions.preferred & tokens.capital[spans.first] & ~batch.classes.is_person[spans.first]
        )
        odds[owner[(is_neuter | has_article) & ~mentions.is_person]] = np.where(
            self.is_personal, 1 / _DESCRIBED_ODDS, 1
        )
        described = np.flatnonzero(noun)
        row, kind = np.nonzero(tokens.stem[noun[described], None] == kinds.nouns)
        odds[owner[described[row]], kind] = _DESCRIBED_ODDS
        none = 1 - chances.sum(axis=1, keepdims=True)
        weighed = chances * odds
        weighed /= weighed.sum(axis=1, keepdims=True) + none
        return weighed * _of_no_other_work(batch, noun, owner, self.work_class)


def _of_no_other_work(batch: Batch, noun: np.ndarray, owner: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Return (names, kinds): near 0 for a kind of film, if a name is called a novel and never a film."""
    work_class = _work_class(batch, noun)
    works, is_alike = np.flatnonzero(work_class), np.zeros((owner.max(initial=-1) + 1, len(usual)), bool)
    np.logical_or.at(is_alike, owner[works], work_class[works, None] == usual)
    is_work = marked(owner[works], len(is_alike))
    return np.where(is_work[:, None] & ~is_alike & (usual != 0), _OTHER_WORK, 1)


def _describing_noun(batch: Batch, mentions: Mentions) -> np.ndarray:
    """Return for each mention the token "firm" in "Acme, a firm" or "the firm", or 0."""
    spans, description = mentions.spans, mentions.description
    noun = np.where((spans.kind == Kind.PRONOUN) & (spans.end - spans.first > 1), spans.end - 1, description)
    return np.where(batch.tokens.capital[noun], 0, noun)


def _work_class(batch: Batch, noun: np.ndarray) -> np.ndarray:
    return np.where(batch.classes.group[noun] == Group.WORK, batch.classes.noun_class[noun], 0)
