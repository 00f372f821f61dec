"""The likely readings of each pair of mentions, described for calibration."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from ..clauses.links import Links
from ..clauses.structure import structure
from ..learning.lookup import last_alike
from ..mentions.batch import Batch
from ..mentions.finder import IS_LIKE_STORED
from ..mentions.spans import Kind
from ..mentions.typer import TypedMentions
from ..text.hashing import mix
from .relations import LearnedRelation
from .signs import USUAL_WEIGHTS, describe_signs, english_logits

_FLOOR = -7.0  # log odds below which a reading is hopeless
_ABSENT = _FLOOR - 1


@dataclass(frozen=True, eq=False)
class Candidates:
    """Label 2r says that relation r holds from the pair's left mention to its right, 2r + 1 the reverse."""

    pair: np.ndarray
    label: np.ndarray
    subject: np.ndarray  # mentions
    object: np.ndarray
    logit: np.ndarray
    subject_fit: np.ndarray
    object_fit: np.ndarray

    @property
    def relation(self) -> np.ndarray:
        return self.label // 2

    @property
    def reverse(self) -> np.ndarray:
        return self.label % 2


def role_fit(mentions: TypedMentions, relations: tuple[LearnedRelation, ...]) -> np.ndarray:
    """Return the chance that each mention may fill each role, values included: (mentions, roles)."""
    spans, fit = mentions.spans, mentions.typing.fit.copy()
    is_name = ~spans.is_value
    is_year = (spans.kind == Kind.DATE) & (spans.end - spans.first == 1)
    fit[~is_name, ::2] = 0
    fit[~is_name & (mentions.key < 0)] = 0
    fit[:, 1::2] *= np.array(["entity" in relation.datatypes for relation in relations])
    can_be = {
        "date": spans.kind == Kind.DATE,
        "number": (spans.kind == Kind.NUMBER) | is_year,
        "string": spans.kind != Kind.PRONOUN,
    }
    for datatype, able in can_be.items():
        wanting = [
            2 * number + 1 for number, relation in enumerate(relations) if datatype in relation.datatypes
        ]
        fit[np.ix_(able, wanting)] = 1
    return fit


def plausible(
    fit: np.ndarray,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    least: float,
    pairs: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair and label whose roles both mentions suit with at least this chance.

    A symmetric relation is read from left to right alone.
    """
    pairs = np.arange(len(links)) if pairs is None else pairs
    place, label = _plausible(fit, links.left[pairs], links.right[pairs], least)
    kept = (label % 2 == 0) | ~np.array([relation.symmetric for relation in relations])[label // 2]
    return pairs[place[kept]], label[kept]


@njit(cache=True)
def _plausible(
    fit: np.ndarray, left: np.ndarray, right: np.ndarray, least: float
) -> tuple[np.ndarray, np.ndarray]:
    pairs, labels = [], []
    for pair in range(len(left)):
        for role in range(0, fit.shape[1], 2):
            if fit[left[pair], role] * fit[right[pair], role + 1] >= least:
                pairs.append(pair)
                labels.append(role)
            if fit[right[pair], role] * fit[left[pair], role + 1] >= least:
                pairs.append(pair)
                labels.append(role + 1)
    return np.array(pairs, np.int64), np.array(labels, np.int64)


def select(
    links: Links, fit: np.ndarray, pair: np.ndarray, label: np.ndarray, logits: np.ndarray
) -> Candidates:
    subject, object_ = links.arguments(pair, label % 2)
    subject_fit, object_fit = fit[subject, label // 2 * 2], fit[object_, label // 2 * 2 + 1]
    keep = logits + np.log(subject_fit * object_fit + 1e-9) > _FLOOR
    return Candidates(
        *(column[keep] for column in (pair, label, subject, object_, logits, subject_fit, object_fit))
    )


def describe_candidates(
    batch: Batch,
    mentions: TypedMentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    candidates: Candidates,
) -> dict[str, np.ndarray]:
    """No feature names a relation, so what calibration learns from one holds for the others."""
    tokens, spans, exactness = batch.tokens, mentions.spans, mentions.exactness
    pair, relation, subject, object_ = (
        candidates.pair,
        candidates.relation,
        candidates.subject,
        candidates.object,
    )
    shape = structure(batch, mentions, links)
    sentence = tokens.sentence[links.start[pair]]
    subject_group, object_group = mentions.group[subject], mentions.group[object_]
    plausible = candidates.subject_fit * candidates.object_fit * exactness[subject] * exactness[object_]
    score = (candidates.logit + np.log(plausible)).clip(_ABSENT)
    signs = describe_signs(batch, mentions, links, relations, pair, candidates.label)
    named = dict(zip(USUAL_WEIGHTS, signs.T, strict=True))
    length = links.paths.lengths[pair]
    # The items of a list are all as far from a word as the first is.
    list_first = mentions.graph.list_first[mentions.node]
    place = np.where(list_first > 0, list_first, mentions.node)
    features = {
        "score": score,
        "logit": candidates.logit,
        "other span": _best_rival(mix(relation, subject_group, object_group), mix(subject, object_), score),
        "other object": _best_rival(mix(relation, subject_group), object_group, score),
        "other subject": _best_rival(mix(relation, object_group), subject_group, score),
        "other pair": _best_rival(mix(relation, sentence), mix(subject_group, object_group), score),
        "other relation": _best_rival(pair, relation, score),
        "other order": _best_rival(mix(pair, relation), candidates.label, score),
        "subject elsewhere": _best_rival(subject, object_group, score),
        "object elsewhere": _best_rival(object_, subject_group, score),
        "distance": np.log1p(np.abs(place[subject] - place[object_])),
        "path length": np.where(length > 0, length, 6),
        "apart": shape.are_apart[pair],
        "across": links.cross_sentences(pair),
        "listed": shape.are_listed[pair],
        "through another": shape.through_another[pair],
        "names passed": shape.names_passed[pair].clip(max=2),
        "english": english_logits(signs),
        "cue in link": named["own word"] + named["kindred word"] + named["word between"],
        "cue in sentence": named["own word"] + named["kindred word"] + named["word nearby"],
        "other words": named["other words"],
        "examples": np.log1p([learned.examples for learned in relations])[relation],
        "literal": spans.is_value[object_],
    }
    sides = {"subject": (subject, candidates.subject_fit), "object": (object_, candidates.object_fit)}
    for side, (mention, fit) in sides.items():
        features |= {
            f"{side} exact": np.log(exactness[mention]),
            f"{side} like stored": mentions.scores[mention, IS_LIKE_STORED].clip(-8, 8),
            f"{side} preferred": mentions.preferred[mention],
            f"{side} fit": np.log(fit),
            f"{side} term": mentions.typing.is_term[mention],
        }
    return features


def _best_rival(contest: np.ndarray, entrant: np.ndarray, score: np.ndarray) -> np.ndarray:
    """For each item, the best score of another entrant in the same contest."""
    contest, score = last_alike(contest), score.astype(float)  # `at` is slow on mixed types
    best, second = np.full((2, len(score)), _ABSENT)
    np.maximum.at(best, contest, score)
    winning, winner = np.flatnonzero(score == best[contest]), np.zeros(len(score), np.int64)
    winner[contest[winning]] = entrant[winning]
    losing = entrant != winner[contest]
    np.maximum.at(second, contest, np.where(losing, score, _ABSENT))
    return np.where(losing, best[contest], second[contest])
