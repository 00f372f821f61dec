"""Estimate, from out-of-fold readings of the training text, how well each relation can be read."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...interface import Prior, Quality
from ...learning.calibration import Calibration
from ...learning.folds import UNSEEN
from ...learning.quality import Sample, estimate_quality
from ...text.hashing import mix
from ..analysis import Scorer, analyse, confidences
from ..wordings import wording_text
from .corpus import Corpus, LabelledBatch

_WEAKEST = 0.1


def judge_relations(
    corpus: Corpus, labelled: Sequence[LabelledBatch], scorer: Scorer, calibration: Calibration | None
) -> dict[str, Quality]:
    samples: dict[int, list[Sample]] = defaultdict(list)
    for one in labelled:
        batch, mentions, _ = text = one.text
        analysis = analyse(scorer, text, corpus.knowledge, Prior())
        candidates, chances = analysis.candidates, confidences(scorer, calibration, text, analysis)
        names = batch.span_keys(mentions.spans.first, mentions.spans.end)[mentions.full]
        facts = mix(names[candidates.subject], names[candidates.object])
        kept = np.flatnonzero(
            analysis.asserted & (batch.folds[analysis.sentence] != UNSEEN) & (chances >= _WEAKEST)
        )
        columns = (candidates.pair, candidates.label, facts, chances)
        for pair, label, fact, chance in zip(*(column[kept].tolist() for column in columns), strict=True):
            samples[label // 2].append(Sample(fact, chance, wording_text(*text, pair, bool(label % 2))))
    return {
        relation.id: estimate_quality(samples[number], relation.examples)
        for number, relation in enumerate(scorer.relations)
    }
