"""Pair the mentions of a sentence, and reduce the words between them to those that link them.

In "Ada (1815), a poet, lived in Bath and Rome" the link from Ada to Rome is "lived in": a
parenthesis, an aside and the earlier items of a list belong to other statements.
"""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from ..learning.lookup import is_among
from ..mentions.batch import Batch
from ..mentions.finder import IS_LIKE_STORED, Mentions
from ..mentions.spans import Kind
from ..phrases.graph import Paths
from ..text import Tokens
from ..text.arrays import marked, one_of
from ..text.hashing import mix, text_hash
from ..text.lexicon import Tag, Trait
from ..text.tokens import next_marked, previous_marked, within

LONGEST_LINK = 8  # words, counted back from the second mention
NAME, DATE, NUMBER = (text_hash(f"<{kind}>") for kind in ("name", "date", "number"))

NEAR = 4  # arcs

_FARTHEST = 70  # tokens between two mentions
_LEAST_EXACT = 0.003  # the chance that both spans have the right boundaries
_LIKELY_EXACT = 0.15
_LONGEST_LIST_BITS = 5
_POSSESSIVE_REACH = 7  # tokens


class Construction(IntEnum):
    ACTIVE = 0  # A founded B
    PASSIVE = auto()  # A was founded by B
    COPULA = auto()  # A is the founder of B
    RELATIVE = auto()  # A, who founded B
    PARTICIPLE = auto()  # A, founded by B
    APPOSITION = auto()  # A, the founder of B
    POSSESSIVE = auto()  # A's founder B
    COMPOUND = auto()  # A founder B
    PREPOSITIONAL = auto()  # A of B
    PARENTHESIS = auto()  # A (born B)
    LIST = auto()  # A, C and B


class Skeleton:
    """The batch with each name as one symbol, and without determiners and modifiers."""

    def __init__(self, tokens: Tokens, mentions: Mentions) -> None:
        self.tokens = tokens
        spans, chosen = mentions.spans, mentions.preferred & (mentions.spans.kind != Kind.PRONOUN)
        first, end, kind = spans.first[chosen], spans.end[chosen], spans.kind[chosen]
        plain = (tokens.tag != Tag.UNKNOWN) & ~tokens.has(Trait.PROPER)
        # "Chairman" and "drama" say more as words than as names, unless they are surely names.
        wordlike = plain[first] & ((end - first == 1) | ~tokens.capital[first]) & (kind == Kind.NAME)
        wordlike &= ~tokens.capital[first] | (mentions.scores[chosen, :IS_LIKE_STORED].min(axis=1) < -1.5)
        first, end, kind = first[~wordlike], end[~wordlike], kind[~wordlike]
        self.symbol = np.where(tokens.capital & ~plain & ~tokens.has(Trait.ACRONYM), NAME, tokens.stem)
        self.symbol[first] = np.array([NAME, DATE, NUMBER])[kind]
        inside = within(first, end, len(tokens))[:-1]
        self.symbol[inside] = self.symbol[previous_marked(~inside)[inside]]
        self.is_name = self.symbol == NAME
        self.is_word = ~inside & ~one_of(self.symbol, (NAME, DATE, NUMBER))
        self.tag = np.where(self.is_word, tokens.tag, Tag.UNKNOWN)
        inside |= self.is_name & np.roll(self.is_name, 1) & ~marked(first, len(tokens))
        filler = one_of(self.tag, (Tag.DETERMINER, Tag.QUOTE, Tag.ADVERB)) | tokens.has(Trait.TITLE)
        filler |= (self.tag == Tag.ADJECTIVE) & ~tokens.capital
        self.kept = ~inside & ~filler
        self.previous, self.following = previous_marked(self.kept), next_marked(self.kept)
        self.is_verb = self._verbs()
        self.is_noun = (
            one_of(self.tag, (Tag.NOUN, Tag.NOUN_OR_VERB, Tag.UNKNOWN)) & self.is_word & ~self.is_verb
        )
        self.is_auxiliary = self.tag == Tag.AUXILIARY
        self._opening = previous_marked(one_of(self.tag, (Tag.OPEN, Tag.EDGE)))
        self._closing = next_marked(one_of(self.tag, (Tag.CLOSE, Tag.EDGE)))
        self.list_first, self.list_last = self._lists()

    def _verbs(self) -> np.ndarray:
        """Mark main verbs. One that could be a noun must stand between a subject and an object."""
        tokens, before = self.tokens, self.previous
        after_subject = self.is_name[before] | one_of(
            self.tag[before], (Tag.PRONOUN, Tag.RELATIVE, Tag.CLOSE)
        )
        finite = tokens.has(Trait.ENDS_IN_S) & after_subject & ~np.roll(tokens.tagged(Tag.DETERMINER), 1)
        finite &= ~np.roll(
            tokens.tagged(Tag.COMMA, Tag.STOP, Tag.AUXILIARY, Tag.AND) | tokens.among("of"), -1
        )
        infinitive = tokens.among("to will")[before]
        sure = one_of(self.tag, (Tag.PAST, Tag.GERUND, Tag.VERB))
        return (sure | (self.tag == Tag.NOUN_OR_VERB) & (finite | infinitive)) & (
            ~tokens.capital | tokens.opens_sentence
        )

    def _lists(self) -> tuple[np.ndarray, np.ndarray]:
        """For each token, the first and the last item of the list of names that it belongs to."""
        itself, nowhere = np.arange(len(self.tag)), np.zeros(len(self.tag), np.int64)
        separator = one_of(self.tag, (Tag.COMMA, Tag.AND)) | self.tokens.among("/")
        one = self.previous
        two = self.step_back(one, nowhere)
        item = np.where(separator[two], self.step_back(two, nowhere), two)
        continues = separator[one] & self.is_name[item]
        first, last = np.where(continues, item, itself), itself.copy()
        later = continues & self.is_name & self.kept
        last[item[later]] = itself[later]
        for _ in range(_LONGEST_LIST_BITS):
            first, last = first[first], last[last]
        return first, last

    def step_back(self, token: np.ndarray, floor: np.ndarray) -> np.ndarray:
        """Return the symbol before each token, passing over a parenthesis that opens above the floor."""
        token = self.previous[token]
        opening = self._opening[token]
        whole = (self.tag[token] == Tag.CLOSE) & (self.tag[opening] == Tag.OPEN) & (opening >= floor)
        return np.where(whole, self.previous[opening], token)

    def step_on(self, token: np.ndarray, ceiling: np.ndarray) -> np.ndarray:
        """Return the symbol from each token on, passing over a parenthesis that closes below the ceiling."""
        token = self.following[np.minimum(token, len(self.tag) - 1)]
        closing = np.minimum(self._closing[token], len(self.tag) - 2)
        whole = (self.tag[token] == Tag.OPEN) & (self.tag[closing] == Tag.CLOSE) & (closing < ceiling)
        return np.where(whole, self.following[closing + 1], token)


@dataclass(frozen=True, eq=False)
class Links:
    """An item for each pair of mentions. `left` comes first in the sentence."""

    skeleton: Skeleton
    left: np.ndarray
    right: np.ndarray
    start: np.ndarray  # the tokens between the two
    end: np.ndarray
    low: np.ndarray  # those that remain once asides and list items are passed over
    high: np.ndarray
    words: np.ndarray  # tokens of the link from right to left, one row a step; 0 once it is exhausted
    opening: np.ndarray  # the link's first token, or 0
    verb: np.ndarray  # its last main verb, or 0
    construction: np.ndarray
    paths: Paths  # in the phrase graph, from left to right

    def __len__(self) -> int:
        return len(self.left)

    def arguments(self, pair: np.ndarray, reverse: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the subjects and the objects. In a `reverse` reading, the object comes first."""
        left, right = self.left[pair], self.right[pair]
        return np.where(reverse, right, left), np.where(reverse, left, right)

    def cross_sentences(self, pair: np.ndarray) -> np.ndarray:
        """Mark the pairs whose two mentions stand in different sentences."""
        sentence = self.skeleton.tokens.sentence
        return sentence[self.start[pair]] != sentence[self.end[pair]]

    def paths_from_subject(self, mentions: Mentions, pair: np.ndarray, reverse: np.ndarray) -> Paths:
        return self.paths.taken(pair, reverse, mentions.node[self.left[pair]])


def find_links(
    batch: Batch,
    mentions: Mentions,
    *,
    near_only: bool = False,
    across: bool = False,
    among: np.ndarray | None = None,
) -> Links:
    """`near_only` leaves out the pairs that no short path joins, and those of doubtful spans.

    `across` adds pairs from neighbouring sentences. `among` marks the tokens to keep to.
    """
    tokens, skeleton = batch.tokens, Skeleton(batch.tokens, mentions)
    left, right = _pairs(batch, mentions, _LIKELY_EXACT if near_only else _LEAST_EXACT, across)
    if among is not None:
        kept = among[mentions.spans.first[left]] & among[mentions.spans.first[right]]
        left, right = left[kept], right[kept]
    paths = mentions.graph.paths(mentions.node[left], mentions.node[right])
    if near_only:
        near = (paths.lengths > 0) & (paths.lengths <= NEAR)
        left, right, paths = left[near], right[near], Paths(*(column[near] for column in paths))
    start, end = mentions.spans.end[left], mentions.spans.first[right]
    high = np.where(skeleton.list_first[end] >= start, skeleton.list_first[end], end)
    last_item = skeleton.list_last[skeleton.previous[start]]
    low = np.where((last_item >= start) & (last_item < high), last_item + 1, start)
    # The subject's clause goes on after an aside, and again after "and" with a new verb.
    verbal = (skeleton.is_verb & (skeleton.tag != Tag.GERUND) | skeleton.is_auxiliary)[
        np.roll(skeleton.following, -1)
    ]
    resumes = next_marked((skeleton.tag == Tag.COMMA) & verbal | (tokens.tag == Tag.EDGE))
    comma = np.minimum(skeleton.step_on(low, high), len(tokens) - 2)
    low = np.where(
        (skeleton.tag[comma] == Tag.COMMA) & (resumes[comma + 1] < high), resumes[comma + 1] + 1, low
    )
    opening = skeleton.step_on(low, high)
    opening = np.where(opening < high, opening, 0)
    # But in "written and directed by" both verbs belong to the link.
    conjoined = previous_marked((skeleton.tag == Tag.AND) & verbal & ~skeleton.is_verb[skeleton.previous])[
        high
    ]
    floor = np.maximum(low, conjoined)
    words, token = np.zeros((LONGEST_LINK, len(left)), np.int64), high
    for step in range(LONGEST_LINK):
        token = skeleton.step_back(token, floor)
        words[step] = np.where(token >= floor, token, 0)
    outside = tokens.bracket_depth <= 0
    verb = np.maximum(
        previous_marked(skeleton.is_verb & outside)[high], (words * skeleton.is_verb[words]).max(axis=0)
    )
    verb = np.where(verb >= low, verb, 0)
    possessive = _is_possessive(tokens)[start - 1] | (skeleton.tag[opening] == Tag.POSSESSIVE)
    construction = _constructions(skeleton, start, end, low, high, opening, verb, possessive)
    return Links(skeleton, left, right, start, end, low, high, words, opening, verb, construction, paths)


def _pairs(
    batch: Batch, mentions: Mentions, least_exact: float, across: bool
) -> tuple[np.ndarray, np.ndarray]:
    tokens, spans = batch.tokens, mentions.spans
    order = np.argsort(spans.first, kind="stable")
    order = order[~batch.in_title[tokens.sentence[spans.first[order]]]]
    first, end = spans.first[order], spans.end[order]
    sentence, documents = tokens.sentence[first], np.append(tokens.sentence_documents, -1)
    last_sentence = sentence + across * (documents[sentence + 1] == documents[sentence])
    limit = np.minimum(tokens.sentence_ends[last_sentence], end + _FARTHEST)
    lowest = first.searchsorted(end)
    counts = np.maximum(first.searchsorted(limit) - lowest, 0)
    left = np.repeat(order, counts)
    right = order[np.arange(counts.sum()) + np.repeat(lowest - np.cumsum(counts) + counts, counts)]
    exact = mentions.exactness
    literal = spans.is_value
    keep = (exact[left] * exact[right] >= least_exact) & (mentions.full[left] != mentions.full[right])
    keep &= ~(literal[left] & literal[right])
    if across:
        keep &= _in_one_sentence_or_never(batch, mentions, left, right)
    # "His" is an argument of its own noun alone: "his wife Ada", "its offices in Bern".
    possessive = _is_possessive(tokens)[spans.first] & (spans.kind == Kind.PRONOUN)
    keep &= ~possessive[right] & (
        ~possessive[left] | (spans.first[right] - spans.end[left] <= _POSSESSIVE_REACH)
    )
    return left[keep], right[keep]


def _in_one_sentence_or_never(
    batch: Batch, mentions: Mentions, left: np.ndarray, right: np.ndarray
) -> np.ndarray:
    """Across sentences, pair only clear names that meet in no sentence of their document."""
    spans, sentence = mentions.spans, batch.tokens.sentence[mentions.spans.first]
    name = batch.span_keys(spans.first, spans.end)[mentions.full]
    thing = mix(np.where(mentions.entity >= 0, mentions.entity, name), batch.document_of(spans.first))
    both, in_one = thing[left] ^ thing[right], sentence[left] == sentence[right]
    is_clear = mentions.preferred & (mentions.exactness > _LIKELY_EXACT) & (spans.kind != Kind.PRONOUN)
    return in_one | is_clear[left] & is_clear[right] & (both != 0) & ~is_among(both, both[in_one])


def _is_possessive(tokens: Tokens) -> np.ndarray:
    return tokens.among("his her its their") & (np.roll(tokens.tag, -1) >= Tag.ADVERB)


def _constructions(
    skeleton: Skeleton,
    start: np.ndarray,
    end: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    opening: np.ndarray,
    verb: np.ndarray,
    possessive: np.ndarray,
) -> np.ndarray:
    tokens, tag = skeleton.tokens, skeleton.tag

    def holds(marks: np.ndarray) -> np.ndarray:
        return previous_marked(marks)[high] >= low

    before_verb = skeleton.previous[verb]
    be = tokens.stem == text_hash("be")
    finite = (verb > 0) & (tag[verb] != Tag.GERUND) & ((verb == opening) | skeleton.is_auxiliary[opening])
    rules = {
        Construction.PARENTHESIS: tokens.bracket_depth[end] > tokens.bracket_depth[start - 1],
        Construction.LIST: (skeleton.list_first[end] < start) & holds(tag == Tag.AND),
        Construction.POSSESSIVE: possessive,
        Construction.PASSIVE: finite & (tag[verb] == Tag.PAST) & be[before_verb],
        Construction.RELATIVE: holds(tag == Tag.RELATIVE),
        Construction.COPULA: be[opening],
        Construction.ACTIVE: finite | skeleton.is_auxiliary[opening],
        Construction.PARTICIPLE: verb > 0,
        Construction.APPOSITION: one_of(tag[opening], (Tag.COMMA, Tag.COLON)),
        Construction.PREPOSITIONAL: holds(tag == Tag.PREPOSITION),
    }
    return np.select(list(rules.values()), list(rules), Construction.COMPOUND)
