"""Learn from the store's names in the training text what a name looks like, and what roles it suits."""

import numpy as np

from ...learning.network import YES, Examples, Network
from ...learning.sampling import Sampler
from ...mentions.finder import IS_NAME, MentionFinder
from ...mentions.spans import describe_spans, propose_spans
from ...mentions.variants import learn_variants
from .corpus import Corpus

_SPAN_BUDGET = 350_000
_NAMES_LOST = 0.03  # the share of true names that the threshold gives up, to keep the pairs few
_THRESHOLDS = (-7.0, -3.0)


def train_finder(corpus: Corpus, random: np.random.Generator) -> MentionFinder:
    variants = learn_variants(corpus.batches, corpus.snapshot)
    sampler, span_parts, role_parts = Sampler(_SPAN_BUDGET, len(corpus.batches), random), [], []
    for batch, arguments in zip(corpus.batches, corpus.arguments, strict=True):
        spans = propose_spans(batch, corpus.knowledge, variants, corpus.has_common_nouns)
        targets = corpus.labeller.spans(batch, spans, arguments)
        features, folds = describe_spans(batch, spans, corpus.knowledge), batch.fold_of(spans.first)
        is_name = targets[:, IS_NAME] == YES
        chosen, weights = sampler(is_name)
        span_parts.append(
            Examples(features[chosen], targets[chosen], folds[chosen], weights, np.full(len(chosen), -1))
        )
        known = chosen[is_name[chosen] & (spans.key[chosen] >= 0)]
        roles = corpus.labeller.roles(spans.key[known])
        role_parts.append(
            Examples(features[known], roles, folds[known], np.ones(len(known)), np.full(len(known), -1))
        )
    examples = Examples.join(span_parts)
    span_model = Network.train(examples, random, units=24, epochs=12, dropout=0.45)
    role_model = Network.train(Examples.join(role_parts), random, units=32, epochs=10, dropout=0.3)
    names = examples.targets[:, IS_NAME] == YES
    scores = span_model.logits(examples.features[names], examples.folds[names])[:, IS_NAME]
    threshold = float(np.quantile(np.append(scores, 0), _NAMES_LOST).clip(*_THRESHOLDS))
    return MentionFinder(variants, corpus.has_common_nouns, span_model, role_model, threshold)
