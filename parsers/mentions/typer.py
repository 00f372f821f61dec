"""Decide what kind of thing each name is, from its spelling and the words around all its mentions.

A name is judged by the member of the network that never trained on it. So the text's evidence is apart
from what the store says of the name, and can overrule it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..learning.calibration import logit, sigmoid
from ..learning.features import Features
from ..learning.folds import FOLDS
from ..learning.lookup import Lookup
from ..learning.network import NO, YES, Examples, Network
from ..phrases.chunks import IS
from ..phrases.graph import step_code
from ..text.hashing import mix, text_hash
from ..text.lexicon import Tag
from .batch import Batch
from .capitals import at_opening
from .countries import names_country
from .finder import Mentions
from .kinds import Kinds, Typing, entity_kinds, spread
from .knowledge import Knowledge
from .span_features import outline
from .spans import Kind

_TOP = 8  # kinds that are kept for a name
_CONTEXTS = 40  # the commonest features of a name's mentions that it is judged by
_EXAMPLE_BUDGET = 70_000
_DOCUMENTS_PER_NAME = 3
_STRANGERS = 0.25  # the weight of the names that the store lacks, against that of those that it holds
_LOOKS_TYPED = 0.25
_STORED_ODDS = 30.0  # how much likelier a kind is if a bearer of the name has it
_CLEAR, _UNLIKE = 0.6, 0.2  # a namesake is this surely of some kind, and this little like the stored ones
_FLOOR = 0.003  # of the evidence for a stored kind


@dataclass(frozen=True, eq=False)
class TypedMentions(Mentions):
    typing: Typing

    @property
    def roles(self) -> np.ndarray:
        """The log odds that each mention may fill each role: (mentions, roles)."""
        return logit(self.typing.fit())


class _Described(NamedTuple):
    """Names, each with what its mentions in one document or in the whole corpus show."""

    name: np.ndarray
    key: np.ndarray
    mentions: np.ndarray  # how many
    spelling: np.ndarray
    contexts: np.ndarray

    def take(self, chosen: np.ndarray) -> "_Described":
        return _Described(*(column[chosen] for column in self))

    @property
    def features(self) -> np.ndarray:
        return np.hstack([self.spelling, self.contexts])

    @property
    def folds(self) -> np.ndarray:
        return (self.name >> 8) % FOLDS


@dataclass(frozen=True, eq=False)
class CorpusKinds:
    """What the training corpus shows of each name that it has in more than one passage."""

    names: np.ndarray
    mentions: np.ndarray
    kinds: np.ndarray
    chances: np.ndarray

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.names)


@dataclass(frozen=True, eq=False)
class Typer:
    kinds: Kinds
    network: Network
    corpus: CorpusKinds

    @classmethod
    def train(
        cls,
        found: Sequence[tuple[Batch, Mentions]],
        kinds: Kinds,
        knowledge: Knowledge,
        is_source: bool,
        random: np.random.Generator,
    ) -> "Typer":
        parts = []
        for batch, mentions in found:
            described, owner = _describe(batch, mentions)
            is_likely = np.zeros(len(described.name), bool)
            is_likely[owner[mentions.preferred & (mentions.exactness > 0.5)]] = True
            parts.append(described.take(is_likely))
        local = _Described(*map(np.concatenate, zip(*parts, strict=True)))
        local = local.take(random.permutation(len(local.name)))
        local = local.take(np.argsort(local.name, kind="stable"))
        names, firsts, owner, documents = np.unique(
            local.name, return_index=True, return_inverse=True, return_counts=True
        )
        pooled = local.take(firsts)._replace(
            mentions=np.bincount(owner, local.mentions).astype(np.int64),
            contexts=_commonest(owner, local.contexts, len(names)),
        )
        pooled = pooled.take(documents > 1)
        local = local.take(np.arange(len(owner)) - firsts[owner] < _DOCUMENTS_PER_NAME)
        examples = _Described(*map(np.concatenate, zip(local, pooled, strict=True)))
        network = _train_network(examples, _stored_kinds(kinds, knowledge), is_source, random)
        top = _top(_chances(network, pooled))
        return cls(kinds, network, CorpusKinds(pooled.name, pooled.mentions, *top))

    def type(
        self, batch: Batch, mentions: Mentions, knowledge: Knowledge, use_store: bool = True
    ) -> TypedMentions:
        described, owner = _describe(batch, mentions)
        chances, corpus = _chances(self.network, described), self.corpus
        places = corpus.lookup(described.name)
        known = np.flatnonzero(places >= 0)
        places = places[known]
        # The corpus has more to go by, but this document may mean a namesake.
        here, there = np.sqrt(described.mentions[known]), np.log2(corpus.mentions[places]).clip(1, 5)
        share = (there / (here + there))[:, None]
        in_corpus = spread(corpus.kinds[places], corpus.chances[places], len(self.kinds)).toarray()
        chances[known] = (1 - share) * chances[known] + share * in_corpus
        spans, capital = mentions.spans, batch.tokens.capital
        is_word = (spans.end - spans.first == 1) & at_opening(batch.tokens)[spans.first] & ~spans.is_whole
        is_term = (spans.kind == Kind.NAME) & (is_word | ~capital[spans.first] & ~capital[spans.end - 1])
        is_name = np.ones(len(chances), bool)
        is_name[owner[(is_term | spans.is_variant)[mentions.full]]] = False
        is_stored = np.zeros(len(chances), bool)
        is_stored[owner[mentions.entity >= 0]] = True
        stored = _stored_kinds(self.kinds, knowledge)[described.key[is_stored]].toarray()
        is_namesake, linkability = np.zeros(len(chances), bool), np.ones(len(chances))
        if use_store:
            typed = np.flatnonzero(is_stored)[stored.any(axis=1)]
            chances[typed], is_namesake[typed], linkability[typed] = self._weigh_store(
                chances[typed], stored[stored.any(axis=1)], is_name[typed]
            )
        kinds, top = _top(chances)
        typing = Typing(
            kinds[owner],
            top[owner],
            is_term[mentions.full],
            linkability[owner],
            is_namesake[owner],
            self.kinds,
        )
        return TypedMentions(*(getattr(mentions, field.name) for field in fields(Mentions)), typing=typing)

    def _weigh_store(
        self, evidence: np.ndarray, stored: np.ndarray, is_name: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Add the kinds of names' stored bearers to the text's evidence. Return the fields of `Typing`."""
        alike = ((stored > 0) @ self.kinds.likeness**2).clip(max=1)
        typed = evidence.sum(axis=1)
        is_namesake = is_name & (typed > _CLEAR) & ((evidence * alike).sum(axis=1) < _UNLIKE * typed)
        lift = (
            _STORED_ODDS * stored * (evidence @ self.kinds.likeness**6).clip(_FLOOR) * ~is_namesake[:, None]
        )
        chances = (evidence + lift) / (1 + lift.sum(axis=1, keepdims=True))
        return (
            chances,
            is_namesake,
            np.where(is_namesake, 1, (chances * alike).sum(axis=1) / chances.sum(axis=1)),
        )


@lru_cache(maxsize=1)
def _stored_kinds(kinds: Kinds, knowledge: Knowledge) -> sparse.csr_array:
    """Return (name keys, kinds): 1 for the kind of a name's best-known bearer, and less for the others'."""
    snapshot = knowledge.snapshot
    starts, bearers = snapshot.bearers
    kind, keys = (
        entity_kinds(kinds, snapshot)[bearers],
        np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
    )
    fame = np.asarray(knowledge.degrees[bearers] + 1, np.float32)
    table = sparse.csr_array(
        (fame[kind >= 0], (keys[kind >= 0], kind[kind >= 0])), shape=(len(starts) - 1, len(kinds))
    )
    table.data /= np.repeat(table.max(axis=1).toarray().ravel(), np.diff(table.indptr))
    return table


def _train_network(
    examples: _Described, stored: sparse.csr_array, is_source: bool, random: np.random.Generator
) -> Network:
    """Names that the store lacks stand for "none of the kinds", but lightly: most are of some kind."""
    is_typed = (examples.key >= 0) & (np.diff(stored.indptr)[examples.key] > 0)
    # Well-known names are the stored ones, so each frequency is weighed by itself, lest fame seem a kind.
    band = np.log2(examples.mentions).astype(np.int64).clip(max=5)
    typed, strangers = (np.bincount(band[side], minlength=6) for side in (is_typed, ~is_typed))
    weight = (_STRANGERS * typed / strangers.clip(1)).clip(max=0.5)[band]
    rate = np.where(is_typed, 1, (2 * weight).clip(max=1))
    rate = rate * min(1, _EXAMPLE_BUDGET / max(rate.sum(), 1))
    chosen = np.flatnonzero(random.random(len(rate)) < rate)
    examples, is_typed = examples.take(chosen), is_typed[chosen]
    targets = np.full((len(chosen), stored.shape[1]), NO, np.int8)
    targets[is_typed] = np.where((stored[examples.key[is_typed]] >= 0.5).toarray(), YES, NO)
    weights = np.where(is_typed, 1, np.maximum(weight[chosen], 0.5))
    rows = Examples.of(examples.features, targets, examples.folds, weights)
    if is_source:
        # A first, quick round finds the strangers that look like stored names. They are no evidence for "none".
        chances = _chances(Network.train(rows, random, units=32, epochs=3, dropout=0.3), examples)
        weights[~is_typed & (chances.sum(axis=1) > _LOOKS_TYPED)] = 0
    return Network.train(rows, random, units=32, epochs=8, dropout=0.3)


def _chances(network: Network, described: _Described) -> np.ndarray:
    chances = sigmoid(network.logits(described.features, described.folds))
    return chances / chances.sum(axis=1, keepdims=True).clip(1)


def _top(chances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Keep the likeliest kinds. They share the chances of the others, so that "none" does not grow."""
    kinds = np.argpartition(-chances, min(_TOP, chances.shape[1]) - 1, axis=1)[:, :_TOP]
    kinds = np.take_along_axis(kinds, np.argsort(-np.take_along_axis(chances, kinds, 1), axis=1), 1)
    top = np.take_along_axis(chances, kinds, 1)
    top *= (chances.sum(axis=1) / top.sum(axis=1).clip(1e-9))[:, None]
    return kinds.astype(np.int16), top.astype(np.float32)


def _describe(batch: Batch, mentions: Mentions) -> tuple[_Described, np.ndarray]:
    """Describe each name of each document. Also return the row of each mention."""
    spans, full = mentions.spans, mentions.full
    first, end = spans.first[full], spans.end[full]
    is_country = np.isin(full, list(mentions.countries)) & batch.classes.is_nationality[end - 1]
    name = mix(batch.span_keys(first, end), batch.tokens.capital[end - 1], is_country)
    identity = mix(name, batch.document_of(first))
    _, example, owner, counts = np.unique(
        identity, return_index=True, return_inverse=True, return_counts=True
    )
    contexts = _contexts(batch, mentions) * (spans.kind != Kind.PRONOUN)[:, None]
    spelling = _spelling(
        batch, first[example], end[example], mentions.is_person[example], is_country[example]
    )
    pooled = _commonest(owner, contexts, len(counts))
    return _Described(name[example], mentions.key[example], counts, spelling, pooled), owner


def _spelling(
    batch: Batch, first: np.ndarray, end: np.ndarray, is_person: np.ndarray, is_country: np.ndarray
) -> np.ndarray:
    tokens, classes, last, length = batch.tokens, batch.classes, end - 1, end - first
    is_of = np.append(np.flatnonzero(tokens.among("of for")), len(tokens))
    head = np.minimum(is_of[is_of.searchsorted(first + 1)], end) - 1  # "University" in "University of Bern"
    features = Features()
    features.add("outline", outline(tokens, first, end))
    features.add("length", np.minimum(length, 5), tokens.capital[last])
    features.add("person", is_person, np.minimum(length, 2))
    features.add("country", is_country, names_country(batch, first, end), classes.is_nationality[last])
    features.add("given name", classes.is_given_name[first], np.minimum(length, 3))
    features.add("head", tokens.stem[head], where=length > 1)
    features.add("head class", classes.noun_class[head], tokens.capital[head])
    features.add("head group", classes.group[head], tokens.capital[head], length > 1)
    features.add("first class", classes.noun_class[first], where=head > first)
    features.add("suffix", tokens.suffix[last], tokens.capital[last], length > 1)
    for offset in range(3):
        features.add("word", tokens.stem[np.minimum(first + offset, last)], where=length > offset)
    words = [tokens.vocabulary[word].lower() for word in tokens.word[head].tolist()]
    for part, letters in {
        "ending": slice(-2, None),
        "long ending": slice(-5, None),
        "start": slice(4),
    }.items():
        features.add(part, np.array([_letters_hash(word[letters]) for word in words], np.int64), length > 1)
    if batch.syntax:
        features.add("entity label", batch.syntax.entity_label[head])
    return features.matrix()


_letters_hash = lru_cache(maxsize=100_000)(text_hash)


def _contexts(batch: Batch, mentions: Mentions) -> np.ndarray:
    tokens, classes, graph = batch.tokens, batch.classes, mentions.graph
    first, end, node = mentions.spans.first, mentions.spans.end, mentions.node
    is_name = tokens.capital & ~tokens.opens_sentence & (classes.group == 0) & (tokens.tag > Tag.ADVERB)
    word = np.where(is_name, 1, tokens.stem)
    features = Features()
    features.add("before", word[first - 1])
    features.add("after", word[end])
    features.add("two before", word[first - 2], word[first - 1])
    features.add("around", word[first - 1], word[end])
    features.add("two after", word[end], word[end + 1])
    steps, neighbours = graph.arcs_of(node, 3)
    for step, neighbour in zip(steps.T, neighbours.T, strict=True):
        features.add("arc", step, where=step != 0)
        features.add("arc to", step, word[neighbour], where=step != 0)
        features.add("arc to class", step, classes.noun_class[neighbour], where=classes.group[neighbour] > 0)
    description = graph.neighbour(node, step_code(IS, to_governor=True))
    features.add("described as", classes.group[description], where=description > 0)
    features.add("described by", tokens.stem[description], where=description > 0)
    fellow = graph.list_first[node]
    features.add("listed with", tokens.stem[fellow], where=(fellow > 0) & (fellow != node))
    return features.matrix()


def _commonest(owner: np.ndarray, features: np.ndarray, count: int) -> np.ndarray:
    """Pool the rows of features by owner, and return each owner's commonest: (count, _CONTEXTS)."""
    row, column = np.nonzero(features)
    owner, feature = owner[row], features[row, column]
    _, example, counts = np.unique(mix(owner, feature), return_index=True, return_counts=True)
    order = example[np.lexsort((feature[example], -counts, owner[example]))]
    owner, feature = owner[order], feature[order]
    rank = np.arange(len(owner)) - owner.searchsorted(owner)
    pooled = np.zeros((count, _CONTEXTS), np.int64)
    pooled[owner[rank < _CONTEXTS], rank[rank < _CONTEXTS]] = feature[rank < _CONTEXTS]
    return pooled
