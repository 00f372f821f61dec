"""The readings of the training text, as bootstrapping sees them."""

from typing import NamedTuple

import numpy as np

from ....kb.packing import pack, unpack
from ...clauses.assertion import asserted
from ...clauses.structure import structure
from ...learning.calibration import sigmoid
from ...reading.analysis import suitability
from ...reading.candidates import plausible, role_fit, select
from ...reading.relations import LearnedRelation
from ...reading.signs import describe_signs, english_logits
from ...reading.training.corpus import Corpus, LabelledBatch
from .features import argument_heads, describe_readings
from .scorer import SeedScorer, could_state


class Rows(NamedTuple):
    """Each array has an item for each reading."""

    relation: np.ndarray
    names: np.ndarray  # (readings, 2): hashes of the subject and the object
    heads: np.ndarray  # the same for their head words
    signs: np.ndarray
    features: np.ndarray
    suitability: np.ndarray
    weight: np.ndarray  # how many readings it stands for
    is_seed: np.ndarray
    verdict: np.ndarray  # 1, -1, or 0 for none


def rows_of(
    corpus: Corpus,
    labelled: LabelledBatch,
    relations: tuple[LearnedRelation, ...],
    more_seeds: np.ndarray,
    room: int,
    random: np.random.Generator,
) -> Rows:
    """`more_seeds` holds pairs and labels, packed. Beyond `room` readings, the hopeless ones are sampled."""
    batch, mentions, links, labels = labelled
    shape, fit = structure(*labelled.text), role_fit(mentions, relations)
    usable = asserted(mentions, links) & ~shape.are_listed & ~shape.through_another
    denied, approved = pack(*corpus.denied(labelled)), pack(*corpus.approved(labelled))
    seeds = np.append(pack(*labels.matched.T), more_seeds)
    known = np.concatenate([denied, approved, seeds[usable[unpack(seeds)[0]]]])
    # The store vouches for the bounds of a seed's names. Of other rival spans the best stands for all.
    usable &= mentions.preferred[links.left] & mentions.preferred[links.right]
    suited = pack(*plausible(fit, links, relations, SeedScorer.least_fit, np.flatnonzero(usable)))
    codes = np.union1d(known, suited)
    is_hopeful = np.isin(codes, known) | could_state(labelled.text, relations, *unpack(codes))
    share = np.where(is_hopeful, 1, min(1, room / max(1, (~is_hopeful).sum())))
    drawn = random.random(len(codes)) < share
    codes, earlier_share = codes[drawn], share[drawn]
    signs, share = describe_signs(*labelled.text, relations, *unpack(codes)), np.ones(len(codes))
    if len(codes) > room:
        hope = sigmoid(english_logits(signs)) / earlier_share
        share = np.where(np.isin(codes, known), 1, (hope * room / hope.sum()).clip(max=1))
    kept = random.random(len(codes)) < share
    codes, (pair, label) = codes[kept], unpack(codes[kept])
    candidates = select(links, fit, pair, label, np.full(len(pair), np.inf))
    sides = np.column_stack([candidates.subject, candidates.object])
    return Rows(
        label // 2,
        batch.span_keys(mentions.spans.first, mentions.spans.end)[mentions.full][sides],
        argument_heads(labelled.text, pair, label),
        signs[kept],
        describe_readings(labelled.text, pair, label),
        suitability(mentions, candidates) * mentions.specificity[sides].prod(axis=1),
        1 / (earlier_share * share)[kept],
        np.isin(codes, seeds),
        np.isin(codes, approved).astype(np.int8) - np.isin(codes, denied),
    )
