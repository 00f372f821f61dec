"""Induce the lexicon from the words around the arguments of beliefs.

Each pattern is a place where a word can govern a mention. With a dependency parse the word must also be
that mention's neighbour in the tree, and lie on the path to the other. Without one, the surface decides.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ....kb.snapshot import Snapshot
from ...mentions.kinds import Kinds
from ...mentions.spans import Kind
from ...reading.training.corpus import LabelledBatch
from ...text.lexicon import Tag, describe
from ..core.chart import adjacent
from ..core.leaves import END, FIRST, NODE, PARENT, PLACE
from ..core.meanings import Meaning
from . import lexicon
from .lexicon import Lexeme
from .pairs import MARGIN_TOKENS
from .sentences import Places

MODIFIER = "N{1}/N{1}"  # a word that describes entities in terms that the ontology lacks

_NOUN_REACH = 4  # places between a noun and what it governs
_ROLE_REACH = 6  # and between a noun and its preposition
_ENOUGH_USES = 10
_LEAST_SHARE = 0.04  # of the uses of a word's commonest meaning in that category
_LEAST_CATEGORY_SHARE = 0.3
_LONGEST_DESCRIPTION = 12

_Use = tuple[int, str, bool]  # a token or -1, its category, and whether it governs the right mention


class _Patterns:
    def __init__(self, labelled: LabelledBatch, places: Places, syntactic: bool) -> None:
        self._tokens, skeleton = labelled.batch.tokens, labelled.links.skeleton
        self._tag, self._place = skeleton.tag.tolist(), places.words[:, PLACE].tolist()
        self._is_word, self._is_verb = skeleton.is_word.tolist(), skeleton.is_verb.tolist()
        self._is_noun = skeleton.is_noun.tolist()
        self._rows, self._syntactic = np.concatenate([places.words, places.mentions]), syntactic

    def word(self, token: int) -> str:
        return self._tokens.vocabulary[self._tokens.word[token]].lower() if token >= 0 else ""

    def uses(self, left: int, right: int) -> Iterator[_Use]:
        """Yield the entries that could link two mentions."""
        left, right = left + len(self._tag), right + len(self._tag)  # the mentions' rows follow the words'
        (first, start), (end, last) = self._rows[[left, right]][:, [FIRST, END]].tolist()
        sentence, path = self._tokens.sentence[first], self._path(left, right)
        low = max(first - MARGIN_TOKENS, int(self._tokens.sentence_firsts[sentence]))
        high = min(last + MARGIN_TOKENS, int(self._tokens.sentence_ends[sentence]))
        found = [
            (right, True, self._before(range(end - 1, start - 1, -1), fronted=False)),
            (left, False, self._before(range(first - 1, low - 1, -1), fronted=True)),
            (left, False, self._after(range(start, end))),
            (right, True, self._after(range(last, high))),
        ]
        for mention, is_right, uses in found:
            for token, category in uses:
                governs = self._rows[token, NODE] in path and adjacent(self._rows, token, mention)
                if not self._syntactic or governs or (token < 0 and len(path) <= 3):
                    yield token, category, is_right
        near = self._rows[right, PLACE] - self._rows[left, PLACE] <= lexicon.RULE_REACH
        if near and (not self._syntactic or adjacent(self._rows, left, right)):
            yield -1, lexicon.POSTMODIFIER, True

    def _before(self, backwards: range, fronted: bool) -> Iterator[tuple[int, str]]:
        """Yield the preposition before a mention with the nouns and the verb that it may belong to."""
        preposition, nouns_open = -1, True
        for token in backwards:
            if self._tag[token] == Tag.PREPOSITION and preposition < 0:
                preposition = token
                if not fronted:
                    yield token, lexicon.POSTMODIFIER
            elif self._is_verb[token]:
                if preposition >= 0:
                    for shape in [lexicon.FRONTED] if fronted else [lexicon.PHRASAL, lexicon.PARTICIPLE]:
                        yield token, shape.replace("*", self.word(preposition))
                elif not fronted:
                    yield token, lexicon.VERB
                if self._tag[token - 1] != Tag.AND:
                    return
            elif preposition >= 0 and nouns_open:
                nouns_open = (
                    self._is_word[token] and self._place[preposition] - self._place[token] <= _ROLE_REACH
                )
                if nouns_open and self._is_noun[token]:
                    yield token, lexicon.ROLE.replace("*", self.word(preposition))

    def _after(self, forwards: range) -> Iterator[tuple[int, str]]:
        """Yield the nouns that a mention modifies or owns."""
        for token in forwards:
            tag = self._tag[token]
            if self._place[token] - self._place[forwards[0]] > _NOUN_REACH:
                return
            if self._is_noun[token]:
                yield token, lexicon.POSSESSED
                yield -1, lexicon.PREMODIFIER
            elif tag == Tag.PAST and self._tag[token - 1] == Tag.DASH:
                yield token, lexicon.HYPHENED
            elif tag not in (Tag.POSSESSIVE, Tag.DASH, Tag.ADJECTIVE, Tag.ADVERB, Tag.UNKNOWN, Tag.AND):
                return

    def _path(self, one: int, other: int) -> set[int]:
        """Return the nodes of the tree from one row to another, with their lowest common ancestor."""

        def ancestors(row: int) -> set[int]:
            found, node = set(), int(self._rows[row, NODE])
            while node not in found:
                found.add(node)
                node = int(self._rows[node, PARENT])
            return found

        apart = ancestors(one) ^ ancestors(other)
        return apart | {int(self._rows[node, PARENT]) for node in apart} | {int(self._rows[one, NODE])}

    def description(self, end: int) -> Iterator[tuple[int, bool]]:
        """Yield the words of "is a ..." or ", a ..." after a mention, each with whether it is a head noun."""
        if self._tag[end] == Tag.OPEN:
            end = next(t + 1 for t in range(end, len(self._tag)) if self._tag[t] in (Tag.CLOSE, Tag.EDGE))
        if self.word(end) not in ("is", "was", ",") or self.word(end + 1) not in ("a", "an", "the"):
            return
        for token in range(end + 2, end + 2 + _LONGEST_DESCRIPTION):
            tag = self._tag[token]
            goes_on = self._tag[token + 1] >= Tag.ADJECTIVE or self._tag[token + 1] == Tag.DASH
            if tag < Tag.ADVERB and tag not in (Tag.COMMA, Tag.AND, Tag.DASH):
                return
            if self._is_verb[token] and (self._is_noun[token - 1] or not goes_on):
                return
            if self._is_word[token] and tag >= Tag.ADVERB:
                yield token, self._is_noun[token] and (not goes_on or self._is_verb[token + 1])


def induce(
    batches: Sequence[tuple[LabelledBatch, Places]],
    snapshot: Snapshot,
    relations: Sequence[int],
    syntactic: bool,
) -> list[Lexeme]:
    """`relations` gives the snapshot's number for each relation of the labels."""
    ontology = snapshot.ontology
    counts: dict[tuple[int, str], Counter[Meaning]] = defaultdict(Counter)
    spellings: dict[int, Counter[str]] = defaultdict(Counter)

    occurrences: Counter[int] = Counter()

    def note(word: str, category: str, meaning: Meaning) -> None:
        stem = describe(word).stem if word else 0
        counts[stem, category][meaning] += 1
        spellings[stem][word] += 1

    for labelled, places in batches:
        batch, mentions, links, labels = labelled
        occurrences.update(batch.tokens.stem[links.skeleton.is_word].tolist())
        patterns, best_kinds = _Patterns(labelled, places, syntactic), mentions.typing.best
        kind_categories = _kind_categories(mentions.typing.of, snapshot)
        for pair, label in np.unique(labels.matched, axis=0).tolist():
            relation = ontology.relations[relations[label // 2]]
            for token, category, takes_right in dict.fromkeys(
                patterns.uses(int(links.left[pair]), int(links.right[pair]))
            ):
                order = (0, 1) if category.startswith("N{0}") else (1, 2)
                forward = relation.symmetric or takes_right != label % 2
                note(patterns.word(token), category, Meaning(relation.id, order if forward else order[::-1]))
        for mention in np.flatnonzero(mentions.preferred & (mentions.spans.kind != Kind.DATE)).tolist():
            described = list(patterns.description(int(mentions.spans.end[mention])))
            guess = kind_categories[best_kinds[mention]]
            kinds = _categories(int(mentions.key[mention]), guess, snapshot) if described else set()
            for token, is_head in described:
                if not is_head:
                    note(patterns.word(token), MODIFIER, Meaning())
                for kind in sorted(kinds) if is_head else ():
                    note(patterns.word(token), lexicon.NOUN, Meaning(ontology.categories[kind].id, (0,)))

    lexemes = [
        Lexeme(spellings[stem].most_common(1)[0][0], category, meaning, count, occurrences[stem])
        for (stem, category), meanings in counts.items()
        for meaning, count in meanings.items()
        if _frequent(category, count, max(meanings.values()))
    ]
    prepositions = sorted({lexeme.preposition for lexeme in lexemes} - {"", "'s"})
    return [*lexemes, *lexicon.FIXED, *(Lexeme(p, lexicon.MARKER.replace("*", p)) for p in prepositions)]


def _kind_categories(kinds: Kinds, snapshot: Snapshot) -> list[int | None]:
    """Return each kind's category, and last None for "no kind". A cluster has that of its main role."""
    ontology = snapshot.ontology
    relations = [ontology.relations[ontology.relation_numbers[id_]] for id_ in kinds.relations.tolist()]
    wanted = [category for relation in relations for category in (relation.domain, relation.range)]
    stated = [ontology.category_numbers[id_] for id_ in kinds.categories.tolist()]
    return [*stated, *(wanted[role] for role in kinds.centres.argmax(axis=1).tolist()), None]


def _categories(key: int, guess: int | None, snapshot: Snapshot) -> set[int]:
    """Return what the store says that a name's bearers are, else what the text suggests."""
    if key >= 0:
        return {kind for entity in snapshot.bearers.get(key) for kind in snapshot.categories.get(entity)[:1]}
    return set() if guess is None else {guess}


def _frequent(category: str, count: int, most: int) -> bool:
    if category == lexicon.NOUN:
        return count >= _LEAST_CATEGORY_SHARE * most
    return count >= _LEAST_SHARE * most or count >= _ENOUGH_USES
