"""Score pairs by their wording alone, as far as the store bears that wording out.

This is for a store that was not drawn from the text. There the names and the topic of a sentence tell which
things are related in the world, and a model that saw them would learn that, and not what is stated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...kb.ontology import Ontology
from ...kb.packing import pack
from ..clauses.assertion import asserted
from ..clauses.structure import structure
from ..interface import Prior
from ..learning.calibration import logit
from ..learning.features import bucket
from ..learning.folds import UNSEEN
from ..learning.lookup import Lookup
from ..learning.wording_rates import Sightings, WordingRates, keys_of
from ..mentions.knowledge import Knowledge
from ..phrases.chunks import OWNER
from ..phrases.graph import step_code
from ..reading.analysis import Prepared, suitability
from ..reading.candidates import plausible, role_fit, select
from ..reading.relations import LearnedRelation
from ..reading.signs import describe_signs, english_logits, path_cues
from ..reading.training.corpus import Corpus, LabelledBatch
from ..reading.wordings import wording_codes
from ..text.arrays import marked, one_of
from ..text.hashing import mix
from ..text.lexicon import Tag, describe

_LEAST_SUITABILITY = 0.2
_POSSESSIVE = [step_code(OWNER, to_governor=up) for up in (True, False)]
# "Ada Quill's Zorbex" does not say what she did. A store of films suggests directing, even of a novel.
_MOST_FOR_POSSESSIVE = 0.55
_PLAIN = (-0.3, 1.0)  # log odds that a wording states a relation, by English alone


@dataclass(frozen=True, eq=False)
class WordingScorer:
    relations: tuple[LearnedRelation, ...]
    rates: WordingRates
    least_fit = 0.1

    @classmethod
    def train(cls, corpus: Corpus, labelled: Sequence[LabelledBatch]) -> "WordingScorer":
        relations = corpus.learned_relations(labelled)
        own_phrases = np.unique(
            np.concatenate(
                [_own_phrases(corpus, *both) for both in zip(labelled, corpus.worded, strict=True)]
            )
        )
        seen = _distinct([_sightings(corpus, one, relations) for one in labelled], own_phrases)
        return cls(relations, WordingRates.fit(seen, own_phrases, corpus.store_check.values))

    def logits(
        self, text: Prepared, pair: np.ndarray, label: np.ndarray, knowledge: Knowledge, prior: Prior
    ) -> np.ndarray:
        rates, paths = self.rates(_wordings(text, self.relations, pair, label), label // 2), text.links.paths
        is_possessive = (paths.lengths == 1) & one_of(paths.steps[:, 0], _POSSESSIVE)
        return logit(np.where(is_possessive[pair], rates.clip(max=_MOST_FOR_POSSESSIVE), rates))


def _wordings(
    text: Prepared, relations: tuple[LearnedRelation, ...], pair: np.ndarray, label: np.ndarray
) -> np.ndarray:
    is_used = marked(2 * pair + label % 2, 2 * len(text.links))
    rows, row, plainness = np.flatnonzero(is_used), np.cumsum(is_used) - 1, np.zeros(len(pair), np.int64)
    cued = path_cues(*text, relations)[pair, label // 2]
    plainness[cued] = bucket(
        english_logits(describe_signs(*text, relations, pair[cued], label[cued])), *_PLAIN
    )
    return np.column_stack([wording_codes(*text, rows // 2, rows % 2)[row[2 * pair + label % 2]], plainness])


def _distinct(parts: list[tuple[Sightings, np.ndarray]], own_phrases: np.ndarray) -> Sightings:
    """Join the sightings. Leave out the many whose wording nothing speaks for, to save memory."""
    believed = [keys_of(seen.wording[:, 1], seen.relation)[seen.is_believed] for seen, _ in parts]
    promising = Lookup(np.unique(np.concatenate([own_phrases, *believed])))
    columns = []
    for seen, identity in parts:
        kept = (promising(keys_of(seen.wording, seen.relation[:, None])) >= 0).any(axis=1)
        kept |= seen.wording[:, 2] != 0
        columns.append([column[kept] for column in (*seen, identity)])
    *joined, identities = map(np.concatenate, zip(*columns, strict=True))
    distinct = np.unique(identities, return_index=True)[1]
    return Sightings(*(column[distinct] for column in joined))


def _sightings(
    corpus: Corpus, labelled: LabelledBatch, relations: tuple[LearnedRelation, ...]
) -> tuple[Sightings, np.ndarray]:
    """Return a batch's readings between stored things, and a hash that tells which are the same."""
    batch, mentions, links, labels = labelled
    shape, is_value = (
        structure(batch, mentions, links),
        mentions.spans.is_value,
    )
    is_stored = ((mentions.key >= 0) | is_value) & ~mentions.typing.is_namesake
    usable = is_stored[links.left] & is_stored[links.right] & (batch.fold_of(links.start) != UNSEEN)
    usable &= asserted(mentions, links) & ~shape.are_listed & ~shape.through_another
    fit = role_fit(mentions, relations)
    pair, label = plausible(fit, links, relations, WordingScorer.least_fit, np.flatnonzero(usable))
    denied = corpus.denied(labelled)
    pair, label = np.append(denied[0], pair), np.append(denied[1], label)
    candidates = select(links, fit, pair, label, np.full(len(pair), np.inf))
    subject, object_, named = (
        candidates.subject,
        candidates.object,
        mentions.specificity * mentions.typing.linkability,
    )
    suits = suitability(mentions, candidates) * named[subject] * named[object_]
    is_denied, wording = (
        np.isin(pack(pair, label), pack(*denied)),
        _wordings(labelled.text, relations, pair, label),
    )
    checks, kept = corpus.check(mentions, links, pair, label), (suits >= _LEAST_SUITABILITY) | is_denied
    seen = Sightings(label // 2, wording, suits, *checks, labels.is_matched(pair, label), is_denied)
    names = batch.span_keys(mentions.spans.first, mentions.spans.end)[mentions.full]
    identity = mix(names[subject], names[object_], label // 2, wording[:, 0], is_denied)
    return Sightings(*(column[kept] for column in seen)), identity[kept]


def _own_phrases(corpus: Corpus, labelled: LabelledBatch, worded: np.ndarray) -> np.ndarray:
    """Return the keys of the exact wordings that the ontology's phrases and labels give.

    A phrase counts only if its path holds all that it says. That of "X is the capital city of Y" does not.
    """
    batch, mentions, links, labels = labelled
    tokens, spans, (pair, label) = batch.tokens, mentions.spans, labels.matched.T
    is_worded = worded[batch.document_of(links.start[pair])] == label // 2
    is_worded &= mentions.preferred[links.left[pair]] & mentions.preferred[links.right[pair]]
    pair, label, is_whole = pair[is_worded], label[is_worded], []
    for one, relation in zip(pair.tolist(), (label // 2).tolist(), strict=True):
        sentence = tokens.sentence[links.start[one]]
        words = set(range(tokens.sentence_firsts[sentence], tokens.sentence_ends[sentence]))
        for mention in (links.left[one], links.right[one]):
            words -= set(range(spans.first[mention], spans.end[mention]))
        left_out = {
            tokens.root[word]
            for word in words - set(links.paths.tokens[one])
            if tokens.tag[word] > Tag.ADVERB
        }
        is_whole.append(left_out <= _type_words(corpus.snapshot.ontology, corpus.relations[relation]))
    kept = np.array(is_whole, bool)
    return keys_of(wording_codes(*labelled.text, pair[kept], label[kept] % 2)[:, 0], label[kept] // 2)


def _type_words(ontology: Ontology, relation: int) -> set[int]:
    """Return the roots of the words that merely name the kinds that a relation asks for."""
    wanted = {ontology.relations[relation].domain, ontology.relations[relation].range}
    above = [category for one in wanted if one is not None for category in ontology.ancestors[one]]
    return {describe(word).root for category in above for word in ontology.categories[category].label.split()}
