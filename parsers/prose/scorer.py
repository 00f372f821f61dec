"""Score pairs of mentions with the clause grammar and the network."""

from dataclasses import dataclass

from ..clauses.links import Links
from ..interface import Prior
from ..learning.network import Network
from ..mentions.batch import Batch
from ..mentions.finder import Mentions
from ..mentions.knowledge import Knowledge
from ..reading.analysis import Analysis, _analysis, assess
from ..reading.candidates import select
from ..reading.relations import LearnedRelation
from .grammar import ClauseGrammar, derive
from .pair_features import describe_pairs


@dataclass(frozen=True, eq=False)
class PairScorer:
    relations: tuple[LearnedRelation, ...]
    grammar: ClauseGrammar
    pair_model: Network | None  # the reranker; without it, the grammar's own odds rank the readings

    def analyse(
        self, batch: Batch, mentions: Mentions, links: Links, knowledge: Knowledge, prior: Prior
    ) -> Analysis:
        folds = batch.fold_of(links.start)
        odds = self.grammar.log_odds(derive(batch, mentions, links), folds)
        if self.pair_model:
            logits = self.pair_model.logits(describe_pairs(batch, mentions, links, knowledge), folds)
            return assess(batch, mentions, links, knowledge, prior, self.relations, odds, logits)
        logits = odds / 3 - 2  # words are not independent, so the odds are far too sure
        candidates = select(mentions, links, self.relations, odds, logits)
        scores = [*mentions.scores[candidates.subject].T, *mentions.scores[candidates.object].T]
        return _analysis(batch, mentions, links, candidates, [candidates.logit, *scores])
