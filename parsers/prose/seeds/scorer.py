"""Score pairs by the words of a relation's label, and by what a few facts and verdicts add to that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...interface import Prior
from ...learning.calibration import logit, sigmoid
from ...learning.lookup import Lookup
from ...mentions.knowledge import Knowledge
from ...reading.analysis import Prepared
from ...reading.candidates import role_fit
from ...reading.relations import FEW_RELATIONS, LearnedRelation
from ...reading.signs import USUAL_WEIGHTS, describe_signs, path_cues
from .features import argument_heads, describe_readings

_CROWDING = 0.3  # the log odds that every reading loses, for each log of relations beyond those few
_MOST_CLAIMS = 1.2  # the relations that one pair is expected to state
_TAUGHT, _HOPELESS = 1.0, -9.0  # log odds


@dataclass(frozen=True, eq=False)
class SeedWeights:
    signs: np.ndarray
    keys: np.ndarray  # hashed features
    values: np.ndarray

    @classmethod
    def usual(cls, relation_count: int) -> "SeedWeights":
        """The more relations there are, the more of their words a sentence holds by chance."""
        crowding = _CROWDING * np.log(max(1, relation_count / FEW_RELATIONS))
        signs = USUAL_WEIGHTS | {"bias": USUAL_WEIGHTS["bias"] - crowding}
        return cls(np.array(list(signs.values())), np.zeros(0, np.int64), np.zeros(0))

    def logits(self, signs: np.ndarray, features: np.ndarray) -> np.ndarray:
        return self.of_signs(signs) + self.of_features(features)

    def of_signs(self, signs: np.ndarray) -> np.ndarray:
        # Not a matrix product, whose rounding would depend on the size of the batch.
        return (signs * self.signs).sum(axis=1)

    def of_features(self, features: np.ndarray) -> np.ndarray:
        return np.append(self.values, 0.0)[self._lookup(features)].sum(axis=1)

    def __add__(self, other: "SeedWeights") -> "SeedWeights":
        keys, place = np.unique(np.append(self.keys, other.keys), return_inverse=True)
        values = np.bincount(place, np.append(self.values, other.values), len(keys))
        return SeedWeights(self.signs + other.signs, keys, values)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.keys)


@dataclass(frozen=True, eq=False)
class Customs:
    """The word that most names in a role end in, such as "Dam". Each array has shape (relations, 2)."""

    heads: np.ndarray
    costs: np.ndarray  # the log odds that a name loses for lacking it

    def logits(self, relation: np.ndarray, heads: np.ndarray) -> np.ndarray:
        return -(self.costs[relation] * (heads != self.heads[relation])).sum(axis=1)


@dataclass(frozen=True, eq=False)
class SeedScorer:
    relations: tuple[LearnedRelation, ...]
    weights: SeedWeights
    customs: Customs
    least_fit = 0.05

    def logits(
        self, text: Prepared, pair: np.ndarray, label: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> np.ndarray:
        logits = self.weights.of_features(describe_readings(text, pair, label))
        hopeful = np.flatnonzero(could_state(text, self.relations, pair, label) | (logits > _TAUGHT))
        signs = describe_signs(*text, self.relations, pair[hopeful], label[hopeful])
        by_signs = np.full(len(pair), _HOPELESS)
        by_signs[hopeful] = self.weights.of_signs(signs)
        logits += by_signs + self.customs.logits(label // 2, argument_heads(text, pair, label))
        return _shared_out(text, self.relations, pair, label, logits)


def could_state(
    text: Prepared, relations: tuple[LearnedRelation, ...], pair: np.ndarray, label: np.ndarray
) -> np.ndarray:
    """Among many relations, only a reading with a cue on its path is worth the time that its signs take."""
    if len(relations) <= FEW_RELATIONS:
        return np.ones(len(pair), bool)
    return path_cues(*text, relations)[pair, label // 2]


def _shared_out(
    text: Prepared,
    relations: tuple[LearnedRelation, ...],
    pair: np.ndarray,
    label: np.ndarray,
    logits: np.ndarray,
) -> np.ndarray:
    """Words that suit a dozen relations, as "won" does among Freebase's, leave each of them in doubt."""
    fit, (subject, object_) = role_fit(text.mentions, relations), text.links.arguments(pair, label % 2)
    rates = sigmoid(logits)
    claims = np.bincount(pair, rates * fit[subject, label // 2 * 2] * fit[object_, label // 2 * 2 + 1])[pair]
    return np.where(claims > _MOST_CLAIMS, logit(rates * _MOST_CLAIMS / claims.clip(_MOST_CLAIMS)), logits)
