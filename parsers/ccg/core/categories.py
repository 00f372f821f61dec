"""Syntactic categories, with features and with variables that pass heads.

In `(N{1}\\N{1})/N{2}` the result has the head of the noun on its left. Variable 0 is the word itself.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

FORWARD, BACKWARD = "/", "\\"
CONJOINED = "&"  # X&X is a conjunction with its right conjunct, waiting for the left one

_PART = re.compile(r"([A-Za-z]+|[.,;:])(?:\[([^\]]+)\]|:(\w+))?(?:\{(\d)\})?|(\S)")


class Atom(NamedTuple):
    name: str
    feature: str = ""  # none matches any
    head: int = 0

    def __str__(self) -> str:
        return f"{self.name}[{self.feature}]" if self.feature else self.name


class Functor(NamedTuple):
    result: "Category"
    slash: str
    argument: "Category"
    head: int = 0

    def __str__(self) -> str:
        sides = (self.result, self.argument)
        return self.slash.join(f"({side})" if isinstance(side, Functor) else str(side) for side in sides)


Category = Atom | Functor
CONJUNCTION = Atom("CONJ")


@cache
def parse_category(text: str) -> Category:
    """Read CCGbank's `S[dcl]\\NP` or the PMB's `s:dcl\\np`. If no head is marked, `mark_heads` does it."""
    rest = _PART.findall(text)[::-1]

    def operand() -> Category:
        name, feature, other_feature, head, sign = rest.pop()
        if name:
            feature = feature or other_feature
            return Atom(name.upper(), "" if feature in ("X", "nb") else feature, int(head or 0))
        if sign == "(" and (inner := whole()) and rest.pop()[-1] == ")":
            return inner
        raise IndexError

    def whole() -> Category:
        category = operand()
        while rest and rest[-1][-1] in (FORWARD, BACKWARD):
            category = Functor(category, rest.pop()[-1], _headed_by_result(operand()))
        return category

    try:
        category = whole()
    except (IndexError, RecursionError):
        category = None
    if category is None or rest:
        raise ValueError(f"{text!r} is no category")
    return renumber(category)[0] if "{" in text else mark_heads(category)


def _headed_by_result(category: Category) -> Category:
    if isinstance(category, Atom):
        return category
    result = _headed_by_result(category.result)
    return category._replace(result=result, head=result.head)


def mark_heads(category: Category) -> Category:
    """Give modifiers, determiners, control verbs and relative pronouns their usual passing of heads."""
    fresh = count(1)

    def mark(part: Category, head: int, controller: int | None = None) -> Category:
        if isinstance(part, Atom):
            return part._replace(head=head)
        argument = mark(part.argument, next(fresh))
        if str(part.result) == str(part.argument) and not _inflected(part.result):
            return Functor(argument, part.slash, argument, head)
        if isinstance(part.result, Atom) and (part.result.name, final(argument).name) == ("NP", "N"):
            return Functor(part.result._replace(head=final(argument).head), part.slash, argument, head)
        result = mark(part.result, head, argument.head if shape(argument) == "NP" else None)
        if shape(argument) in ("S\\NP", "S/NP", "S\\N", "S/N") and isinstance(argument, Functor):
            if controller is None and isinstance(result, Functor) and shape(result.argument) in ("N", "NP"):
                controller = result.argument.head
            if controller is not None:
                argument = argument._replace(argument=argument.argument._replace(head=controller))
        return Functor(result, part.slash, argument, head)

    return renumber(mark(category, 0))[0]


def _inflected(category: Category) -> bool:
    """`(S[b]\\NP)/(S[b]\\NP)` is a verb such as "help", and no modifier."""
    return isinstance(category, Functor) and final(category).feature in ("b", "ng")


def final(category: Category) -> Atom:
    """Return what is left once every argument is found."""
    return category if isinstance(category, Atom) else final(category.result)


def arguments(category: Category) -> list[Category]:
    """Return the arguments in CCGbank's order: the first is the last to be found."""
    return [] if isinstance(category, Atom) else [*arguments(category.result), category.argument]


def parts(category: Category) -> Iterator[Category]:
    yield category
    if isinstance(category, Functor):
        yield from parts(category.result)
        yield from parts(category.argument)


@cache
def shape(category: Category) -> str:
    """Return a category without its features and heads."""
    return re.sub(r"\[[^\]]*\]", "", str(category))


def rewrite(category: Category, head: Callable[[int], int], features: dict[int, str]) -> Category:
    """Rename the variables, and fill in missing features by the old variable of their atom."""
    renamed = head(category.head)
    if isinstance(category, Atom):
        return Atom(category.name, category.feature or features.get(category.head, ""), renamed)
    result = rewrite(category.result, head, features)
    return Functor(result, category.slash, rewrite(category.argument, head, features), renamed)


def renumber(category: Category) -> tuple[Category, dict[int, int]]:
    """Number the variables in the order of their first use, and return the new number of each."""
    numbers: dict[int, int] = {}
    return rewrite(category, lambda old: numbers.setdefault(old, len(numbers)), {}), numbers
