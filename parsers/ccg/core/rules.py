"""The combinators, worked out once for all the categories of a grammar, so that the chart only looks up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...text.hashing import text_hash
from .categories import (
    BACKWARD,
    CONJOINED,
    CONJUNCTION,
    FORWARD,
    Atom,
    Category,
    Functor,
    arguments,
    final,
    parts,
    renumber,
    rewrite,
    shape,
)

VARIABLES = 6  # the most in one category
ARGUMENTS = 4

# The columns of a rule. KEPT counts the result's variables. From BECOMES on, two blocks give, for each
# variable of the left and of the right category, the one that it becomes. Those of the result come first.
RESULT, COMBINATOR, RULE_HASH, KEPT, BECOMES = range(5)


class Combinator(IntEnum):
    FORWARD_APPLICATION = 0
    BACKWARD_APPLICATION = 1
    FORWARD_COMPOSITION = 2
    BACKWARD_COMPOSITION = 3  # crossed too
    CONJUNCTION = 4


class Combination(NamedTuple):
    combinator: Combinator
    result: Category
    becomes: list[int]


class Tables(NamedTuple):
    rule_of: np.ndarray  # (categories, categories): for a left and a right one, a row of `rules`, or -1
    rules: np.ndarray  # (rules, BECOMES + 2 * VARIABLES)
    slots: np.ndarray  # (categories, ARGUMENTS): the variable of each argument's head, or -1
    dependent: np.ndarray  # (categories, ARGUMENTS): whether filling it makes a syntactic dependency
    root_hashes: np.ndarray  # (categories,): 0 for a category that cannot be the whole parse


def usable(category: Category) -> bool:
    return len(arguments(category)) <= ARGUMENTS and _variable_count(category) <= VARIABLES


def _variable_count(category: Category) -> int:
    return 1 + max(part.head for part in parts(category))


@lru_cache(maxsize=10_000)
def _shifted(category: Category) -> Category:
    return rewrite(category, lambda variable: variable + VARIABLES, {})


def combine(left: Category, right: Category, composing: bool = True) -> Combination | None:
    """Apply the first combinator that fits."""
    for combinator, wanted, given, result in _attempts(left, _shifted(right), composing):
        if shape(wanted) != shape(given):
            continue
        merged, features = list(range(2 * VARIABLES)), {}
        for one, other in zip(parts(wanted), parts(given), strict=True):
            old, new = merged[other.head], merged[one.head]
            merged = [new if variable == old else variable for variable in merged]
            if isinstance(one, Atom) and isinstance(other, Atom):
                if one.feature and other.feature and one.feature != other.feature:
                    break
                if one.name == "S":
                    features |= dict.fromkeys((one.head, other.head), one.feature or other.feature)
        else:
            result, numbers = renumber(rewrite(result, merged.__getitem__, features))
            becomes = [numbers.setdefault(variable, len(numbers)) for variable in merged]
            return Combination(combinator, result, becomes)
    return None


def _attempts(
    left: Category, right: Category, composing: bool
) -> Iterator[tuple[Combinator, Category, Category, Category]]:
    """Yield a combinator, the two categories that it must unify, and its result."""
    if isinstance(left, Functor) and left.slash == FORWARD:
        yield Combinator.FORWARD_APPLICATION, left.argument, right, left.result
        if composing and isinstance(right, Functor) and right.slash == FORWARD:
            yield Combinator.FORWARD_COMPOSITION, left.argument, right.result, _composed(left, right)
    if isinstance(right, Functor) and right.slash != FORWARD:
        yield Combinator.BACKWARD_APPLICATION, right.argument, left, right.result
        verbal = right.slash == BACKWARD and final(right.argument).name == "S"
        if composing and verbal and isinstance(left, Functor) and left.slash != CONJOINED:
            yield Combinator.BACKWARD_COMPOSITION, right.argument, left.result, _composed(right, left)
    if left == CONJUNCTION and shape(right) != CONJUNCTION.name and CONJOINED not in shape(right):
        yield Combinator.CONJUNCTION, right, right, Functor(right, CONJOINED, right, right.head)


def _composed(outer: Functor, inner: Functor) -> Functor:
    modifies = outer.result.head == outer.argument.head
    return Functor(outer.result, inner.slash, inner.argument, inner.head if modifies else outer.head)


class CcgGrammar:
    """Lexical categories and all that they combine into.

    Composition may only make a shape that is part of some lexical category, which keeps the set finite.
    """

    def __init__(self, lexical: Iterable[Category], roots: Iterable[str], *, composing: bool) -> None:
        """`roots` are the shapes that a whole parse may have."""
        self.categories = list(dict.fromkeys(lexical))
        self.numbers = {category: number for number, category in enumerate(self.categories)}
        shapes = {shape(part) for category in self.categories for part in parts(category)}
        found = {}
        functors = [
            part
            for category in self.categories
            for part in parts(category)
            if isinstance(part, Functor) and composing
        ]
        for left, right in self._pairs(
            {(shape(functor.result), shape(functor.argument)) for functor in functors}
        ):
            made = combine(self.categories[left], self.categories[right], composing)
            if made and usable(made.result):
                if shape(made.result) not in shapes and made.combinator != Combinator.CONJUNCTION:
                    continue
                if made.result not in self.numbers:
                    self.numbers[made.result] = len(self.categories)
                    self.categories.append(made.result)
                found[left, right] = made
        self.tables = self._tabulate(found, set(roots))

    def _pairs(self, compositions: set[tuple[str, str]]) -> Iterator[tuple[int, int]]:
        """Yield the pairs whose shapes may fit, while the list of categories grows.

        `compositions` has the shapes of the result and the argument of each functor that may be composed.
        """
        wanting, giving = defaultdict(list), defaultdict(list)
        takes = defaultdict(list)
        for result, argument in sorted(compositions):
            takes[result].append(argument)
        for number, category in enumerate(self.categories):
            # A key is a whole shape, for application, or a result and an argument, for composition.
            wants, gives = ["any"] if category == CONJUNCTION else [], ["any", shape(category)]
            if isinstance(category, Functor):
                wanted = shape(category.argument)
                wants = [
                    wanted,
                    *(
                        f"{wanted} {rest}"
                        for rest in takes[shape(category.result)]
                        if category.slash != CONJOINED
                    ),
                ]
                gives.append(f"{shape(category.result)} {wanted}")
            for index, keys in ((wanting, wants), (giving, gives)):
                for key in keys:
                    index[key].append(number)
            pairs = [(number, other) for key in wants for other in giving[key]]
            pairs += [(other, number) for key in gives for other in wanting[key]]
            for taker, given in dict.fromkeys(pairs):
                functor = self.categories[taker]
                backward = isinstance(functor, Functor) and functor.slash != FORWARD
                yield (given, taker) if backward else (taker, given)

    def _tabulate(self, found: dict[tuple[int, int], Combination], roots: set[str]) -> Tables:
        size, names = len(self.categories), list(map(str, self.categories))
        rule_of = np.full((size, size), -1, np.int32)
        rules = np.zeros((len(found), BECOMES + 2 * VARIABLES), np.int64)
        for row, ((left, right), (combinator, result, becomes)) in enumerate(found.items()):
            rule_of[left, right] = row
            name = text_hash(f"{names[left]} {names[right]} {result}")
            rules[row] = self.numbers[result], combinator, name, _variable_count(result), *becomes
        slots, dependent = np.full((size, ARGUMENTS), -1), np.zeros((size, ARGUMENTS), bool)
        for number, category in enumerate(self.categories):
            while isinstance(category, Functor):
                slot = number, len(arguments(category)) - 1
                slots[slot], dependent[slot] = category.argument.head, category.head == 0
                category = category.result
        hashes = [
            text_hash(f"root {category}") if shape(category) in roots else 0 for category in self.categories
        ]
        return Tables(rule_of, rules, slots, dependent, np.array(hashes, np.int64))
