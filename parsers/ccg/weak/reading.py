"""Find the best parses that state a relation between two mentions.

Label 2r says that relation r holds from the left mention to the right one, 2r + 1 the reverse. The parse
that states nothing skips every word and scores 0.
"""

from typing import Any, NamedTuple

import numpy as np

from ..core import leaves as leaf
from ..core.chart import RELATIONS, Chart, Search, parse
from ..core.compiling import NO_SLOT, compiled, ranked
from ..core.derivations import facts, features
from ..core.features import FAR, NAMES_BETWEEN, SLOT, WEIGHTS, Templates, of_argument, position, weigh
from ..core.leaves import CATEGORY, COLUMNS, END, FIRST, RELATION, TYPE
from ..core.rules import RESULT
from .pairs import Pairs

BEAM = 12
TEMPLATES = Templates.of(
    lexical=[
        (leaf.STEM, leaf.SYNTAX, leaf.MEANING),
        (leaf.STEM, leaf.PREDICATE),
        (leaf.SYNTAX, leaf.MEANING),
        (leaf.BEFORE, leaf.SYNTAX),
        (leaf.AFTER, leaf.SYNTAX),
    ],
    dependency=[
        (leaf.MEANING, SLOT, of_argument(leaf.MEANING)),
        (leaf.SYNTAX, leaf.MEANING, SLOT, of_argument(leaf.STEM)),
        (leaf.SYNTAX, SLOT, of_argument(leaf.POS), FAR),
        (leaf.SYNTAX, SLOT, NAMES_BETWEEN),
        (leaf.SYNTAX, SLOT, of_argument(leaf.BEFORE)),
        (leaf.SYNTAX, SLOT, of_argument(leaf.AFTER)),
        (leaf.MEANING, SLOT, FAR),
    ],
)

_RELATIONS_TRIED: Any = np.int64(4)
_SLACK = 0.3
_RELATION_LEAVES, _NOUN_LEAVES = 6, 3  # the most that one parse considers


class Parser(NamedTuple):
    search: Search
    entries: np.ndarray  # a row for each lexeme
    rules: np.ndarray  # the range of the type-changing ones
    symmetric: np.ndarray  # for each relation
    noun: int  # the number of the category N
    derives: bool  # MultiR does not: it scores the context alone


class Options(NamedTuple):
    """What a pair's parses may be made of."""

    leaves: np.ndarray  # (leaves, COLUMNS); the two mentions come first
    scores: np.ndarray  # (leaves,)
    context: np.ndarray  # (labels,): each one's score, or -inf if the types forbid it
    promise: np.ndarray  # (relations,): a guess at each one's best score


class Candidate(NamedTuple):
    label: int
    score: float
    features: np.ndarray  # the positions of its weights


@compiled
def options_for(parser: Parser, weights: np.ndarray, pairs: Pairs, pair: int) -> Options:
    fits, mentions, entries = parser.search.fits, pairs.mentions[pair], parser.entries
    context = np.zeros(fits.shape[1])
    for hashed in pairs.context[pair]:
        if hashed:  # a feature's weights for all the labels lie side by side
            for label in range(len(context)):
                context[label] += weights[(position(hashed) + label) & (WEIGHTS - 1)]
    for label in range(len(context)):
        if not (fits[mentions[0, TYPE], label] and fits[mentions[1, TYPE], label ^ 1]):
            context[label] = -np.inf
    promise = np.maximum(context[::2], context[1::2])
    if not parser.derives:
        return Options(mentions.copy(), np.zeros(2), context, promise)

    low, high = pairs.windows[pair]
    room = 2 + 2 * (parser.rules[1] - parser.rules[0])
    for word in range(low, high):
        room += pairs.lexemes[word, 1] - pairs.lexemes[word, 0]
    leaves, count = np.empty((room, COLUMNS), np.int64), len(mentions)
    for column in range(COLUMNS):
        leaves[0, column], leaves[1, column] = mentions[0, column], mentions[1, column]
    for word in range(low - 2, high):
        is_rule = word < low  # these stand at the mentions
        place = mentions[word - low + 2] if is_rule else pairs.words[word]
        first, end = parser.rules if is_rule else pairs.lexemes[word]
        if not is_rule and _covers(mentions, place[FIRST]):
            continue
        for entry in range(first, end):
            if entries[entry, RELATION] < 0 or promise[entries[entry, RELATION]] > -np.inf:
                for column in range(COLUMNS):
                    leaves[count, column] = entries[entry, column] if column < FIRST else place[column]
                if is_rule:
                    leaves[count, END], leaves[count, leaf.STEM] = place[FIRST], 0
                count += 1
    scores, best, lexical = np.zeros(count), np.full(len(promise), -np.inf), parser.search.templates.lexical
    for row in range(2, count):
        scores[row] = weigh(lexical, weights, leaves, row, NO_SLOT, row)
        relation = leaves[row, RELATION]
        if relation >= 0:
            best[relation] = max(best[relation], scores[row])
    return Options(leaves[:count], scores, context, promise + best)


@compiled
def _covers(mentions: np.ndarray, token: int) -> bool:
    return mentions[0, FIRST] <= token < mentions[0, END] or mentions[1, FIRST] <= token < mentions[1, END]


@compiled
def chart_for(parser: Parser, weights: np.ndarray, options: Options, relation: int, agreeing: bool) -> Chart:
    """Parse with one relation's best leaves, the best nouns, and the function words that those can use."""
    leaves, rule_of = options.leaves, parser.search.tables.rule_of
    chosen, governors, nouns = np.zeros(len(leaves), np.bool_), [0][:0], 0
    chosen[0] = chosen[1] = True
    for row in ranked(options.scores, len(leaves)):
        if leaves[row, RELATION] == relation and len(governors) < _RELATION_LEAVES:
            chosen[row] = True
            governors.append(row)
        elif leaves[row, RELATION] == leaf.NO_RELATION and leaves[row, CATEGORY] == parser.noun:
            chosen[row], nouns = nouns < _NOUN_LEAVES, nouns + 1
    for row in range(2, len(leaves)):
        chosen[row] |= leaves[row, RELATION] == leaf.EQUALITY
        rule = rule_of[leaves[row, CATEGORY], parser.noun]
        if leaves[row, RELATION] != leaf.NO_RELATION or rule < 0:
            continue
        phrase = parser.search.tables.rules[rule, RESULT]
        if phrase != parser.noun:
            for other in governors:
                taker = leaves[other, CATEGORY]
                chosen[row] |= rule_of[taker, phrase] >= 0 or rule_of[phrase, taker] >= 0
    leaves = leaves[np.flatnonzero(chosen)]
    origin = leaves[:, FIRST].min()
    for row in range(len(leaves)):
        leaves[row, FIRST] -= origin
        leaves[row, END] -= origin
    skips = np.zeros(leaves[:, END].max())
    for token in range(len(skips)):
        skips[token] = -np.inf if _covers(leaves, token) else 0
    any_span = np.ones((0, 0), np.bool_)
    return parse(parser.search, weights, leaves, np.zeros(len(leaves)), skips, any_span, agreeing)


@compiled
def best_roots(parser: Parser, chart: Chart, relation: int) -> np.ndarray:
    """Return the rank of the best parse that states the relation in each direction, or -1."""
    ranks = np.full(2, -1)
    for rank, root in enumerate(chart.roots):
        if chart.items[root, RELATIONS]:
            for _, subject, _ in facts(chart, root, parser.search.tables.rules):
                direction = 0 if parser.symmetric[relation] else subject  # the mentions are leaves 0 and 1
                if ranks[direction] < 0:
                    ranks[direction] = rank
        if ranks[0] >= 0 and (ranks[1] >= 0 or parser.symmetric[relation]):
            break
    return ranks


@compiled
def candidates(
    parser: Parser,
    weights: np.ndarray,
    pairs: Pairs,
    pair: int,
    options: Options,
    relation: int,
    agreeing: bool,
) -> list[Candidate]:
    """Return the best parse for each direction of a relation that has one."""
    found = [Candidate(0, 0.0, np.zeros(0, np.int64))][:0]
    if options.promise[relation] == -np.inf:
        return found
    context = np.array([position(hashed) for hashed in pairs.context[pair] if hashed], np.int64)
    for label in range(2 * relation, 2 * relation + (1 if parser.symmetric[relation] else 2)):
        if options.context[label] > -np.inf:
            found.append(Candidate(label, options.context[label], (context + label) & (WEIGHTS - 1)))
    if not parser.derives:
        return found
    chart = chart_for(parser, weights, options, relation, agreeing)
    ranks, derived = best_roots(parser, chart, relation), found[:0]
    for label, score, of_context in found:
        rank = int(ranks[label % 2])
        if rank >= 0:
            of_parse = features(chart, chart.roots[rank], parser.search, of_context)
            derived.append(Candidate(label, score + chart.scores[rank], of_parse))
    return derived


@compiled
def rivals(
    parser: Parser,
    weights: np.ndarray,
    pairs: Pairs,
    pair: int,
    options: Options,
    floor: float,
    agreeing: bool,
) -> list[Candidate]:
    """Return the parses of the most promising relations, until the rest seem unable to reach the floor.

    What a derivation adds to a relation's promise is much the same for all relations.
    """
    found, added = [Candidate(0, 0.0, np.zeros(0, np.int64))][:0], -np.inf
    for relation in ranked(options.promise, _RELATIONS_TRIED):
        if len(found) and options.promise[relation] + added + _SLACK < floor:
            break
        for candidate in candidates(parser, weights, pairs, pair, options, relation, agreeing):
            found.append(candidate)
            added = max(added, candidate.score - options.promise[relation])
    return found


@compiled
def score_pairs(
    parser: Parser,
    weights: np.ndarray,
    pairs: Pairs,
    chosen: np.ndarray,
    floor: float,
    agreeing: bool,
    out: np.ndarray,
) -> None:
    """Score each chosen pair's most promising relations into `out`, of shape (pairs, labels)."""
    for pair in chosen:
        options = options_for(parser, weights, pairs, pair)
        for label, score, _ in rivals(parser, weights, pairs, pair, options, floor, agreeing):
            out[pair, label] = score
