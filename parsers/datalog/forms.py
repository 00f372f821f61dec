"""A query without its variables: what is said of the answer, and below that, of each thing related to it.

The grammar works on these trees, so its functions never rename a variable or move a wrapper.
`answer(A,largest(B,(state(A),population(A,B))))` is [state, population(H,C) [largest, one level up]].
"""

import itertools
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .terms import (
    ANONYMOUS,
    NOT,
    OR,
    Compound,
    Term,
    Variable,
    conjoin,
    conjuncts,
    read_term,
    variables,
    write,
)

# The kinds of conjunct, with what each one's body holds.
PROPERTY = "property"  # city(H); nothing
RELATION = "relation"  # loc(H,C) or count(C,G,H); what is said of C. pays(H,V,year); the value of V
VALUE = "value"  # const(H,stateid(V)); a name for each V
RANK = "rank"  # largest(H,G) or most(S,H,G); nothing, for its goal is all that is said of S
NEGATION = "negation"  # what is denied of H
CHOICE = "choice"  # an option for each side of `;`
OPTION = "option"  # what that side says of H
NAME = "name"  # a constant; nothing

# A shape lists a goal's arguments: the head variable, its child and parent, the variable at the top of a
# rank's scope, an inner goal, and a name.
HEAD, CHILD, PARENT, SCOPE, GOAL, SLOT = map(Variable, "HCPSGV")


class Conjunct(NamedTuple):
    kind: str
    predicate: str
    shape: str = ""  # for a rank, after the number of variables between H and S and a colon
    body: "tuple[Conjunct, ...]" = ()

    @property
    def label(self) -> "Conjunct":
        return Conjunct(self.kind, self.predicate, self.shape)


Form = tuple[Conjunct, ...]
LITERAL = Conjunct(VALUE, "const", "H,V")


def walk(form: Form) -> Iterator[Conjunct]:
    for conjunct in form:
        yield conjunct
        yield from walk(conjunct.body)


def name_of(constant: Term) -> Conjunct:
    return Conjunct(NAME, write(constant))


@cache
def arguments(shape: str) -> tuple[Term, ...]:
    term = read_term(f"f({shape.split(':', 1)[1] if shape[0].isdigit() else shape})")
    return term.args if isinstance(term, Compound) else ()


@cache
def slots(shape: str) -> int:
    """How many names a goal of this shape holds."""
    return len(re.findall(r"(?:^|[,(])V(?=$|[,)])", re.sub(r"'(?:[^'\\]|\\.)*'", "", shape)))


def height(rank: Conjunct) -> int:
    return int(rank.shape.partition(":")[0])


def levels_needed(form: Form) -> int:
    """How many variables above its head the form refers to. A whole query needs none."""
    needs = [0]
    for conjunct in form:
        if conjunct.kind == RANK:
            needs.append(height(conjunct))
        elif conjunct.kind == PROPERTY:
            needs.append(int(PARENT in arguments(conjunct.shape)))
        elif conjunct.kind == RELATION:  # its body speaks of a variable one level down
            needs.append(levels_needed(conjunct.body) - 1)
        else:
            needs.append(levels_needed(conjunct.body))
    return max(needs)


def from_query(query: Term) -> Form:
    """Raises ValueError, with the cause, if the query's variables do not form a tree under its answer."""
    match query:
        case Compound("answer", (Variable() as head, goal)):
            if form := _Goals(goal).describe([head]):
                return form
    raise ValueError("it is not of the form answer(Variable, Goal)")


def _inner_goal(goal: Compound) -> Term | None:
    """The goal that a rank or an aggregate wraps."""
    if goal.functor in (NOT, OR, "const"):
        return None
    return next((a for a in goal.args if isinstance(a, Compound) and (variables(a) or not a.args)), None)


class _Goals:
    """The goals of a conjunction, out of their wrappers, to be shared among the variables."""

    def __init__(self, goal: Term) -> None:
        self._left: list[Compound] = []
        self._scopes: dict[Compound, list[Compound]] = {}
        self._depths: dict[Compound, int] = {}
        self._unwrap(goal)

    def _unwrap(self, goal: Term) -> list[Compound]:
        found = []
        for conjunct in conjuncts(goal):
            if not isinstance(conjunct, Compound):
                raise ValueError(f"{write(conjunct)} is not a goal")
            if conjunct not in self._left:
                self._left.append(conjunct)
            found.append(conjunct)
            if (inner := _inner_goal(conjunct)) is not None:
                self._scopes[conjunct] = self._unwrap(inner)
                found += self._scopes[conjunct]
        return found

    def describe(self, path: list[Variable]) -> Form:
        form = self._say(path)
        if self._left:
            raise ValueError(f"{write(self._left[0])} is not in a tree of variables under the answer")
        return form

    def _say(self, path: list[Variable]) -> Form:
        """What is said of the last variable on a path down from the answer."""
        said: dict[Compound, Conjunct | None] = {}
        while goal := next((goal for goal in self._left if self._is_about(goal, path)), None):
            self._left.remove(goal)
            self._depths[goal] = len(path)
            said[goal] = None if self._is_rank(goal) else self._conjunct(goal, path)
        return tuple(conjunct or self._rank(goal, path) for goal, conjunct in said.items())

    def _is_rank(self, goal: Compound) -> bool:
        return goal in self._scopes and goal.args[-1] == _inner_goal(goal)

    def _is_about(self, goal: Compound, path: list[Variable]) -> bool:
        if goal in self._scopes:
            return path[-1] == goal.args[-2 if self._is_rank(goal) and len(goal.args) > 1 else -1]
        return path[-1] in variables(goal)

    def _rank(self, goal: Compound, path: list[Variable]) -> Conjunct:
        if len(goal.args) == 2:
            above = [
                variable
                for inner in self._scopes[goal]
                for variable in path
                if self._owns(variable, inner, path)
            ]
            top = min(map(path.index, above), default=len(path) - 1)
            return Conjunct(RANK, goal.functor, f"{len(path) - 1 - top}:H,G")
        if len(goal.args) != 3 or not isinstance(ranked := goal.args[0], Variable) or ranked not in path:
            raise ValueError(f"{goal.functor} does not rank a variable above the one that it counts")
        return Conjunct(RANK, goal.functor, f"{len(path) - 1 - path.index(ranked)}:S,H,G")

    def _owns(self, variable: Variable, goal: Compound, path: list[Variable]) -> bool:
        return (
            goal not in self._scopes
            and variable in variables(goal)
            and self._depths.get(goal, 0) <= path.index(variable) + 1
        )

    def _conjunct(self, goal: Compound, path: list[Variable]) -> Conjunct:
        if goal.functor == NOT:
            return Conjunct(NEGATION, NOT, "", _Goals(goal.args[0]).describe(path))
        if goal.functor == OR:
            return Conjunct(
                CHOICE, OR, "", tuple(Conjunct(OPTION, OR, "", _Goals(g).describe(path)) for g in goal.args)
            )
        roles: dict[Term, Term] = dict(zip(reversed(path), (HEAD, PARENT), strict=False))
        names: list[Conjunct] = []
        children: list[Variable] = []

        def role(arg: Term) -> Term:
            if goal in self._scopes and arg == _inner_goal(goal):
                return GOAL
            if isinstance(arg, Compound):
                return Compound(arg.functor, tuple(map(role, arg.args)))
            if arg == ANONYMOUS or arg in roles:
                return roles.get(arg, arg)
            if isinstance(arg, Variable):
                children.append(arg)
                return CHILD
            if names and goal.functor != "const":
                return arg  # such as a unit, which goes without saying
            names.append(name_of(arg))
            return SLOT

        shape = ",".join(write(role(arg)) for arg in goal.args)
        if len(children) > 1 or (children and (names or children[0] in path)):
            raise ValueError(f"{write(goal)} is not in a tree of variables under the answer")
        if children:
            return Conjunct(RELATION, goal.functor, shape, self._say([*path, *children]))
        if names and goal.functor != "const":
            return Conjunct(RELATION, goal.functor, shape, (LITERAL._replace(body=tuple(names)),))
        return Conjunct(VALUE if names else PROPERTY, goal.functor, shape, tuple(names))


def to_query(form: Form) -> Term:
    """Ranks are passed up, each with its variable and the top of its scope, to wrap that top's goal."""
    letters = (chr(ord("A") + n % 26) + str(n // 26 or "") for n in itertools.count())

    def goals(
        form: Form, path: list[Variable], ranks: list[tuple[Conjunct, Variable, Variable]]
    ) -> list[Term]:
        found: list[Term] = []
        for conjunct in form:
            roles: dict[Term, Term] = {HEAD: path[-1], PARENT: path[max(len(path) - 2, 0)]}
            if conjunct.kind == RANK:
                ranks.append((conjunct, path[-1], path[max(len(path) - 1 - height(conjunct), 0)]))
            elif conjunct.kind == NEGATION:
                found.append(Compound(NOT, (scoped(conjunct.body, path, ranks),)))
            elif conjunct.kind == CHOICE:
                found.append(
                    Compound(OR, tuple(scoped(option.body, path, ranks) for option in conjunct.body))
                )
            elif conjunct.kind == RELATION and slots(conjunct.shape):
                found.append(_goal(conjunct._replace(body=conjunct.body[0].body), roles))
            elif conjunct.kind == RELATION:
                child = Variable(next(letters))
                below = scoped(conjunct.body, [*path, child], ranks)
                found.append(_goal(conjunct, roles | {CHILD: child, GOAL: below}))
                if GOAL not in arguments(conjunct.shape):
                    found.append(below)
            else:
                found.append(_goal(conjunct, roles))
        return found

    def scoped(form: Form, path: list[Variable], outer: list[tuple[Conjunct, Variable, Variable]]) -> Term:
        ranks: list[tuple[Conjunct, Variable, Variable]] = []
        goal = conjoin(goals(form, path, ranks))
        for rank, ranked, top in reversed(ranks):
            if top == path[-1]:
                goal = _goal(rank, {HEAD: ranked, SCOPE: top, GOAL: goal})
        outer += [entry for entry in ranks if entry[2] != path[-1]]
        return goal

    answer = Variable(next(letters))
    return Compound("answer", (answer, scoped(form, [answer], [])))


def _goal(conjunct: Conjunct, roles: dict[Term, Term]) -> Term:
    names = (read_term(name.predicate) for name in conjunct.body)

    def filled(arg: Term) -> Term:
        if isinstance(arg, Compound):
            return Compound(arg.functor, tuple(map(filled, arg.args)))
        return next(names) if arg == SLOT else roles.get(arg, arg)

    return filled(Compound(conjunct.predicate, arguments(conjunct.shape)))
