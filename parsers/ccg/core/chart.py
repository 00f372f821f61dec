"""A beam chart parser with word skipping, type-changing rules and hard checks on dependencies.

An item holds, for each variable of its category, the leaves that are its heads or else the
dependencies that wait for them: up to four, packed into one integer. Items that agree on these and on
the dependencies of their meaningful words can never differ later, so only the best of them is kept.
"""

from typing import Any, NamedTuple

import numpy as np

from .compiling import NO_SLOT, compiled, compiled_inner, ranked
from .features import Templates, position, stir, weigh
from .leaves import (
    CATEGORY,
    END,
    EQUALITY,
    FIRST,
    NODE,
    OBJECT,
    PARENT,
    PLACE,
    REACH,
    RELATION,
    SUBJECT,
    TYPE,
)
from .rules import ARGUMENTS, BECOMES, COMBINATOR, KEPT, RESULT, RULE_HASH, VARIABLES, Combinator, Tables

# The columns of an item.
(
    MADE,  # its category
    RULE,  # -1 for a leaf,
    LEFT,  # which has its number here
    RIGHT,
    RELATIONS,  # how many of its leaves state one
    SENSE,  # a sum of hashes of the dependencies that fill those relations
    SIGNATURE,  # equal for items that can never differ later
    HEADS,  # the first of a column for each variable,
) = range(8)
WAITING = HEADS + VARIABLES  # as is this
_WIDTH = WAITING + VARIABLES

_HEADS_ROW, _WAITING_ROW = range(2)  # of the array in which two items' variables are merged

# A packed entry is never 0: a head is its leaf + 1, and a dependency is leaf * ARGUMENTS + slot.
_BITS, _MASK = 15, (1 << 15) - 1
MOST_LEAVES = _MASK // ARGUMENTS - 1
MOST_FILLED = 16 * VARIABLES
ANY_SPAN = np.ones((0, 0), bool)
_APPLICATION = Combinator.FORWARD_APPLICATION.value


class Search(NamedTuple):
    tables: Tables
    templates: Templates
    fits: np.ndarray  # (types, roles): whether a thing of that type may fill that role
    beam: int
    most_relations: int  # leaves with a relation in one parse


class Chart(NamedTuple):
    leaves: np.ndarray  # (leaves, COLUMNS)
    items: np.ndarray  # a row for each item, with the columns above; the leaves come first
    roots: np.ndarray  # the items that are whole parses, the best first
    scores: np.ndarray  # of the roots


@compiled
def parse(
    search: Search,
    weights: np.ndarray,
    leaves: np.ndarray,
    bonuses: np.ndarray,
    skips: np.ndarray,
    spans: np.ndarray,
    agreeing: bool,
) -> Chart:
    """Parse one sentence.

    `leaves` has shape (leaves, COLUMNS), and `bonuses`, of shape (leaves,), are added to their scores.
    `skips`, of shape (tokens,), has the score of skipping each token, or -inf. Unless it is ANY_SPAN,
    `spans` has shape (tokens + 1, tokens + 1), and marks the first and end that a phrase may have. With
    `agreeing`, every dependency must be an edge of the tree that the leaves' NODE and PARENT describe.
    """
    rule_of, rules, beam = search.tables.rule_of, search.tables.rules, search.beam
    edges, edge_of, gaps = _edges(leaves, skips)
    size = len(edges)
    items = np.empty((len(leaves) + size * size * beam + 1, _WIDTH), np.int64)
    scores, spare = np.empty(len(items)), len(items) - 1
    for leaf in range(len(leaves)):
        _start(items, leaves, leaf, search.tables)
        scores[leaf] = bonuses[leaf] + weigh(search.templates.lexical, weights, leaves, leaf, NO_SLOT, leaf)
    # The score of each dependency, by head, slot and argument, once it has been asked for.
    known = np.full((len(leaves), ARGUMENTS + 1, len(leaves)), np.nan, np.float32)
    merged, filled = np.empty((2, 2 * VARIABLES), np.int64), np.empty((MOST_FILLED, 3), np.int64)

    def attempt(left: int, right: int, rule: Any, gap: float, low: int, high: int) -> int:
        """Offer a combination to the items from `low` to `high`, and return their new end."""
        count = -1
        if items[left, RELATIONS] + items[right, RELATIONS] <= search.most_relations:
            count = unify(items, left, right, rules, rule, merged, filled)
        score = scores[left] + scores[right] + gap + weights[position(rules[rule, RULE_HASH])]
        sense = items[left, SENSE] + items[right, SENSE]
        for row in range(count):
            head, slot, argument = filled[row, 0], filled[row, 1], filled[row, 2]
            if np.isnan(known[head, slot, argument]):
                known[head, slot, argument] = _judge(search, weights, leaves, head, slot, argument, agreeing)
            score += known[head, slot, argument]
            if slot == leaves[head, SUBJECT] or slot == leaves[head, OBJECT]:
                sense += stir(stir(head + 1, slot), argument)
        if count >= 0 and score > -np.inf:
            items[spare, MADE], items[spare, RULE], items[spare, SENSE] = rules[rule, RESULT], rule, sense
            items[spare, LEFT], items[spare, RIGHT] = left, right
            items[spare, RELATIONS] = items[left, RELATIONS] + items[right, RELATIONS]
            for variable in range(VARIABLES):
                kept = variable < rules[rule, KEPT]
                items[spare, HEADS + variable] = merged[_HEADS_ROW, variable] if kept else 0
                items[spare, WAITING + variable] = merged[_WAITING_ROW, variable] if kept else 0
            high = _offer(items, scores, spare, score, low, high, beam)
        return high

    # The items over a span are the rows from its low to its high.
    lows, highs = np.zeros((size, size), np.int64), np.zeros((size, size), np.int64)
    high = len(leaves)
    for width in range(1, size):
        for first in range(size - width):
            end, low = first + width, high
            if len(spans) and not spans[edges[first], edges[end]]:
                continue
            for leaf in range(len(leaves)):
                if edge_of[leaves[leaf, FIRST]] == first and edge_of[leaves[leaf, END]] == end:
                    high = _offer(items, scores, leaf, scores[leaf], low, high, beam)
            for middle in range(first + 1, end):
                if highs[first, middle] == lows[first, middle]:
                    continue
                for resume in range(middle, end):  # the words from `middle` to `resume` are skipped
                    gap = gaps[middle, resume]
                    if gap == -np.inf:
                        break
                    for right in range(lows[resume, end], highs[resume, end]):
                        for left in range(lows[first, middle], highs[first, middle]):
                            rule = rule_of[items[left, MADE], items[right, MADE]]
                            if rule >= 0:
                                high = attempt(left, right, rule, gap, low, high)
            # Type-changing rules apply once, to the items that the span has so far.
            unchanged = high
            for leaf in range(len(leaves) if high > low else 0):
                if leaves[leaf, FIRST] == leaves[leaf, END] == edges[first]:
                    for right in range(low, unchanged):
                        rule = rule_of[items[leaf, MADE], items[right, MADE]]
                        if rule >= 0 and rules[rule, COMBINATOR] == _APPLICATION:
                            high = attempt(leaf, right, rule, 0.0, unchanged, high)
            lows[first, end], highs[first, end] = low, high

    totals = np.full(high, -np.inf)
    for first in range(size):
        for end in range(first + 1, size):
            for item in range(lows[first, end], highs[first, end]):
                root = search.tables.root_hashes[items[item, MADE]]
                if root:
                    totals[item] = scores[item] + gaps[0, first] + gaps[end, -1] + weights[position(root)]
    roots = ranked(totals, len(totals))
    return Chart(leaves, items, roots, totals[roots])


@compiled
def _edges(leaves: np.ndarray, skips: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the places where leaves meet, the number of each, and the score of skipping between two."""
    used = np.zeros(len(skips) + 1, np.bool_)
    used[0] = used[-1] = True
    for leaf in range(len(leaves)):
        used[leaves[leaf, FIRST]] = used[leaves[leaf, END]] = True
    edges = np.flatnonzero(used)
    gaps = np.zeros((len(edges), len(edges)))
    for end in range(1, len(edges)):
        step = skips[edges[end - 1] : edges[end]].sum()
        for first in range(end):
            gaps[first, end] = gaps[first, end - 1] + step
    return edges, np.cumsum(used) - 1, gaps


@compiled_inner
def _start(items: np.ndarray, leaves: np.ndarray, leaf: int, tables: Tables) -> None:
    category = leaves[leaf, CATEGORY]
    for column in range(_WIDTH):
        items[leaf, column] = 0
    items[leaf, MADE], items[leaf, RULE], items[leaf, LEFT] = category, -1, leaf
    items[leaf, RELATIONS], items[leaf, HEADS] = leaves[leaf, RELATION] >= 0, leaf + 1
    for slot in range(1, ARGUMENTS + 1):
        meaningful = slot == leaves[leaf, SUBJECT] or slot == leaves[leaf, OBJECT]
        if tables.dependent[category, slot - 1] or meaningful:
            column = WAITING + tables.slots[category, slot - 1]
            items[leaf, column] = items[leaf, column] << _BITS | leaf * ARGUMENTS + slot


@compiled_inner
def unify(
    items: np.ndarray,
    left: int,
    right: int,
    rules: np.ndarray,
    rule: int,
    merged: np.ndarray,
    filled: np.ndarray,
) -> int:
    """Merge two items' variables, and count the rows of head, slot and argument that this fills.

    The results go to `merged`, of shape (2, 2 * VARIABLES), and `filled`, of shape (MOST_FILLED, 3).
    Return -1 if a variable would hold too much.
    """
    count, overflows = 0, False
    for variable in range(2 * VARIABLES):
        merged[_HEADS_ROW, variable] = merged[_WAITING_ROW, variable] = 0
    for variable in range(2 * VARIABLES):
        item, target = left if variable < VARIABLES else right, rules[rule, BECOMES + variable]
        for kind in range(2):
            packed = items[item, HEADS + kind * VARIABLES + variable % VARIABLES]
            while packed:
                overflows |= merged[kind, target] >> 3 * _BITS != 0
                merged[kind, target] = merged[kind, target] << _BITS | packed & _MASK
                packed >>= _BITS
    if overflows:
        return -1
    for variable in range(2 * VARIABLES):
        while merged[_HEADS_ROW, variable] and merged[_WAITING_ROW, variable]:
            waiting, heads = (merged[_WAITING_ROW, variable] & _MASK) - 1, merged[_HEADS_ROW, variable]
            merged[_WAITING_ROW, variable] >>= _BITS
            while heads:
                filled[count, 0], filled[count, 1] = waiting // ARGUMENTS, waiting % ARGUMENTS + 1
                filled[count, 2] = (heads & _MASK) - 1
                heads >>= _BITS
                count += 1
    return count


@compiled_inner
def _judge(
    search: Search,
    weights: np.ndarray,
    leaves: np.ndarray,
    head: int,
    slot: int,
    argument: int,
    agreeing: bool,
) -> float:
    """Return a dependency's score, or -inf if it breaks a constraint."""
    relation, argument_type = leaves[head, RELATION], leaves[argument, TYPE]
    if slot == leaves[head, SUBJECT] or slot == leaves[head, OBJECT]:
        if relation >= 0 and not search.fits[argument_type, 2 * relation + (slot == leaves[head, OBJECT])]:
            return -np.inf
        if relation == EQUALITY and not argument_type:
            return -np.inf
    if 0 < leaves[head, REACH] < abs(leaves[head, PLACE] - leaves[argument, PLACE]):
        return -np.inf
    if agreeing and not adjacent(leaves, head, argument):
        return -np.inf
    return weigh(search.templates.dependency, weights, leaves, head, slot, argument)


@compiled_inner
def adjacent(rows: np.ndarray, one: int, other: int) -> bool:
    """Say whether two places are in one node of the dependency tree, or at the ends of an edge."""
    node, other_node = rows[one, NODE], rows[other, NODE]
    return node == other_node or node == rows[other, PARENT] or other_node == rows[one, PARENT]


@compiled_inner
def _offer(
    items: np.ndarray, scores: np.ndarray, new: int, score: float, low: int, high: int, beam: int
) -> int:
    """Put an item in place of its like, else in a free row, else of the worst. Return the new `high`."""
    signature = stir(stir(items[new, MADE] + 1, items[new, RELATIONS]), items[new, SENSE])
    for column in range(HEADS, _WIDTH):
        signature = stir(signature, items[new, column])
    rival, same = low, False
    for item in range(low, high):
        if items[item, SIGNATURE] == signature:
            rival, same = item, True
            break
        if scores[item] < scores[rival]:
            rival = item
    grows = not same and high - low < beam
    if grows:
        rival = high
    if grows or score > scores[rival]:
        for column in range(_WIDTH):
            items[rival, column] = items[new, column]
        items[rival, SIGNATURE], scores[rival] = signature, score
    return high + 1 if grows else high
