"""Train the fast reader again, on what the encoder reads in the training text."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....kb.packing import pack
from ...clauses.assertion import asserted
from ...learning.calibration import sigmoid
from ...mentions.spans import Kind
from ...mentions.typer import Typer
from ...reading.candidates import plausible, role_fit
from ...reading.training.calibrating import calibrate
from ...reading.training.corpus import Corpus, LabelledBatch
from ...reading.training.quality import judge_relations
from ...reading.wordings import wording_codes
from ..model import ProseModel
from ..network_scorer import NetworkScorer, Taught
from ..seeds import bootstrap
from ..seeds.scorer import SeedScorer
from ..wording_scorer import WordingScorer
from .cascade import Cascade, promising
from .opinion import EncoderOpinion

_log = logging.getLogger(__name__)

_BUDGET = 1_500_000  # tokens for the encoder to read
_SURE_KIND = _SURE_FACT = 0.5
_LEAST_FIT = 0.03


def distilled(
    cascade: Cascade, corpus: Corpus, labelled: Sequence[LabelledBatch], random: np.random.Generator
) -> ProseModel:
    """The encoder gives a kind to names that the store lacks, and a chance to pairs that it is silent on."""
    fast, room, kinds, taught = cascade.fast, _BUDGET, [], []
    for number, one in enumerate(labelled):
        _log.info("The encoder labels the text: %d%%", 100 * max(number / len(labelled), 1 - room / _BUDGET))
        sentences = promising(fast, one.text, corpus.knowledge, passages=cascade.encoder.reads_passages)
        opinion = cascade.encoder.opinion(one.text, sentences & (room > 0))
        room -= opinion.covered.sum()
        kinds.append(_kinds(opinion, one))
        taught.append(_pairs(opinion, one, fast))
    _log.info("Learning from the encoder")
    found = [(one.batch, one.mentions) for one in labelled]
    typer = Typer.train(
        found, fast.front.typer.kinds, corpus.knowledge, corpus.is_source or corpus.is_seeded, random, kinds
    )
    labelled = [
        one._replace(mentions=typer.type(one.batch, one.mentions, corpus.knowledge)) for one in labelled
    ]
    if isinstance(fast.scorer, SeedScorer):
        sure = [pack(pair, label)[chance > _SURE_FACT] for pair, label, chance in taught]
        scorer, calibration = bootstrap.train(corpus, labelled, random, sure), None
    elif isinstance(fast.scorer, WordingScorer):
        scorer, calibration = _with_wordings(fast.scorer, labelled, taught), None
    else:
        scorer = NetworkScorer.train(corpus, labelled, True, random, taught)
        calibration = calibrate(corpus, labelled, scorer)
    quality = judge_relations(corpus, labelled, scorer, calibration)
    return ProseModel(replace(fast.front, typer=typer), scorer, calibration, fast.completeness, quality)


def _kinds(opinion: EncoderOpinion, labelled: LabelledBatch) -> np.ndarray:
    """Return each mention's kind where the encoder is sure of it, and else -1."""
    spans, kinds = labelled.mentions.spans, np.full(len(labelled.mentions), -1)
    seen = np.flatnonzero(opinion.covered[spans.first] & (spans.kind == Kind.NAME))
    chances = opinion.kind_chances(spans.first[seen], spans.end[seen])
    kinds[seen] = np.where(chances.max(axis=1) >= _SURE_KIND, chances.argmax(axis=1), -1)
    return kinds


def _pairs(opinion: EncoderOpinion, labelled: LabelledBatch, fast: ProseModel) -> Taught:
    _, mentions, links, _ = labelled
    relations, first = fast.scorer.relations, mentions.spans.first
    seen = (
        opinion.covered[first[links.left]] & opinion.covered[first[links.right]] & asserted(mentions, links)
    )
    least = max(_LEAST_FIT, fast.scorer.least_fit)
    pair, label = plausible(role_fit(mentions, relations), links, relations, least, np.flatnonzero(seen))
    return Taught(pair, label, sigmoid(opinion.relation_logits(labelled.text, pair, label)))


def _with_wordings(
    scorer: WordingScorer, labelled: Sequence[LabelledBatch], taught: Sequence[Taught]
) -> WordingScorer:
    wordings = [
        wording_codes(*one.text, pair, label % 2)[:, 0]
        for one, (pair, label, _) in zip(labelled, taught, strict=True)
    ]
    _, label, chance = map(np.concatenate, zip(*taught, strict=True))
    return replace(scorer, rates=scorer.rates.with_others(np.concatenate(wordings), label // 2, chance))
