"""Take a batch from its links to scored candidate readings. Training and reading share these steps."""

from typing import NamedTuple, Protocol

import numpy as np

from ..clauses.assertion import asserted
from ..clauses.links import Links
from ..interface import Prior
from ..learning.calibration import Scored
from ..mentions.batch import Batch
from ..mentions.finder import Mentions
from ..mentions.knowledge import Knowledge
from .candidates import Candidates, describe_candidates, select
from .relations import LearnedRelation


class Analysis(NamedTuple):
    candidates: Candidates
    scored: Scored
    asserted: np.ndarray  # for each candidate


class Scorer(Protocol):
    """The part in which families of parsers differ. They share mentions, calibration and linking."""

    @property
    def relations(self) -> tuple[LearnedRelation, ...]: ...

    def analyse(
        self, batch: Batch, mentions: Mentions, links: Links, knowledge: Knowledge, prior: Prior
    ) -> Analysis: ...


def assess(
    batch: Batch,
    mentions: Mentions,
    links: Links,
    knowledge: Knowledge,
    prior: Prior,
    relations: tuple[LearnedRelation, ...],
    odds: np.ndarray,
    logits: np.ndarray,
) -> Analysis:
    """Describe the likely readings for calibration, given the grammar's and the final score of each label."""
    candidates = select(mentions, links, relations, odds, logits)
    type_fit = (
        _type_fit(relations, mentions, candidates, knowledge) * prior.bonus(True, False) / Prior().type_bonus
    )
    columns = describe_candidates(batch, mentions, links, relations, candidates, type_fit)
    return _analysis(batch, mentions, links, candidates, list(columns.values()))


def _analysis(
    batch: Batch, mentions: Mentions, links: Links, candidates: Candidates, columns: list[np.ndarray]
) -> Analysis:
    sentence = batch.tokens.sentence[links.start[candidates.pair]]
    scored = Scored(np.column_stack(columns).astype(np.float32), sentence, candidates.relation)
    return Analysis(candidates, scored, asserted(mentions, links)[candidates.pair])


def _type_fit(
    relations: tuple[LearnedRelation, ...], mentions: Mentions, candidates: Candidates, knowledge: Knowledge
) -> np.ndarray:
    """For subjects and objects: -1 if the name is stored and none of its bearers fits the role, else 0.

    A fit is not told from a new name. In training, the names that other folds know are mostly those in
    passing, so a fit would come to count against a reading.
    """
    ontology = knowledge.snapshot.ontology
    stored = {relation.id: (relation.domain, relation.range) for relation in ontology.relations}
    categories = [stored.get(relation.id, (None, None)) for relation in relations]
    fit = np.zeros((2, len(candidates.pair)))
    for side, mention in enumerate([candidates.subject, candidates.object]):
        known = np.flatnonzero(mentions.entity[mention] >= 0)
        keys, numbers = mentions.key[mention[known]].tolist(), candidates.relation[known].tolist()
        fit[side, known] = [
            -((category := categories[relation][side]) is not None and not knowledge.fitting(key, category))
            for key, relation in zip(keys, numbers, strict=True)
        ]
    return fit
