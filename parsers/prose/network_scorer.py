"""Score pairs with a network over their paths, words and context. It needs a store drawn from the text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..clauses.assertion import asserted
from ..interface import Prior
from ..learning.folds import UNSEEN
from ..learning.lookup import last_alike
from ..learning.network import IGNORED, NO, UNLABELLED, YES, Examples, Network, are_positive, chance_targets
from ..learning.sampling import Sampler
from ..mentions.knowledge import Knowledge
from ..reading.analysis import Prepared
from ..reading.candidates import plausible, role_fit
from ..reading.relations import LearnedRelation
from ..reading.training.corpus import Corpus, LabelledBatch
from .pair_features import describe_pairs
from .path_features import PATH_FEATURE_COUNT

_ROW_BUDGET = 240_000
_PATH_WEIGHT = 0.4
_FEW_RELATIONS = 20


class Taught(NamedTuple):
    """A better reader's chances for some readings of a batch."""

    pair: np.ndarray
    label: np.ndarray
    chance: np.ndarray


@dataclass(frozen=True, eq=False)
class NetworkScorer:
    relations: tuple[LearnedRelation, ...]
    network: Network  # it takes a pair in one order, and has a label for each relation
    by_path: Network | None  # the same from the path alone, which holds up better on other kinds of text
    least_fit = 0.015

    @classmethod
    def train(
        cls,
        corpus: Corpus,
        labelled: Sequence[LabelledBatch],
        reads_paths: bool,
        random: np.random.Generator,
        taught: Sequence[Taught] = (),
    ) -> "NetworkScorer":
        relations = corpus.learned_relations(labelled)
        sampler, parts = Sampler(_ROW_BUDGET, len(labelled), random), []
        for number, one in enumerate(labelled):
            batch, mentions, links, labels = one
            targets = _targets(corpus, one, relations)
            if taught:
                pair, label, chance = taught[number]
                place = 2 * pair + label % 2, label // 2
                targets[place] = np.where(targets[place] >= IGNORED, chance_targets(chance), targets[place])
            is_positive = np.asarray(are_positive(targets).any(axis=1))
            usable = (targets != IGNORED).any(axis=1) & np.repeat(asserted(mentions, links), 2)
            # Pairs of doubtful spans count for less: the negative ones by being drawn less often.
            exact = np.repeat(mentions.exactness[links.left] * mentions.exactness[links.right], 2) ** 0.5
            rows, weights = sampler(is_positive, usable & (is_positive | (random.random(len(exact)) < exact)))
            weights *= np.where(is_positive[rows], exact[rows], 1)
            features, pair = describe_pairs(one.text, rows, reads_paths).matrix(), rows // 2
            parts.append(
                Examples(
                    features,
                    targets[rows],
                    batch.fold_of(links.start)[pair],
                    weights,
                    labels.bags[pair],
                )
            )
        examples, units = Examples.join(parts), 32 if len(relations) <= _FEW_RELATIONS else 48
        network = Network.train(examples, random, units=units, epochs=12, dropout=0.5)
        if not reads_paths:
            return cls(relations, network, None)
        examples = examples._replace(features=examples.features[:, -PATH_FEATURE_COUNT:])
        return cls(relations, network, Network.train(examples, random, units=units, epochs=12, dropout=0.3))

    def logits(
        self, text: Prepared, pair: np.ndarray, label: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> np.ndarray:
        rows, row = np.unique(2 * pair + label % 2, return_inverse=True)
        folds = text.batch.fold_of(text.links.start)[rows // 2]
        features = describe_pairs(text, rows, self.by_path is not None)
        roles = self.network.embed(features.roles, np.full(len(features.roles), UNSEEN))
        sums = self.network.embed(features.link, folds)
        self.network.add(sums, roles, np.column_stack([features.subject, features.object]), folds)
        if self.by_path is None or features.path is None:
            return self.network.judge(sums, folds)[row, label // 2]
        # Rival spans of one name share their paths.
        examples, example = np.unique(last_alike(*features.path.T, folds), return_inverse=True)
        paths = features.path.T.take(examples, axis=1).T
        self.network.add(sums, self.network.embed(paths, folds[examples]), example[:, None], folds)
        logits = self.network.judge(sums, folds)[row, label // 2]
        by_path = self.by_path.logits(paths, folds[examples])[example[row], label // 2]
        return logits + _PATH_WEIGHT * (by_path - logits)


def _targets(corpus: Corpus, labelled: LabelledBatch, relations: tuple[LearnedRelation, ...]) -> np.ndarray:
    """Return (2 * pairs, relations). A label whose types do not suit teaches nothing about the words."""
    _, mentions, links, labels = labelled
    pair, label = plausible(role_fit(mentions, relations), links, relations, 0.03)
    # Where a sentence matches a relation, the store has probably seen all that it says of it.
    is_refuted = labels.covered[labels.sentences[pair], label // 2]
    is_refuted |= corpus.check(mentions, links, pair, label).is_checkable
    # A store that was drawn from text tends to lack what is only implied there, as a life span's dates are.
    is_implied = mentions.graph.is_implied(links.paths.tokens[pair]).any(axis=1)
    targets = np.full((2 * len(links), len(relations)), IGNORED, np.int8)
    targets[2 * pair + label % 2, label // 2] = np.select(
        [labels.is_matched(pair, label), is_implied, is_refuted], [YES, IGNORED, NO], UNLABELLED
    )
    pair, label = corpus.denied(labelled)
    targets[2 * pair + label % 2, label // 2] = NO
    return targets
