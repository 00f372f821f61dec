"""Type checking: a form is type-correct if each variable can have a type that suits all its goals."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from .forms import CHILD, CHOICE, GOAL, HEAD, NAME, RANK, RELATION, SCOPE, SLOT, Conjunct, Form, arguments
from .terms import Compound, Term, read_term, write

ANY = -1  # a set of types is a bit mask
TOP, NUMBER, TRUTH = "e", "i", "t"
_DECLARATION = re.compile(r"\s*('(?:[^'\\]|\\.)*'|[^\s:<]+)\s*(<:|:)\s*(\w+(?:\s*->\s*\w+)*)\s*")


def read_declaration(line: str) -> tuple[str, str, list[str]]:
    """`city <: place`, `paris : city` or `in : city -> country -> t`. Raises ValueError."""
    if not (match := _DECLARATION.fullmatch(line)):
        raise ValueError("expected `type <: supertype`, `constant : type` or `predicate : type -> type -> t`")
    name = match[1] if match[2] == "<:" else write(read_term(match[1]) if match[1][0] == "'" else match[1])
    return name, match[2], re.split(r"\s*->\s*", match[3])


class TypeChecker:
    """A symbol may be declared more than once; one that is not declared suits any type."""

    def __init__(self, declarations: Iterable[str] = ()) -> None:
        self.declarations = list(declarations)
        self._subtypes: dict[str, list[str]] = defaultdict(list)
        self._declared: dict[str, list[list[str]]] = defaultdict(list)
        for name, mark, types in map(read_declaration, self.declarations):
            if mark == "<:":
                self._subtypes[types[0]].append(name)
            else:
                self._declared[name].append(types)

    def of(self, form: Form) -> int:
        """The types that the form's head may have; 0 if it is not type-correct."""
        possible = ANY
        for conjunct in form:
            possible &= self.allowed_by(
                conjunct, self.of(conjunct.body) if conjunct.kind == RELATION else ANY
            )
        return possible

    def allowed_by(self, conjunct: Conjunct, child: int) -> int:
        """The types that a conjunct leaves to its head, given those that its child may have."""
        if not self.declarations:
            return ANY
        if not child:
            return 0
        if conjunct.kind == NAME:
            return self._of_name(conjunct.predicate)
        if not conjunct.shape:  # a negation, a choice or an option
            bodies = [option.body for option in conjunct.body] if conjunct.kind == CHOICE else [conjunct.body]
            return self.of(tuple(inner for body in bodies for inner in body))
        args = arguments(conjunct.shape)
        if conjunct.kind == RANK:  # any superlative can rank numbers
            return ANY if SCOPE in args else self._result(conjunct.predicate, [ANY], 0) | self._masks[NUMBER]
        if GOAL in args:
            return self._masks[NUMBER]
        names = (name for name in conjunct.body if name.kind == NAME)
        masks = [self._of_argument(arg, child, names) for arg in args]
        if conjunct.predicate == "const":
            return masks[-1]
        return self._result(conjunct.predicate, masks, args.index(HEAD)) if HEAD in args else ANY

    def name_of(self, mask: int) -> str:
        """A feature that stands for a set of types."""
        return (
            "|".join(name for bit, name in enumerate(self._names) if mask >> bit & 1) if mask != ANY else TOP
        )

    def constants(self) -> list[str]:
        return [
            name for name, declared in self._declared.items() if any(len(types) == 1 for types in declared)
        ]

    def _of_argument(self, arg: Term, child: int, names: Iterator[Conjunct]) -> int:
        if isinstance(arg, Compound):
            return self._result(
                arg.functor, [self._of_argument(inner, child, names) for inner in arg.args], -1
            )
        if arg == SLOT and (name := next(names, None)):
            return self._of_name(name.predicate)
        return child if arg in (CHILD, SLOT) else self._of_name(write(arg))

    def _of_name(self, name: str) -> int:
        return self._masks[NUMBER] if name.lstrip("-")[0].isdigit() else self._result(name, [], -1)

    def _result(self, symbol: str, args: list[int], wanted: int) -> int:
        """The types at one position of the symbol's signatures that suit these arguments."""
        signatures = [s for s in self._declared.get(symbol, ()) if len(s) == len(args) + 1]
        possible = 0 if signatures else ANY
        for signature in signatures:
            if all(self._masks[name] & arg for name, arg in zip(signature, args, strict=False)):
                possible |= self._masks[signature[wanted]]
        return possible

    @cached_property
    def _names(self) -> list[str]:
        used = {name for declared in self._declared.values() for types in declared for name in types}
        return sorted({NUMBER, TRUTH, *used, *self._subtypes}.union(*self._subtypes.values()))

    @cached_property
    def _masks(self) -> dict[str, int]:
        masks = {name: 1 << bit for bit, name in enumerate(self._names)}
        for _ in self._names:
            for name, subtypes in self._subtypes.items():
                for subtype in subtypes:
                    masks[name] |= masks[subtype]
        return masks | {TOP: ANY}
