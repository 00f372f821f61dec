"""Triples as logical forms, and sets of them that may hold wildcards."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from ..grammar import Distribution, Feature, Formalism, Function
from .terms import NOTHING, Predicate, Terms, term_value

TIMES = ("past", "present", "future", "")  # the last is for a verb with no tense
_NAMED_EXCEPTIONS = 3


class Statement(NamedTuple):
    """The arguments are in the order of the sentence. A noun's form has only `arg1`; "" is a gap."""

    predicate: str
    arg1: str
    arg2: str
    time: str


class Choice(NamedTuple):
    """Just these values, or all but these. Among terms, "all" can be narrowed to some kinds."""

    values: frozenset[str] = frozenset()
    all_but: bool = True
    kinds: frozenset[int] | None = None

    @property
    def only(self) -> str | None:
        return next(iter(self.values)) if not self.all_but and len(self.values) == 1 else None


def just(*values: str) -> Choice:
    return Choice(frozenset(values), False)


class Statements(NamedTuple):
    predicate: Choice = Choice()
    arg1: Choice = Choice()
    arg2: Choice = Choice()
    time: Choice = Choice()


def only(form: Statement) -> Statements:
    return Statements(*map(just, form))


class Triples:
    """The operations on sets, which need to know the kind of each term."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._kinds_by_type = lru_cache(maxsize=4096)(self._group_kinds)
        self._count = lru_cache(maxsize=4096)(self._count_terms)

    def formalism(self, distributions: Mapping[str, Distribution]) -> Formalism:
        def keeps(forms: Statements, *gaps: str) -> bool:
            return all(self.holds(getattr(forms, slot), "") for slot in gaps)

        def select(slot: str) -> Function:
            return Function(
                lambda form: Statement("", getattr(form, slot), "", "") if getattr(form, slot) else None,
                lambda forms: (
                    [Statements(**{slot: forms.arg1})] if keeps(forms, "predicate", "arg2", "time") else []
                ),
            )

        def delete(slot: str) -> Function:
            return Function(
                lambda form: form._replace(**{slot: ""}),
                lambda forms: [forms._replace(**{slot: Choice()})] if keeps(forms, slot) else [],
            )

        functions = {
            "identity": Function(lambda form: form, lambda forms: [forms]),
            **{slot: select(slot) for slot in ("arg1", "arg2")},
            **{f"delete_{slot}": delete(slot) for slot in ("arg1", "arg2", "time")},
        }
        return Formalism(Statements(), self.intersect, functions, self.features, distributions)

    @property
    def features(self) -> dict[str, Feature]:
        by_value = {slot: self._value_feature(slot) for slot in Statement._fields}
        return by_value | {f"{slot}_type": self._type_feature(slot) for slot in ("arg1", "arg2")}

    def holds(self, choice: Choice, value: str) -> bool:
        return (value in choice.values) != choice.all_but and (
            choice.kinds is None or self.terms.kind(value) in choice.kinds
        )

    def contains(self, forms: Statements, form: Statement) -> bool:
        return all(map(self.holds, forms, form))

    def meet(self, one: Choice, other: Choice) -> Choice | None:
        if one.all_but and other.all_but:
            kinds = (
                one.kinds
                if other.kinds is None
                else other.kinds
                if one.kinds is None
                else one.kinds & other.kinds
            )
            values = one.values | other.values if one.values and other.values else one.values or other.values
            return Choice(values, True, kinds) if kinds is None or kinds else None
        finite, rest = (other, one) if one.all_but else (one, other)
        values = [value for value in finite.values if self.holds(rest, value)]
        return just(*values) if values else None

    def intersect(self, one: Statements, other: Statements) -> list[Statements]:
        parts = [part for part in map(self.meet, one, other) if part is not None]
        return [Statements(*parts)] if len(parts) == len(one) else []

    def listed(self, choice: Choice, slot: str) -> list[str]:
        """Return the predicates or times in a choice."""
        if not choice.all_but:
            return sorted(choice.values)
        return [
            value
            for value in (TIMES if slot == "time" else (*self.terms.predicates, NOTHING))
            if self.holds(choice, value)
        ]

    def size(self, forms: Statements) -> int:
        """Return how many statements about stored terms a set holds."""
        predicates = len(self.listed(forms.predicate, "predicate"))
        return (
            predicates
            * self._count(forms.arg1)
            * self._count(forms.arg2)
            * len(self.listed(forms.time, "time"))
        )

    def _count_terms(self, choice: Choice) -> int:
        if not choice.all_but:
            return len(choice.values)
        kinds = self.terms.all_kinds if choice.kinds is None else choice.kinds
        barred = sum(
            kind in kinds and kind in self.terms.all_kinds for kind in map(self.terms.kind, choice.values)
        )
        return sum(map(self.terms.sizes.__getitem__, kinds)) - barred

    def describe(self, forms: Statements) -> str:
        if forms.predicate.only == NOTHING:
            return "states nothing"
        relation, reverse = Predicate.of(forms.predicate.only or ">any relation")
        return f"{relation}({', '.join(map(self._describe_term, forms[1:3][:: -1 if reverse else 1]))})"

    def _describe_term(self, choice: Choice) -> str:
        terms = self.terms
        listed = [
            value.text if (value := term_value(term)) else term
            for term in sorted(choice.values)
            if choice.kinds is None or terms.kind(term) in choice.kinds
        ]
        named = ", ".join(listed[:_NAMED_EXCEPTIONS]) + (", ..." if len(listed) > _NAMED_EXCEPTIONS else "")
        if not choice.all_but:
            return named
        types = sorted({terms.types[kind] for kind in choice.kinds or ()})
        return f"any {' or '.join(types) if 0 < len(types) <= 2 and all(types) else 'entity'}" + (
            f" but {named}" if listed else ""
        )

    def _value_feature(self, slot: str) -> Feature:
        def split(forms: Statements, seen: Collection[str | int]) -> Iterator[tuple[str | None, Statements]]:
            choice = getattr(forms, slot)
            for value in map(str, seen) if choice.all_but else sorted(choice.values):
                if self.holds(choice, value):
                    yield value, forms._replace(**{slot: just(value)})
            if choice.all_but:
                yield None, forms._replace(**{slot: choice._replace(values=choice.values.union(seen))})

        return Feature(lambda form: getattr(form, slot), split)

    def _group_kinds(
        self, kinds: frozenset[int] | None, seen: tuple[str | int, ...]
    ) -> dict[str | None, frozenset[int]]:
        """Split kinds by the types that have been seen, and put the rest under None."""
        rest, groups = self.terms.all_kinds if kinds is None else kinds, {}
        for type_ in map(str, seen):
            groups[type_] = rest & self.terms.kinds_of.get(type_, frozenset())
        groups[None] = rest.difference(*groups.values())
        return {type_: members for type_, members in groups.items() if members}

    def _type_feature(self, slot: str) -> Feature:
        type_of = self.terms.type_of

        def split(forms: Statements, seen: Collection[str | int]) -> Iterator[tuple[str | None, Statements]]:
            choice = getattr(forms, slot)
            if choice.all_but:
                groups = self._kinds_by_type(choice.kinds, tuple(seen))
                parts = {value: choice._replace(kinds=kinds) for value, kinds in groups.items()}
            else:
                parts = {
                    value: just(*members)
                    for value, members in _grouped(sorted(choice.values), type_of).items()
                }
            return ((value, forms._replace(**{slot: part})) for value, part in parts.items())

        return Feature(lambda form: type_of(getattr(form, slot)), split)


def _grouped(items: list, key: Callable[..., str | None]) -> dict[str | None, list]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups
