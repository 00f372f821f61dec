"""The fast reader goes first, and the encoder then reads the sentences that could hold a fact."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...clauses.links import find_links
from ...interface import Document, Prior
from ...learning.calibration import logit, sigmoid
from ...mentions.knowledge import Knowledge
from ...reading.analysis import Prepared, analyse, confidences
from ...reading.candidates import plausible, role_fit
from ...reading.relations import LearnedRelation
from ..model import ProseModel
from .opinion import EncoderOpinion
from .runtime import Encoder

_LEAST_CHANCE = 0.03  # of the fast reader's best reading in a sentence
_LEAST_FIT = 0.15
_KNOWN_WORDING = 0.01
_ENCODER_WEIGHT = 0.4
# In log odds. A reading that has passed both readers is right more often than either says, and one that has
# only the encoder's word less often.
TOGETHER, _ALONE = 0.5, -1.2


@dataclass(frozen=True, eq=False)
class Cascade:
    """It stands in for the fast reader's front stages, and for its scorer."""

    fast: ProseModel
    encoder: Encoder

    @property
    def relations(self) -> tuple[LearnedRelation, ...]:
        return self.fast.scorer.relations

    @property
    def least_fit(self) -> float:
        return self.fast.scorer.least_fit

    def prepare(self, documents: Sequence[Document], knowledge: Knowledge, prior: Prior) -> Prepared:
        first_pass = self.fast.front.prepare(documents, knowledge, prior)
        sentences = promising(self.fast, first_pass, knowledge, passages=self.encoder.reads_passages)
        return self.read_again(first_pass, sentences, knowledge, prior)

    def read_again(
        self, text: Prepared, sentences: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> Prepared:
        """Find the mentions anew, with the encoder's opinion of the marked sentences, and pair those."""
        front, opinion = self.fast.front, self.encoder.opinion(text, sentences)
        batch = text.batch.with_opinion(opinion)
        mentions = front.mentions(batch, knowledge, prior)
        links = find_links(
            batch,
            mentions,
            near_only=front.near_only,
            across=self.encoder.reads_passages,
            among=opinion.covered,
        )
        return Prepared(batch, mentions, links)

    def logits(
        self, text: Prepared, pair: np.ndarray, label: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> np.ndarray:
        opinion = text.batch.opinion
        assert isinstance(opinion, EncoderOpinion)
        own = opinion.relation_logits(text, pair, label)
        fast = self.fast.scorer.logits(text, pair, label, knowledge, prior)
        if self.fast.calibration is None:
            return pooled(own, fast)
        crosses = text.links.cross_sentences(pair)
        return np.where(crosses, own, fast + _ENCODER_WEIGHT * (own - fast))


def pooled(own: np.ndarray, fast: np.ndarray) -> np.ndarray:
    """Join the two readers' log odds where no calibration can be fitted.

    The store has borne out the fast reader's wordings. On any other the encoder alone has a view.
    """
    together = logit(np.sqrt(sigmoid(own) * sigmoid(fast)))
    return np.where(sigmoid(fast) > _KNOWN_WORDING, together + TOGETHER, own + _ALONE)


def promising(fast: ProseModel, text: Prepared, knowledge: Knowledge, *, passages: bool) -> np.ndarray:
    """Mark the sentences that could hold a fact or, in `passages`, a part of one."""
    (batch, mentions, _), relations = text, fast.scorer.relations
    marks, sentence = np.zeros(len(batch.folds), bool), batch.tokens.sentence
    analysis = analyse(fast.scorer, text, knowledge, Prior())
    chances = confidences(fast.scorer, fast.calibration, text, analysis)
    marks[analysis.sentence[chances >= _LEAST_CHANCE]] = True
    if passages:
        # Across sentences the fast reader has no opinion of the words, so the kinds of the two names decide.
        links = find_links(batch, mentions, across=True)
        across = np.flatnonzero(links.cross_sentences(np.arange(len(links))))
        fit = role_fit(mentions, relations) * (mentions.exactness * mentions.specificity)[:, None]
        pair, _ = plausible(fit, links, relations, _LEAST_FIT, across)
        marks[sentence[[links.start[pair], links.end[pair]]]] = True
    return marks
