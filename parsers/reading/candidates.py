"""The grammar's k best readings of each pair of mentions, described for the reranker."""

from dataclasses import dataclass

import numpy as np

from ..clauses.links import Construction, Links
from ..mentions.batch import Batch
from ..mentions.finder import IS_EXACT, IS_NAME, Mentions
from ..mentions.spans import Kind
from ..text.hashing import mix
from .relations import LearnedRelation, cue_counts

K_BEST = 24
_FLOOR = -7.0  # a logit below which a reading is hopeless
_ABSENT = _FLOOR - 1


@dataclass(frozen=True, eq=False)
class Candidates:
    pair: np.ndarray
    label: np.ndarray
    subject: np.ndarray  # mentions
    object: np.ndarray
    grammar: np.ndarray
    logit: np.ndarray

    @property
    def relation(self) -> np.ndarray:
        return self.label // 2


def select(
    mentions: Mentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    grammar: np.ndarray,
    logits: np.ndarray,
) -> Candidates:
    pair, label = np.nonzero(logits > _FLOOR)
    reverse = label % 2 == 1
    subject = np.where(reverse, links.right[pair], links.left[pair])
    object_ = np.where(reverse, links.left[pair], links.right[pair])
    spans, named = (
        mentions.spans,
        np.isin(mentions.spans.kind, (Kind.NAME, Kind.PRONOUN)) | (mentions.key >= 0),
    )
    is_year = (spans.kind == Kind.DATE) & (spans.end - spans.first == 1)
    can_be = {
        "entity": named,
        "date": spans.kind == Kind.DATE,
        "number": (spans.kind == Kind.NUMBER) | is_year,
    }
    can_be["string"] = spans.kind != Kind.PRONOUN
    fits = np.zeros(len(pair), bool)
    for datatype, able in can_be.items():
        fits |= (
            np.array([datatype in relation.datatypes for relation in relations])[label // 2] & able[object_]
        )
    rank = (grammar[pair] > grammar[pair, label][:, None]).sum(axis=1)
    keep = fits & np.isin(spans.kind[subject], (Kind.NAME, Kind.PRONOUN)) & (rank < K_BEST)
    pair, label = pair[keep], label[keep]
    return Candidates(pair, label, subject[keep], object_[keep], grammar[pair, label], logits[pair, label])


def describe_candidates(
    batch: Batch,
    mentions: Mentions,
    links: Links,
    relations: tuple[LearnedRelation, ...],
    candidates: Candidates,
    type_fit: np.ndarray,
) -> dict[str, np.ndarray]:
    """No feature names a relation, so what the reranker learns from one holds for the others."""
    tokens, spans = batch.tokens, mentions.spans
    pair, relation, logit = candidates.pair, candidates.relation, candidates.logit
    subject, object_ = candidates.subject, candidates.object
    sentence = tokens.sentence[links.start[pair]]
    subject_group, object_group = mentions.group[subject], mentions.group[object_]
    positions, counts = cue_counts(tokens, relations)

    def cued(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return counts[positions.searchsorted(high), relation] > counts[positions.searchsorted(low), relation]

    words = links.words[:, pair]
    link_start = np.where(words > 0, words, links.high[pair]).min(axis=0)
    features = {
        "logit": logit,
        "grammar": candidates.grammar.clip(-15, 25),
        "other span": _best_rival(mix(relation, subject_group, object_group), mix(subject, object_), logit),
        "other object": _best_rival(mix(relation, subject_group), object_group, logit),
        "other subject": _best_rival(mix(relation, object_group), subject_group, logit),
        "other pair": _best_rival(mix(relation, sentence), mix(subject_group, object_group), logit),
        "other relation": _best_rival(pair, relation, logit),
        "other order": _best_rival(mix(pair, relation), candidates.label, logit),
        "subject elsewhere": _best_rival(subject, object_group, logit),
        "object elsewhere": _best_rival(object_, subject_group, logit),
        "distance": np.log1p(links.end - links.start)[pair],
        "length": (words > 0).sum(axis=0),
        "later item": (links.high < links.end)[pair],
        "list": links.construction[pair] == Construction.LIST,
        "reverse": candidates.label % 2,
        "cue in link": cued(link_start, links.high[pair]),
        "cue in sentence": cued(tokens.sentence_firsts[sentence], tokens.sentence_ends[sentence]),
        "examples": np.log1p([own.examples for own in relations])[relation],
        "literal": np.isin(spans.kind[object_], (Kind.DATE, Kind.NUMBER)),
    }
    for side, (name, mention) in enumerate([("subject", subject), ("object", object_)]):
        role = mentions.roles[mention, 2 * relation + side] * (
            spans.kind[mentions.full[mention]] == Kind.NAME
        )
        features |= {
            f"{name} name": mentions.scores[mention, IS_NAME].clip(-8, 8),
            f"{name} exact": mentions.scores[mention, IS_EXACT].clip(-8, 8),
            f"{name} preferred": mentions.preferred[mention],
            f"{name} role": role.clip(-8, 8),
            f"{name} type": type_fit[side],
            f"{name} resolved": mentions.full[mention] != mention,
            f"{name} opens": tokens.opens_sentence[spans.first[mention]],
        }
    return features


def _best_rival(contest: np.ndarray, entrant: np.ndarray, score: np.ndarray) -> np.ndarray:
    """For each item, the best score of another entrant in the same contest."""
    _, contest = np.unique(contest, return_inverse=True)
    best, second, winner = (
        np.full(len(score), _ABSENT),
        np.full(len(score), _ABSENT),
        np.zeros(len(score), np.int64),
    )
    np.maximum.at(best, contest, score)
    winning = score == best[contest]
    winner[contest[winning]] = entrant[winning]
    losing = entrant != winner[contest]
    np.maximum.at(second, contest[losing], score[losing])
    return np.where(losing, best[contest], second[contest])
