"""The chance that each pair of the training text states each relation, given what the store says of it.

The fast reader's opinion, out of fold, is the prior. So a true statement that the store lacks is not taught
as false, nor a chance match as true.
"""

from typing import NamedTuple

import numpy as np

from ....kb.packing import pack, unpack
from ...clauses.assertion import asserted
from ...clauses.structure import structure
from ...interface import Prior
from ...learning.calibration import sigmoid
from ...learning.lookup import Lookup
from ...reading.analysis import analyse, confidences
from ...reading.candidates import plausible, role_fit
from ...reading.store_check import given_silence
from ...reading.training.corpus import Corpus, LabelledBatch
from ...text.hashing import mix
from ..model import ProseModel

UNLABELLED_WEIGHT = 0.25  # of every reading that has no target of its own, and so counts as not stated

_LEAST_FIT = 0.03
_UNKNOWN_WORDING = (
    0.05  # the chance that words state a believed fact, where the fast reader knows none of them
)
_LEAST_IN_BAG = 0.2
_SURE_GUESS = 0.3


class PairTargets(NamedTuple):
    """Each array has an item for each reading with a target of its own."""

    row: np.ndarray
    relation: np.ndarray
    chance: np.ndarray
    weight: np.ndarray

    def of_rows(self, rows: np.ndarray) -> "PairTargets":
        """Keep those of some sorted rows, and number the rows anew."""
        kept = np.isin(self.row, rows)
        return PairTargets(rows.searchsorted(self.row[kept]), *(column[kept] for column in self[1:]))


def pair_targets(
    corpus: Corpus, fast: ProseModel, labelled: LabelledBatch, random: np.random.Generator
) -> tuple[np.ndarray, PairTargets]:
    """Return the ordered pairs to learn from, numbered as in `PairPlaces.of`, and their targets."""
    _, mentions, links, labels = labelled
    relations = fast.scorer.relations
    suited = pack(*plausible(role_fit(mentions, relations), links, relations, _LEAST_FIT))
    denied = pack(*corpus.denied(labelled))
    codes = np.unique(np.concatenate([suited, denied, *([pack(*labels.matched.T)] * corpus.is_source)]))
    pair, label = unpack(codes)
    judge = _by_seeds if corpus.is_seeded else _by_source if corpus.is_source else _by_other_store
    chance, weight = judge(corpus, fast, labelled, pair, label)
    is_denied = np.isin(codes, denied)
    chance[is_denied], weight[is_denied] = 0, 1
    row, exact = (
        2 * pair + label % 2,
        np.sqrt(mentions.exactness[links.left] * mentions.exactness[links.right]),
    )
    # Pairs of doubtful spans are drawn less often.
    is_drawn = random.random(2 * len(links)) < np.repeat(exact, 2)
    is_drawn[row[is_denied | (corpus.is_source & (chance == 1))]] = True
    rows = np.flatnonzero(is_drawn & np.repeat(asserted(mentions, links), 2))
    is_telling = (chance > 0.01) | (weight != UNLABELLED_WEIGHT)
    columns = (row, label // 2, chance.astype(np.float32), weight.astype(np.float32))
    return rows, PairTargets(*(column[is_telling] for column in columns)).of_rows(rows)


def _by_source(
    corpus: Corpus, fast: ProseModel, labelled: LabelledBatch, pair: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The store was drawn from this text, so a match is stated, in one of its sentences at least."""
    _, mentions, links, labels = labelled
    assert fast.calibration
    analysis = analyse(fast.scorer, labelled.text, corpus.knowledge, Prior())
    found = analysis.candidates
    prior = _at(
        pair,
        label,
        found.pair,
        found.label,
        confidences(fast.scorer, fast.calibration, labelled.text, analysis),
    )
    is_matched = labels.is_matched(pair, label)
    is_refuted = labels.covered[labels.sentences[pair], label // 2]
    is_refuted |= corpus.check(mentions, links, pair, label).is_checkable
    is_implied = mentions.graph.is_implied(links.paths.tokens[pair]).any(axis=1)
    _, bag = np.unique(pack(labels.bags[pair] + 1, label // 2), return_inverse=True)
    best = np.zeros(len(bag))
    np.maximum.at(best, bag, (prior + 0.01) * is_matched)
    in_bag = ((prior + 0.01) / best[bag].clip(0.01)).clip(_LEAST_IN_BAG, 1)
    # Where one sentence names both, it is that which states the fact, and not two that each name one.
    crosses = links.cross_sentences(pair)
    is_matched &= ~(crosses & (np.bincount(bag, is_matched & ~crosses)[bag] > 0))
    unlabelled = given_silence(prior, fast.calibration.shares[label // 2])
    cases = [is_matched, is_implied, is_refuted]
    return np.select(cases, [1, prior, 0], unlabelled), np.select(cases, [in_bag, 1, 1], UNLABELLED_WEIGHT)


def _by_seeds(
    corpus: Corpus, fast: ProseModel, labelled: LabelledBatch, pair: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The store says next to nothing, so it is the fast reader's surer readings that teach."""
    analysis = analyse(fast.scorer, labelled.text, corpus.knowledge, Prior())
    found = analysis.candidates
    chance = _at(
        pair, label, found.pair, found.label, confidences(fast.scorer, None, labelled.text, analysis)
    )
    approved = pack(*corpus.approved(labelled))
    chance[np.isin(pack(pair, label), approved)] = 1
    return chance, np.where(chance > _SURE_GUESS, 1, UNLABELLED_WEIGHT)


def _by_other_store(
    corpus: Corpus, fast: ProseModel, labelled: LabelledBatch, pair: np.ndarray, label: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The store agrees with many a sentence by chance, so a match only raises the odds."""
    batch, mentions, links, labels = labelled
    shape = structure(batch, mentions, links)
    prior = sigmoid(fast.scorer.logits(labelled.text, pair, label, corpus.knowledge, Prior()))
    is_checkable, by_chance = corpus.check(mentions, links, pair, label)
    is_matched, held = labels.is_matched(pair, label), fast.completeness[label // 2]
    stated = np.maximum(prior, _UNKNOWN_WORDING) * np.maximum(held, by_chance)
    if_matched = stated / (stated + (1 - prior) * by_chance)
    chance = np.select([is_matched, is_checkable], [if_matched, given_silence(prior, held)], prior)
    chance *= ~(shape.are_listed | shape.through_another)[pair]
    fit = role_fit(mentions, fast.scorer.relations)
    subject, object_ = links.arguments(pair, label % 2)
    suits = fit[subject, label // 2 * 2] * fit[object_, label // 2 * 2 + 1]
    return chance * np.where(is_matched, 1, np.minimum(1, 2 * suits)), np.where(
        chance > 0.01, 1, UNLABELLED_WEIGHT
    )


def _at(
    pair: np.ndarray, label: np.ndarray, known_pair: np.ndarray, known_label: np.ndarray, values: np.ndarray
) -> np.ndarray:
    """Return the values of some readings, and 0 for those that have none."""
    return np.append(values, 0)[Lookup(mix(known_pair, known_label))(mix(pair, label))]
