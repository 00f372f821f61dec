"""Keep the likely spans as mentions, and find what each refers to. They may overlap: readings choose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from ..learning.calibration import sigmoid
from ..learning.network import Network
from ..phrases.chunks import IS, Nature, Units
from ..phrases.graph import PhraseGraph, step_code
from ..text.arrays import distinct
from ..text.lexicon import Tag
from ..text.tokens import count_in_spans, within
from ..text.word_classes import Group, classify
from .batch import Batch
from .capitals import at_opening, looks_personal, unlike_common_words
from .coreference import resolve
from .countries import link_countries
from .knowledge import Knowledge
from .span_features import describe_spans
from .spans import Kind, Spans, propose_spans
from .usage import Usage
from .variants import Variants

IS_NAME, IS_EXACT, IS_LIKE_STORED = range(3)  # the span model's labels

_MOST_PER_SENTENCE = 40
_LEAST_LOGIT = -6.0
_VAGUE = 0.15  # the chance that words for a class of things are used as one thing's name


@dataclass(frozen=True, eq=False)
class Mentions:
    """Each array has an item for each span. A pronoun has the scores of the name that it refers to."""

    spans: Spans
    graph: PhraseGraph
    full: np.ndarray  # the mention that gives its name; its own position if it needs none
    group: np.ndarray  # of the mentions that overlap it, the one that the span model prefers
    scores: np.ndarray  # (spans, 3): the span model's log odds
    key: np.ndarray  # the name key by which it links to the store, or -1
    entity: np.ndarray  # the best-known bearer of that name, or -1
    is_person: np.ndarray  # by the English around it, whatever the store's kinds are
    specificity: np.ndarray  # the chance that its words pick out one thing, and the one that `full` names
    certainty: np.ndarray  # the second of those alone: that a pronoun is resolved rightly
    countries: dict[int, str]  # the name of the country that a mention such as "French" stands for

    def __len__(self) -> int:
        return len(self.full)

    @cached_property
    def preferred(self) -> np.ndarray:
        return self.group == np.arange(len(self))

    @cached_property
    def node(self) -> np.ndarray:
        """The token at which each mention stands in the graph."""
        return self.graph.node[self.spans.end - 1]

    @cached_property
    def description(self) -> np.ndarray:
        """For each mention, the token "firm" in "Acme, a firm", or 0."""
        return self.graph.neighbour(self.node, step_code(IS, to_governor=True))

    @cached_property
    def exactness(self) -> np.ndarray:
        """The chance that each span is a name or a value, neither cut short nor too long."""
        chance = sigmoid(self.scores[:, :IS_LIKE_STORED]).prod(axis=1) ** 0.5
        chance = np.minimum(chance, sigmoid(self.scores[:, IS_EXACT]))
        is_value = self.spans.is_value & self.preferred
        return np.where(self.spans.given | is_value, 1, chance)


@dataclass(frozen=True, eq=False)
class MentionFinder:
    variants: Variants
    usage: Usage
    finds_terms: bool  # unknown names in lower case
    span_model: Network

    def find(self, batch: Batch, knowledge: Knowledge) -> Mentions:
        tokens = batch.tokens
        more = batch.opinion.propose_spans() if batch.opinion else None
        spans = propose_spans(batch, knowledge, self.variants, self.usage, self.finds_terms, more)
        scores = self.span_model.logits(describe_spans(batch, spans, knowledge), batch.fold_of(spans.first))
        if batch.opinion:
            scores = batch.opinion.weigh_spans(spans.first, spans.end, scores)
        kept = _likely(batch, spans, scores)
        spans, scores = spans.take(kept), scores[kept]
        group = _groups(spans, scores, len(tokens))
        preferred = group == np.arange(len(group))
        sentences = distinct(
            tokens.sentence[np.append(spans.first, np.flatnonzero(tokens.tag == Tag.PRONOUN))]
        )
        graph = PhraseGraph.parse(tokens, batch.classes, _units(batch, spans, scores, preferred), sentences)
        of_country = link_countries(batch, spans, knowledge.names)
        spans, full, key, certainty, is_person = resolve(batch, spans, preferred, graph, knowledge)
        every = np.arange(len(full))
        group = np.append(group, every[len(group) :])
        is_vague = _is_a_class(batch, spans, graph) | _is_in_stored_name(batch, spans, group)
        return Mentions(
            spans,
            graph,
            full,
            group,
            scores=scores[np.where(spans.kind == Kind.PRONOUN, full, every)],
            key=key,
            entity=knowledge.entities(key, batch.fold_of(spans.first)),
            is_person=is_person,
            specificity=certainty
            * self._specificity(batch, spans, of_country)[full]
            * np.where(is_vague, _VAGUE, 1),
            certainty=certainty,
            countries=of_country,
        )

    def _specificity(self, batch: Batch, spans: Spans, of_country: dict[int, str]) -> np.ndarray:
        """Judge single capitalised words: "Council" and "John" name many things, "Aristotle" one."""
        tokens, classes, word = batch.tokens, batch.classes, spans.first
        as_name, in_personal_name, in_lower_case = self.usage(batch.span_keys(spans.first, spans.end))
        is_common = ~unlike_common_words(tokens)[word]
        modifies = classes.is_proper_adjective[word] & (tokens.tag[spans.end] > Tag.GERUND)
        is_adjective = (classes.is_nationality[word] | modifies) & (spans.key < 0)
        is_adjective[list(of_country)] = False
        is_place = tokens.among("in near")[word - 1] & (tokens.tag[spans.end] != Tag.POSSESSIVE)  # "in Wayne"
        # "Pinyin" in "(Pinyin: Yili)" says what follows.
        is_label = (tokens.tag[spans.end] == Tag.COLON) & (tokens.bracket_depth[word] > 0)
        is_piece = tokens.among("née nee")[word - 1] | tokens.among("ii iii iv vii viii")[word]
        chance = np.select(
            [
                is_adjective | is_label | is_piece,
                classes.is_given_name[word] & ~is_place,
                classes.group[word] != Group.NONE,
                is_common,
            ],
            [0.1, 0.4, _VAGUE, (as_name + 1) / (as_name + in_lower_case / 4 + 1.5)],
            1 - 0.4 * in_personal_name / (in_personal_name + as_name + 1),
        )
        is_single = (spans.end - spans.first == 1) & tokens.capital[word] & (spans.kind == Kind.NAME)
        # A word that the text defines is a name: "Reverend is a band".
        is_single &= ~(
            tokens.among("is was")[spans.end]
            & tokens.among("a an")[spans.end + 1]
            & (tokens.opens_sentence[word] | (tokens.tag[word - 1] == Tag.COMMA))
        )
        # A common noun is as good with a capital as without, where the store holds it as one.
        is_term = (spans.key >= 0) & (classes.is_person[word] | at_opening(tokens)[word] & ~spans.is_whole)
        # But "Minister" is only a piece of "Prime Minister".
        is_term &= ~(tokens.capital & ~unlike_common_words(tokens) & (tokens.tag > Tag.ADVERB))[word - 1]
        return np.where(is_single & ~spans.given & ~is_term & (tokens.tag[word - 1] != Tag.QUOTE), chance, 1)


def _is_in_stored_name(batch: Batch, spans: Spans, group: np.ndarray) -> np.ndarray:
    """Mark "Midnight" in "Midnight's Children": the store knows where a name ends better than capitals do."""
    first, end, capital = spans.first[group], spans.end[group], batch.tokens.capital
    is_stored = (spans.key[group] >= 0) & ~spans.is_variant[group] & capital[first] & capital[end - 1]
    return spans.is_whole & (spans.key < 0) & is_stored & (first <= spans.first) & (spans.end <= end)


def _is_a_class(batch: Batch, spans: Spans, graph: PhraseGraph) -> np.ndarray:
    """Mark "Costa Ricans", "Azoreans" and "a High Command"."""
    is_national, sounds_so = batch.tokens.columns(_names_a_people, spans.end - 1) > 0
    length = spans.end - spans.first
    is_people = is_national & ((length == 1) | (length == 2) & ~spans.given & (spans.key < 0))
    return is_people | sounds_so & (length == 1) & (spans.key < 0) | _is_indefinite(batch, spans, graph)


def _names_a_people(word: str) -> list[int]:
    is_plural = word[:1].isupper() and word.endswith("s")
    return [
        is_plural and classify(word[:-1]).is_nationality,
        is_plural and word.endswith(("ians", "eans", "ites")),
    ]


def _is_indefinite(batch: Batch, spans: Spans, graph: PhraseGraph) -> np.ndarray:
    """Mark "High Command" in "set up a formal High Command". It is no name if all its words are common."""
    tokens, first, end = batch.tokens, spans.first, spans.end
    article = first - 1 - tokens.tagged(Tag.ADJECTIVE, Tag.UNKNOWN)[first - 1] * ~tokens.capital[first - 1]
    is_common = count_in_spans(unlike_common_words(tokens), first, end) == 0
    is_head = ~graph.modifies(end - 1)
    is_class = batch.classes.group[end - 1] > Group.PERSON
    return (
        tokens.among("a an")[article]
        & tokens.capital[first]
        & is_common
        & is_head
        & is_class
        & (spans.key < 0)
    )


def _likely(batch: Batch, spans: Spans, scores: np.ndarray) -> np.ndarray:
    is_sure = spans.given | (spans.kind == Kind.DATE) & ~spans.cuts_left
    score = np.where(is_sure, np.inf, scores[:, :IS_LIKE_STORED].min(axis=1))
    kept = np.flatnonzero(score >= _LEAST_LOGIT)
    sentence = batch.tokens.sentence[spans.first[kept]]
    ranked = kept[np.lexsort((-score[kept], sentence))]
    has_room = np.arange(len(kept)) - sentence.searchsorted(sentence) < _MOST_PER_SENTENCE
    kept, cut = np.sort(ranked[has_room]), ranked[~has_room]
    is_covered = within(spans.first[kept] - 1, spans.end[kept], len(batch.tokens))
    batch.cut_names = int((spans.is_whole[cut] & ~is_covered[spans.end[cut] - 1]).sum())
    return kept


def _groups(spans: Spans, scores: np.ndarray, size: int) -> np.ndarray:
    score = np.where(spans.kind == Kind.DATE, 0, scores[:, :IS_LIKE_STORED].sum(axis=1))
    return _claim_tokens(spans.first, spans.end, np.lexsort((-score, ~spans.given)), size)


@njit(cache=True)
def _claim_tokens(first: np.ndarray, end: np.ndarray, order: np.ndarray, size: int) -> np.ndarray:
    """Each span in turn takes its tokens, or joins the group of one that has taken some of them."""
    owner, group = np.full(size, -1), np.full(len(order), -1)
    for mention in order:
        for token in range(first[mention], end[mention]):
            group[mention] = max(group[mention], owner[token])
        if group[mention] < 0:
            group[mention] = mention
            for token in range(first[mention], end[mention]):
                owner[token] = mention
    return group


def _units(batch: Batch, spans: Spans, scores: np.ndarray, preferred: np.ndarray) -> Units:
    """Return the mentions that the grammar takes as single words. A listed noun stays a common noun."""
    tokens, classes, first, end = batch.tokens, batch.classes, spans.first, spans.end
    is_noun = (end - first == 1) & (
        classes.is_person[first] & ~classes.is_given_name[first] | ~tokens.capital[first]
    )
    is_noun |= ~spans.is_whole & classes.is_person[end - 1] & ~classes.is_given_name[first]
    is_noun |= ~tokens.capital[first] & ~tokens.capital[end - 1]
    nature = np.select(
        [
            spans.kind == Kind.DATE,
            spans.kind == Kind.NUMBER,
            is_noun,
            looks_personal(tokens, classes, first, end),
        ],
        [Nature.DATE, Nature.NUMBER, Nature.COMMON, Nature.PERSONAL_NAME],
        Nature.NAME,
    )
    is_likely = (
        (scores[:, :IS_LIKE_STORED].min(axis=1) > -1.5)
        | spans.given
        | spans.is_whole
        | (spans.kind != Kind.NAME)
    )
    chosen = preferred & is_likely & ((nature != Nature.COMMON) | (end - first > 1))
    return Units(first[chosen], end[chosen], nature[chosen])
