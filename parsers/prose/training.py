"""Train the prose reader, each stage on the out-of-fold output of the one before."""

from collections.abc import Sequence

import numpy as np

from ...kb.snapshot import Snapshot
from ..clauses.assertion import asserted
from ..interface import TrainingSet
from ..learning.folds import UNSEEN
from ..learning.network import NO, YES, Examples, Network
from ..learning.sampling import Sampler
from ..reading.relations import describe_relation
from ..reading.training import calibrate, label_pairs
from ..reading.training.corpus import Corpus, Labelled
from ..reading.training.labels import with_list_items
from .grammar import ClauseGrammar, derive
from .model import ProseModel
from .pair_features import describe_pairs
from .scorer import PairScorer

_PAIR_BUDGET = 220_000
_TARGET_BUDGET = 40_000_000  # pairs times labels, which bounds time and memory where relations are many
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
