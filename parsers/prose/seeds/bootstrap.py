"""Fit the seed scorer in rounds. The sure readings of one round are weak seeds in the next."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...learning.calibration import sigmoid
from ...learning.lookup import best_alike, last_alike
from ...reading.relations import FEW_RELATIONS
from ...reading.signs import USUAL_WEIGHTS
from ...reading.training.corpus import Corpus, LabelledBatch
from ...text.hashing import mix
from .fitting import Seeds, from_seeds, from_verdicts
from .rows import Rows, rows_of
from .scorer import Customs, SeedScorer, SeedWeights

_log = logging.getLogger(__name__)

_ROUNDS = 3
_ROW_BUDGET = 400_000
_SURE = 0.55
_GUESS_WEIGHT = 0.1  # of a pair that an earlier round found, against a stored fact
_GUESSED_NAME = 0.5  # the same, in telling what a role's names end in
_CUSTOMARY, _COST = 0.4, 1.3  # the least share of its names that do so, and the weight of that custom


def train(
    corpus: Corpus,
    labelled: Sequence[LabelledBatch],
    random: np.random.Generator,
    more_seeds: Sequence[np.ndarray] = (),
) -> SeedScorer:
    """`more_seeds` holds, for each batch, the pairs and labels that a better reader is sure of, packed."""
    relations = corpus.learned_relations(labelled)
    room = _ROW_BUDGET // len(labelled)
    more_seeds = more_seeds or [np.zeros(0, np.int64)] * len(labelled)
    parts = [
        rows_of(corpus, one, relations, more, room, random)
        for one, more in zip(labelled, more_seeds, strict=True)
    ]
    rows, turned = _turned_by_seeds(Rows(*map(np.concatenate, zip(*parts, strict=True))), len(relations))
    weights, customs, found = bootstrap(rows, len(relations))
    learned = (
        replace(relation, examples=count, direction=-relation.direction if is_turned else relation.direction)
        for relation, count, is_turned in zip(relations, found, turned, strict=True)
    )
    return SeedScorer(tuple(learned), weights, customs)


def _turned_by_seeds(rows: Rows, relation_count: int) -> tuple[Rows, np.ndarray]:
    """A label such as "parent" can be meant either way round. Also return the relations that were turned."""
    columns = [list(USUAL_WEIGHTS).index(name) for name in ("right way", "wrong way")]
    ways = rows.signs[:, columns]
    turned = np.bincount(rows.relation, rows.is_seed * (ways[:, 1] - ways[:, 0]), relation_count) > 1
    signs = rows.signs.copy()
    signs[:, columns] = np.where(turned[rows.relation, None], ways[:, ::-1], ways)
    return rows._replace(signs=signs), turned


def bootstrap(rows: Rows, relation_count: int) -> tuple[SeedWeights, Customs, list[int]]:
    """Return the weights, and for each relation the number of facts that they rest on."""
    features, facts = rows.features, mix(*rows.names.T, rows.relation)
    weights = usual = SeedWeights.usual(relation_count)
    is_sure = np.zeros(len(facts), bool)
    customs = _customs(rows, is_sure, relation_count)
    # Among many relations too many guesses are wrong, so only the stored facts teach.
    rounds = _ROUNDS if relation_count <= FEW_RELATIONS else 1
    for number in range(rounds):
        _log.info("Bootstrapping: round %d of %d", number + 1, rounds)
        # A guess teaches only through its other sentences, or each round would just confirm the last.
        is_echo = np.isin(facts, facts[is_sure]) & ~is_sure
        seeded = np.flatnonzero((rows.is_seed | is_echo) & ~np.isin(facts, facts[rows.verdict != 0]))
        _, first, fact = np.unique(facts[seeded], return_index=True, return_inverse=True)
        seeds = Seeds(seeded, fact, np.where(rows.is_seed[seeded[first]], 1, _GUESS_WEIGHT))
        by_names = customs.logits(rows.relation, rows.heads)
        offset = usual.logits(rows.signs, features) + by_names
        weights = usual + from_seeds(rows, features, seeds, offset, relation_count)
        weights += from_verdicts(rows, features, weights.logits(rows.signs, features) + by_names)
        chances = sigmoid(weights.logits(rows.signs, features) + by_names) * rows.suitability
        is_sure = (
            (chances >= _SURE) & _is_best(mix(*rows.names.T), rows.relation, chances) & (rows.verdict >= 0)
        )
        customs = _customs(rows, is_sure, relation_count)
    distinct = np.unique(facts[is_sure | rows.is_seed], return_index=True)[1]
    counts = np.bincount(rows.relation[is_sure | rows.is_seed][distinct], minlength=relation_count)
    return weights, customs, counts.tolist()


def _is_best(pair: np.ndarray, relation: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """Relations exclude each other here: a pair is a guess for its likeliest alone."""
    return relation == relation[best_alike(last_alike(pair), chances)]


def _customs(rows: Rows, is_sure: np.ndarray, relation_count: int) -> Customs:
    """Count each name of a role once, a guess's for less."""
    heads, costs = np.zeros((relation_count, 2), np.int64), np.zeros((relation_count, 2))
    found = np.flatnonzero(is_sure | rows.is_seed)
    found = found[np.argsort(~rows.is_seed[found], kind="stable")]
    for side in range(2):
        distinct = found[np.unique(mix(rows.names[found, side], rows.relation[found]), return_index=True)[1]]
        relation, head = rows.relation[distinct], rows.heads[distinct, side]
        weight = np.where(rows.is_seed[distinct], 1, _GUESSED_NAME)
        _, alike = np.unique(mix(relation, head), return_inverse=True)
        shares = np.bincount(alike, weight)[alike] / (np.bincount(relation, weight)[relation] + 1)
        usual = (shares > _CUSTOMARY) & (head != 0)
        heads[relation[usual], side] = head[usual]
        costs[relation[usual], side] = -_COST * np.log(1 - shares[usual])
    return Customs(heads, costs)
