"""Train the stages before and after the scorer, each on the out-of-fold output of the one before."""

from collections.abc import Sequence

import numpy as np

from ....kb.errors import KbreadError
from ....kb.snapshot import Snapshot
from ...clauses.links import find_links
from ...interface import Prior, TrainingSet
from ...learning.calibration import Calibration, Scored
from ...learning.folds import UNSEEN
from ...learning.network import UNLABELLED, YES
from ...mentions.finder import MentionFinder
from ..analysis import Scorer
from .corpus import Corpus, Labelled
from .mentions import train_finder

_CANDIDATE_BUDGET = 400_000


def label_pairs(
    training_set: TrainingSet, snapshot: Snapshot, spacy_model: str | None, random: np.random.Generator
) -> tuple[Corpus, MentionFinder, list[Labelled]]:
    """Learn to find mentions, and label their pairs by the store's beliefs."""
    if not training_set.matches:
        raise KbreadError(
            "no sentence names both arguments of a belief", cure="Train on text about the stored entities."
        )
    corpus = Corpus(training_set, snapshot, spacy_model, random)
    finder = train_finder(corpus, random)
    labelled = []
    for batch in corpus.batches:
        mentions = finder.find(batch, corpus.knowledge)
        links = find_links(batch, mentions)
        labelled.append(Labelled(batch, mentions, links, corpus.labeller.pairs(batch, mentions, links)))
    return corpus, finder, labelled


def calibrate(corpus: Corpus, labelled: Sequence[Labelled], scorer: Scorer) -> Calibration:
    parts, targets, sentences = [], [], 0
    for batch, mentions, links, labels in labelled:
        candidates, scored, keep = scorer.analyse(batch, mentions, links, corpus.knowledge, Prior())
        keep &= batch.fold_of(links.start[candidates.pair]) != UNSEEN
        parts.append(Scored(scored.features[keep], scored.sentence[keep] + sentences, scored.relation[keep]))
        targets.append(labels.targets()[candidates.pair, candidates.label][keep])
        sentences += len(batch.tokens.sentence_firsts)
        if sum(map(len, targets)) > _CANDIDATE_BUDGET:
            break
    target = np.concatenate(targets)
    scored = Scored(*map(np.concatenate, zip(*parts, strict=True)))
    return Calibration.fit(scored, target == YES, target != UNLABELLED, len(scorer.relations))
