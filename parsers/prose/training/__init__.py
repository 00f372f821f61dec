"""Train the prose reader, each stage on the out-of-fold output of the one before."""

from collections.abc import Sequence

import numpy as np

from ....kb.errors import KbreadError
from ....kb.snapshot import Snapshot
from ...interface import Prior, TrainingSet
from ..analysis import PairScorer, Scorer
from ..clauses.assertion import asserted
from ..clauses.grammar import ClauseGrammar, derive
from ..clauses.links import find_links
from ..clauses.pair_features import describe_pairs
from ..learning.calibration import Calibration, Scored
from ..learning.folds import UNSEEN
from ..learning.network import NO, UNLABELLED, YES, Examples, Network
from ..mentions.finder import MentionFinder
from ..model import ProseModel
from ..relations import describe_relation
from .corpus import Corpus, Labelled
from .labels import with_list_items
from .mentions import train_finder
from .sampling import Sampler

_PAIR_BUDGET = 220_000
_TARGET_BUDGET = 40_000_000  # pairs times labels, which bounds time and memory where relations are many
_CANDIDATE_BUDGET = 400_000
_FEW_LABELS = 40


def train(
    training_set: TrainingSet,
    snapshot: Snapshot,
    *,
    seed: int = 0,
    spacy_model: str | None = None,
    rerank: bool = True,
) -> ProseModel:
    """`rerank=False` leaves the grammar to rank readings alone, which shows what the reranker adds."""
    random = np.random.default_rng(seed)
    corpus, finder, labelled = label_pairs(training_set, snapshot, spacy_model, random)
    labelled = [own._replace(labels=with_list_items(own.labels, own.mentions, own.links)) for own in labelled]
    scorer = _train_scorer(corpus, labelled, rerank, random)
    return ProseModel(finder, scorer, calibrate(corpus, labelled, scorer), corpus.seen, spacy_model)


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


def _train_scorer(
    corpus: Corpus, labelled: Sequence[Labelled], rerank: bool, random: np.random.Generator
) -> PairScorer:
    budget = min(_PAIR_BUDGET, _TARGET_BUDGET // (2 * len(corpus.relations)))
    sampler, parts, derivations = Sampler(budget, len(labelled), random), [], []
    for own in labelled:
        (batch, mentions, links, labels), targets = own, own.labels.targets()
        telling = (targets == YES).any(axis=1)
        for pair, label in corpus.denied(own):
            targets[pair, label], telling[pair] = NO, True
        chosen, weights = sampler(telling, asserted(mentions, links))
        features = describe_pairs(batch, mentions, links, corpus.knowledge)[chosen]
        parts.append(
            Examples(
                features, targets[chosen], batch.fold_of(links.start)[chosen], weights, labels.bags[chosen]
            )
        )
        derivations.append(derive(batch, mentions, links)[chosen])
    examples = Examples.join(parts)
    stated = examples.targets == YES
    counts = stated[examples.folds != UNSEEN].sum(axis=0).reshape(-1, 2).sum(axis=1).tolist()
    relations = tuple(map(describe_relation, [corpus.snapshot] * len(counts), corpus.relations, counts))
    grammar = ClauseGrammar.train(
        np.concatenate(derivations), stated, examples.folds, examples.weights, random
    )
    if not rerank:
        return PairScorer(relations, grammar, None)
    units = 32 if stated.shape[1] <= _FEW_LABELS else 48
    return PairScorer(
        relations, grammar, Network.train(examples, random, units=units, epochs=12, dropout=0.5)
    )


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
