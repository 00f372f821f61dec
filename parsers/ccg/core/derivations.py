"""Read a derivation back from the chart: its dependencies, facts, features, tree and term."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...interface import Tree
from .categories import CONJOINED, CONJUNCTION, Category, Functor
from .chart import LEFT, MADE, MOST_FILLED, RIGHT, RULE, Chart, Search, unify
from .compiling import NO_SLOT, compiled
from .features import feature, position
from .leaves import EQUALITY, NAMING, OBJECT, RELATION, SUBJECT
from .meanings import Meaning, lexical_term
from .rules import COMBINATOR, RULE_HASH, VARIABLES, CcgGrammar, Combinator
from .terms import Term, apply, compose, coordinate


@compiled
def nodes(chart: Chart, root: int) -> list[int]:
    """Return the items of a parse, from the root down."""
    found, done = [root], 0
    while done < len(found):
        if chart.items[found[done], RULE] >= 0:
            found.append(chart.items[found[done], LEFT])
            found.append(chart.items[found[done], RIGHT])
        done += 1
    return found


@compiled
def dependencies(chart: Chart, root: int, rules: np.ndarray) -> list[tuple[int, int, int]]:
    """Return the head leaf, the number of its argument, and the leaf that fills it."""
    items, found = chart.items, [(0, 0, 0)][:0]
    merged, filled = np.empty((2, 2 * VARIABLES), np.int64), np.empty((MOST_FILLED, 3), np.int64)
    for item in nodes(chart, root):
        if items[item, RULE] >= 0:
            count = unify(
                items, items[item, LEFT], items[item, RIGHT], rules, items[item, RULE], merged, filled
            )
            for row in range(count):
                found.append((filled[row, 0], filled[row, 1], filled[row, 2]))
    return found


@compiled
def facts(chart: Chart, root: int, rules: np.ndarray) -> list[tuple[int, int, int]]:
    """Return the relations that the logical form states between mentions, each with their two leaves.

    This follows the dependencies, which is far quicker than building the term.
    """
    leaves, filled = chart.leaves, dependencies(chart, root, rules)
    for item in nodes(chart, root):
        if chart.items[item, RULE] < 0:  # a word fills its own slot 0, as "founder" does
            filled.append((chart.items[item, LEFT], 0, chart.items[item, LEFT]))
    links = [(0, 0, 0)][:0]
    for head, slot, subject in filled:
        if slot == leaves[head, SUBJECT]:
            for other, other_slot, object_ in filled:
                if other == head and other_slot == leaves[head, OBJECT]:
                    links.append((leaves[head, RELATION], subject, object_))
    same = np.arange(len(leaves))  # leaves that are said to be one thing get one number
    for relation, subject, object_ in links:
        if relation == EQUALITY:
            old, new = same[subject], same[object_]
            for leaf in range(len(same)):
                same[leaf] = new if same[leaf] == old else same[leaf]
    names = [leaf for leaf in range(len(leaves)) if leaves[leaf, RELATION] == NAMING]
    found = links[:0]
    for relation, subject, object_ in links:
        if relation >= 0 and same[subject] != same[object_]:
            for one in names:
                for other in names:
                    if same[one] == same[subject] and same[other] == same[object_]:
                        found.append((relation, one, other))
    return found


@compiled
def features(chart: Chart, root: int, search: Search, others: np.ndarray) -> np.ndarray:
    """Return the positions of the weights that make up a parse's score, and `others` with them."""
    items, (lexical, dependency) = chart.items, search.templates
    found = [position(search.tables.root_hashes[items[root, MADE]])]
    for other in others:
        found.append(other)
    for item in nodes(chart, root):
        if items[item, RULE] >= 0:
            found.append(position(search.tables.rules[items[item, RULE], RULE_HASH]))
        else:
            for row in range(len(lexical)):
                found.append(
                    feature(lexical, row, chart.leaves, items[item, LEFT], NO_SLOT, items[item, LEFT])
                )
    for head, slot, argument in dependencies(chart, root, search.tables.rules):
        for row in range(len(dependency)):
            found.append(feature(dependency, row, chart.leaves, head, slot, argument))
    return np.array(found)


class WordNode(NamedTuple):
    category: Category
    text: str  # empty for a type-changing rule
    meaning: Meaning
    leaf: int


class Phrase(NamedTuple):
    category: Category
    combinator: Combinator
    left: "Derivation"
    right: "Derivation"


Derivation = WordNode | Phrase


def derivation(
    chart: Chart, item: int, grammar: CcgGrammar, describe: Callable[[int], tuple[str, Meaning]]
) -> Derivation:
    """`describe` gives the text and the meaning of a leaf."""
    made, rule, left, right = chart.items[item, [MADE, RULE, LEFT, RIGHT]].tolist()
    if rule < 0:
        return WordNode(grammar.categories[made], *describe(left), left)
    children = (derivation(chart, child, grammar, describe) for child in (left, right))
    return Phrase(grammar.categories[made], Combinator(grammar.tables.rules[rule, COMBINATOR]), *children)


def words(node: Derivation) -> Iterator[WordNode]:
    if isinstance(node, WordNode):
        yield node
    else:
        yield from words(node.left)
        yield from words(node.right)


def tree(node: Derivation) -> Tree:
    if isinstance(node, WordNode):
        return Tree(str(node.category), (node.text,))
    children = (child for child in (node.left, node.right) if isinstance(child, Phrase) or child.text)
    return Tree(str(node.category), tuple(map(tree, children)))


def term(node: Derivation) -> Term:
    if isinstance(node, WordNode):
        return lexical_term(node.category, node.meaning)
    if node.combinator == Combinator.CONJUNCTION:
        return term(node.right)
    left, right = term(node.left), term(node.right)
    if isinstance(node.right.category, Functor) and node.right.category.slash == CONJOINED:
        conjunction = next(word for word in words(node.right) if word.category == CONJUNCTION)
        return coordinate("or" if conjunction.text.lower() == "or" else "and", left, right)
    match node.combinator:
        case Combinator.FORWARD_APPLICATION:
            return apply(left, right)
        case Combinator.BACKWARD_APPLICATION:
            return apply(right, left)
        case Combinator.FORWARD_COMPOSITION:
            return compose(left, right)
    return compose(right, left)
