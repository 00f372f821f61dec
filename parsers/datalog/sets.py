"""Sets of forms, written as forms with holes."""

import itertools
from typing import Any, NamedTuple

from .forms import Conjunct


class Gap:
    """A hole for any number of conjuncts, none included."""

    def __repr__(self) -> str:
        return "..."


class Open(NamedTuple):
    """A hole for one conjunct. A part that is None may be anything."""

    kind: str | None = None
    predicate: str | None = None
    shape: str | None = None
    body: "FormSet | None" = None


GAP, ONE = Gap(), Open()
FormSet = tuple[Conjunct | Open | Gap, ...]  # with at most one gap
EVERYTHING: FormSet = (GAP,)


def intersect(a: FormSet, b: FormSet) -> list[FormSet]:
    """Disjoint sets that together hold the forms that are in both."""
    if GAP not in a and GAP not in b:
        return _matched(a, b)
    if GAP not in a or GAP not in b:
        length = len(b if GAP in a else a)
        return _matched(_spread(a, length), _spread(b, length))
    # Short forms, in which one set's start overlaps the other's end, are listed by length.
    before = max(a.index(GAP), b.index(GAP))
    after = max(len(a) - a.index(GAP), len(b) - b.index(GAP)) - 1
    lengths = range(max(len(a), len(b)) - 1, before + after + 1)
    *short, long = (_matched(_spread(a, length), _spread(b, length)) for length in lengths)
    return [*itertools.chain(*short), *((*one[:before], GAP, *one[before:]) for one in long)]


def _spread(forms: FormSet, length: int) -> FormSet:
    if GAP not in forms:
        return forms
    at = forms.index(GAP)
    return (*forms[:at], *[ONE] * (length - len(forms) + 1), *forms[at + 1 :])


def _matched(a: FormSet, b: FormSet) -> list[FormSet]:
    return list(itertools.product(*map(_meet, a, b))) if len(a) == len(b) else []


def _meet(a: Any, b: Any) -> list[Conjunct | Open]:
    if a is ONE or b is ONE:
        return [b if a is ONE else a]
    label: list[Any] = []
    for mine, theirs in zip(a[:3], b[:3], strict=True):
        if mine is not None and theirs is not None and mine != theirs:
            return []
        label.append(theirs if mine is None else mine)
    if a.body is None or b.body is None:
        bodies = [b.body if a.body is None else a.body]
    else:
        bodies = intersect(a.body, b.body)
    return [with_holes(*label, body) for body in bodies]


def with_holes(*parts: Any) -> Conjunct | Open:
    """A conjunct if none of these parts has a hole, so that a form is the set of itself alone."""
    whole = None not in parts and all(type(conjunct) is Conjunct for conjunct in parts[-1])
    return Conjunct(*parts) if whole else Open(*parts)
