"""Take a batch from its links to readings with confidences. Training and reading share these steps."""

from typing import NamedTuple, Protocol

import numpy as np

from ..clauses.assertion import asserted
from ..clauses.links import Links
from ..clauses.structure import structure
from ..interface import Prior
from ..learning.calibration import Calibration, logit, sigmoid
from ..learning.lookup import best_alike, last_alike
from ..mentions.batch import Batch
from ..mentions.knowledge import Knowledge
from ..mentions.typer import TypedMentions
from .candidates import Candidates, describe_candidates, plausible, role_fit, select
from .relations import LearnedRelation

_AGAINST_STRUCTURE = 0.1  # what is left of a reading between fellow items, or through a relative
_OUTBID = 0.25  # what is left of a reading that a closer one contradicts
_RIVALRY = 0.35  # what a reading loses if its pair surely states an unrelated relation
_FORGIVEN = 1.6
_AS_GOOD = 0.9  # a wording states two relations alike if its rate for one is this near that for the other
_SHARPNESS = 1.3  # doubts about the names and the words go together, so their product is too modest
_TYPE_WEIGHT = 0.7  # below 1, since a wording that states a relation is itself a sign of the types


class Prepared(NamedTuple):
    """A batch with its names, their types and their pairs."""

    batch: Batch
    mentions: TypedMentions
    links: Links


class Scorer(Protocol):
    """The stage in which families of parsers differ. They share names, types, calibration and linking."""

    @property
    def relations(self) -> tuple[LearnedRelation, ...]: ...

    @property
    def least_fit(self) -> float:
        """The chance of being whole names that suit their roles which two mentions need, to be scored."""
        ...

    def logits(
        self, text: Prepared, pair: np.ndarray, label: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> np.ndarray:
        """Return the log odds that the words state each label of each pair, given that the types suit it."""
        ...


class Analysis(NamedTuple):
    """Each array has an item for each candidate."""

    candidates: Candidates
    sentence: np.ndarray
    asserted: np.ndarray
    soundness: np.ndarray  # the chance that the names pick out their things, and the structure allows a link


def analyse(scorer: Scorer, text: Prepared, knowledge: Knowledge, prior: Prior) -> Analysis:
    batch, mentions, links = text
    fit = role_fit(mentions, scorer.relations)
    whole_and_fit = fit * mentions.exactness[:, None].astype(fit.dtype)
    pair, label = plausible(whole_and_fit, links, scorer.relations, scorer.least_fit)
    candidates = select(links, fit, pair, label, scorer.logits(text, pair, label, knowledge, prior))
    pair, shape = candidates.pair, structure(batch, mentions, links)
    named = mentions.specificity * mentions.typing.linkability
    soundness = named[candidates.subject] * named[candidates.object]
    soundness *= np.where(shape.are_listed | shape.through_another, _AGAINST_STRUCTURE, 1)[pair]
    soundness *= np.where(
        _is_outbid(mentions, candidates, (shape.are_apart | shape.are_oblique)[pair]), _OUTBID, 1
    )
    return Analysis(
        candidates, batch.tokens.sentence[links.start[pair]], asserted(mentions, links)[pair], soundness
    )


def _is_outbid(mentions: TypedMentions, candidates: Candidates, is_loose: np.ndarray) -> np.ndarray:
    """Mark loose readings whose object has a likely subject that is bound to it, or the other way round."""
    is_outbid = np.zeros(len(candidates.pair), bool)
    score = np.where(is_loose, -np.inf, candidates.logit + np.log(suitability(mentions, candidates)))
    for side in (candidates.subject, candidates.object):
        contest = last_alike(mentions.group[side], candidates.relation)
        best = np.full(len(contest), -np.inf, score.dtype)
        np.maximum.at(best, contest, score)
        is_outbid |= is_loose & (best[contest] > np.maximum(candidates.logit, 0))
    return is_outbid


def suitability(mentions: TypedMentions, candidates: Candidates) -> np.ndarray:
    """Return the chance that both spans are whole names of things that suit their roles."""
    exact = mentions.exactness[candidates.subject] * mentions.exactness[candidates.object]
    return exact * (candidates.subject_fit * candidates.object_fit) ** _TYPE_WEIGHT


def confidences(
    scorer: Scorer, calibration: Calibration | None, text: Prepared, analysis: Analysis
) -> np.ndarray:
    """With no calibration, the scorer's log odds are taken to be true ones."""
    candidates = analysis.candidates
    if calibration is None:
        rates = sigmoid(candidates.logit)
        chances = rates * suitability(text.mentions, candidates) * analysis.soundness
        # "Her film X" states who directed it, and merely goes with who produced it.
        chances *= (rates / (_AS_GOOD * rates[best_alike(candidates.pair, chances)])).clip(max=1)
        return sigmoid(_SHARPNESS * logit(chances))
    features = describe_candidates(*text, scorer.relations, candidates)
    chances = calibration(features)
    # Calibration has seen some vague names among the matches, so they count against a reading only in part.
    # That does not go for a doubtful pronoun: a store lacks most facts that are stated of one.
    certainty = text.mentions.certainty[candidates.subject] * text.mentions.certainty[candidates.object]
    chances *= certainty * np.minimum(1, _FORGIVEN * analysis.soundness / certainty)
    # What the store lacks it cannot have taught, so to that extent the relation's own words have a say.
    by_english = sigmoid(features["english"]) * suitability(text.mentions, candidates) * analysis.soundness
    chances += (1 - chances) * (1 - calibration.shares[candidates.relation]) * by_english
    return chances * (1 - _RIVALRY * _stronger_rival(scorer.relations, candidates, chances))


def _stronger_rival(
    relations: tuple[LearnedRelation, ...], candidates: Candidates, chances: np.ndarray
) -> np.ndarray:
    """Return the chance of each pair's best reading, if its relation seldom goes with this one."""
    best = best_alike(candidates.pair, chances)
    numbers = {relation.id: number for number, relation in enumerate(relations)}
    agree = np.eye(len(relations), dtype=bool)
    for number, relation in enumerate(relations):
        agree[number, [numbers[other] for other in relation.companions if other in numbers]] = True
    return np.where(agree[candidates.relation, candidates.relation[best]], 0, chances[best])
