"""Calibrate the two readers together, on a part of the training text that the encoder has not seen."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...clauses.links import find_links
from ...interface import Prior, Quality
from ...learning.calibration import Calibration
from ...reading.analysis import Prepared
from ...reading.training.calibrating import calibrate
from ...reading.training.corpus import Corpus, LabelledBatch
from ...reading.training.quality import judge_relations
from ..model import ProseModel
from .cascade import TOGETHER, Cascade, promising
from .model import EncoderModel

_log = logging.getLogger(__name__)

_MOST_SENTENCES = 3_000
_ENOUGH_FACTS = 5


class HeldOut(NamedTuple):
    text: Prepared
    sentences: np.ndarray  # marks those that the encoder is to read


def is_held_out(number: int, labelled: LabelledBatch) -> np.ndarray:
    """Mark half a fold. The fast reader's members that judge it never saw it either."""
    return (labelled.batch.folds == 0) & (number % 2 == 0)


def held_out_part(
    corpus: Corpus, fast: ProseModel, labelled: Sequence[LabelledBatch], passages: bool
) -> list[HeldOut]:
    part, room = [], _MOST_SENTENCES
    for number, one in enumerate(labelled):
        if room > 0 and number % 2 == 0:
            chosen = is_held_out(number, one) & promising(fast, one.text, corpus.knowledge, passages=passages)
            part.append(HeldOut(one.text, chosen))
            room -= chosen.sum()
    return part


def calibrated(cascade: Cascade, corpus: Corpus, held_out: Sequence[HeldOut]) -> EncoderModel:
    _log.info("Calibrating the encoder")
    fast = cascade.fast
    read = [_labelled(corpus, cascade.read_again(*one, corpus.knowledge, Prior())) for one in held_out]
    calibration = fast.calibration and _recalibrate(fast.calibration, cascade, corpus, held_out, read)
    judged = judge_relations(corpus, read, cascade, calibration)
    quality = {relation: _surer(judged[relation], of_fast) for relation, of_fast in fast.quality.items()}
    return EncoderModel(cascade, calibration, quality)


def _recalibrate(
    start: Calibration,
    cascade: Cascade,
    corpus: Corpus,
    held_out: Sequence[HeldOut],
    read: Sequence[LabelledBatch],
) -> Calibration:
    """Fit both readers on the held-out part, and add the difference to the fast one's calibration on all.

    The part is small, but whatever is odd about it moves both fits alike.
    """
    alone = []
    for ((batch, mentions, _), _), again in zip(held_out, read, strict=True):
        assert again.batch.opinion
        links = find_links(batch, mentions, among=again.batch.opinion.covered)
        alone.append(_labelled(corpus, Prepared(batch, mentions, links)))
    with_encoder = calibrate(corpus, read, cascade, start)
    without = calibrate(corpus, alone, cascade.fast.scorer, start)
    weights = start.weights + with_encoder.weights - without.weights
    # A bias that was fitted on lone sentences is too modest on running text. One fitted on passages is not.
    if not cascade.encoder.reads_passages:
        weights[-1] += TOGETHER
    return replace(start, weights=weights)


def _labelled(corpus: Corpus, text: Prepared) -> LabelledBatch:
    return LabelledBatch(*text, corpus.labeller.pairs(*text))


def _surer(own: Quality, of_fast: Quality) -> Quality:
    """The held-out part is small, so it speaks only for the relations that it shows often enough."""
    if own.facts < _ENOUGH_FACTS:
        return of_fast
    return own._replace(facts=max(own.facts, of_fast.facts))
