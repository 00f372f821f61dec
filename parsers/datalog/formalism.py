"""Datalog for the grammar engine: its transformation functions, their inverses and its features."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable

from ..grammar import Feature, Formalism, Function
from .forms import CHOICE, NAME, NEGATION, OPTION, PROPERTY, RANK, RELATION, VALUE, Conjunct, Form, slots
from .names import ConstantNames
from .sets import EVERYTHING, GAP, ONE, FormSet, Open, intersect, with_holes
from .terms import NOT, OR

_FIXED_LABELS = {NEGATION: (NOT, ""), CHOICE: (OR, ""), OPTION: (OR, "")}


def _part(pick: slice, before: FormSet, after: FormSet) -> Function:
    """Some of two or more conjuncts. `before` and `after` stand for those that are left out."""
    single = GAP in (*before, *after)

    def inverse(forms: FormSet) -> list[FormSet]:
        if single and GAP in forms:
            return [(*before, *one, *after) for one in intersect(forms, (ONE,))]
        return [(*before, *forms, *after)] if len(forms) == 1 or not single else []

    return Function(lambda form: form[pick] if len(form) > 1 else None, inverse)


def _label(kind: str) -> Function:
    """A lone conjunct of this kind, without its body."""
    body = None if kind in (RELATION, VALUE) else ()

    def inverse(forms: FormSet) -> list[FormSet]:
        if forms == EVERYTHING:
            return [(Open(kind, body=()),)]
        if len(forms) != 1 or not isinstance(forms[0], Conjunct) or forms[0].kind != kind or forms[0].body:
            return []
        return [forms if body == () else (Open(*forms[0][:3]),)]

    return Function(
        lambda form: (form[0].label,) if len(form) == 1 and form[0].kind == kind else None, inverse
    )


def _body(kind: str) -> Function:
    """The body of a lone conjunct of this kind."""
    label = _FIXED_LABELS.get(kind, (None, None))
    return Function(
        lambda form: form[0].body if len(form) == 1 and form[0].kind == kind else None,
        lambda forms: [(with_holes(kind, *label, forms),)],
    )


def _composed(outer: Function, inner: Function) -> Function:
    return Function(
        lambda form: (middle := outer.apply(form)) and inner.apply(middle),
        lambda forms: [source for middle in inner.inverse(forms) for source in outer.inverse(middle)],
    )


def _functions() -> dict[str, Function]:
    functions = {
        "identity": Function(lambda form: form, lambda forms: [forms]),
        "first": _part(slice(1), (), (ONE, GAP)),
        "rest": _part(slice(1, None), (ONE,), ()),
        "last": _part(slice(-1, None), (GAP, ONE), ()),
        "front": _part(slice(-1), (), (ONE,)),
    }
    functions |= {kind: _label(kind) for kind in (PROPERTY, RELATION, RANK, NAME)}
    functions |= {f"{kind}_body": _body(kind) for kind in (RELATION, VALUE, NEGATION, CHOICE, OPTION)}
    for outer, inner in itertools.product(("first", "last", "negation_body"), (RELATION, "relation_body")):
        functions[f"{outer}.{inner}"] = _composed(functions[outer], functions[inner])
    return functions


def _features() -> dict[str, Feature]:
    def inner(form: Form) -> Conjunct:
        return form[0].body[0] if form[0].body else Conjunct("", "")

    conjuncts: dict[str, Callable[[Form], Conjunct]] = {
        "": lambda f: f[0],
        "last_": lambda f: f[-1],
        "inner_": inner,
    }
    features = {"count": Feature(lambda form: min(len(form), 2))}
    for (prefix, pick), (at, name) in itertools.product(
        conjuncts.items(), enumerate(("kind", "predicate", "shape"))
    ):
        features[prefix + name] = Feature(lambda form, pick=pick, at=at: str(pick(form)[at]))
    return features


def formalism(labels: Iterable[Conjunct], names: ConstantNames) -> Formalism:
    """`labels` are what a hole may be filled with: the predicates of the training forms, in their shapes."""
    by_kind = defaultdict(list)
    for label in labels:
        by_kind[label.kind].append(label)

    def fillings(hole: object) -> list[Conjunct]:
        if not isinstance(hole, Open):
            return [hole] if isinstance(hole, Conjunct) else []
        kind, predicate, shape, body = Open(PROPERTY, body=()) if hole is ONE else hole
        bodies = [] if body is None else members(body)
        if predicate is not None and shape is not None:
            return [Conjunct(kind or "", predicate, shape, one) for one in bodies]
        fits = (label for label in by_kind[kind] if kind != VALUE or slots(label.shape) == len(body or ()))
        return [Conjunct(label.kind, label.predicate, label.shape, one) for label in fits for one in bodies]

    def members(forms: FormSet) -> list[Form]:
        """A set with a gap has too many to list, so a rule must account for all of its form."""
        for conjunct in forms:
            if type(conjunct) is not Conjunct:
                return list(itertools.product(*map(fillings, forms)))
        return [forms]  # type: ignore[list-item]

    return Formalism(EVERYTHING, intersect, _functions(), _features(), {"names": names}, members)
