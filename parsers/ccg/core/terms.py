"""Typed lambda terms. Every atomic category denotes a set of entities."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Type = str | tuple["Type", "Type"]
ENTITY, TRUTH = "e", "t"
SET: Type = (ENTITY, TRUTH)

EQUALS = "="
MENTION = "M"  # M(x, "London") says that x can be called London

# "each" joins the conjuncts of "founded by A and B": the whole form holds for each in turn.
Connective = Literal["and", "or", "each"]


@dataclass(frozen=True, eq=False)
class LambdaVariable:
    """Known by its identity, so that no substitution can capture it."""

    type: Type = ENTITY


class Predication(NamedTuple):
    predicate: str
    arguments: tuple[LambdaVariable | str, ...]


class Application(NamedTuple):
    function: "Term"
    argument: "Term"


class Lambda(NamedTuple):
    variable: LambdaVariable
    body: "Term"


class Exists(NamedTuple):
    variables: tuple[LambdaVariable, ...]
    body: "Term"


class Junction(NamedTuple):
    connective: Connective
    parts: tuple["Term", ...]


Term = LambdaVariable | Predication | Application | Lambda | Exists | Junction


def type_of(term: Term) -> Type:
    match term:
        case LambdaVariable():
            return term.type
        case Lambda(variable, body):
            return variable.type, type_of(body)
        case Application(function, argument):
            signature = type_of(function)
            if isinstance(signature, str) or signature[0] != type_of(argument):
                raise TypeError(f"a term of type {signature} cannot take one of type {type_of(argument)}")
            return signature[1]
    return TRUTH


def apply(function: Term, *arguments: Term) -> Term:
    for argument in arguments:
        function = Application(function, argument)
    type_of(function)
    return function


def abstract(variables: list[LambdaVariable], body: Term) -> Term:
    for variable in reversed(variables):
        body = Lambda(variable, body)
    return body


def parameters(type_: Type) -> list[LambdaVariable]:
    """Return a new variable for each argument that a term of this type takes."""
    return [] if isinstance(type_, str) else [LambdaVariable(type_[0]), *parameters(type_[1])]


def compose(outer: Term, inner: Term) -> Term:
    variable = parameters(type_of(inner))[0]
    return Lambda(variable, apply(outer, apply(inner, variable)))


def coordinate(connective: Connective, left: Term, right: Term) -> Term:
    variables = parameters(type_of(left))
    if connective == "and" and len(variables) == 1:
        connective = "each"
    return abstract(variables, Junction(connective, (apply(left, *variables), apply(right, *variables))))


def normalise(term: Term, bound: dict[LambdaVariable, Term] | None = None) -> Term:
    """Reduce every application. Each binder gets a new variable, since reduction may copy it."""
    bound = bound or {}
    match term:
        case LambdaVariable():
            return bound.get(term, term)
        case Predication(predicate, arguments):
            return Predication(predicate, tuple(_entity(argument, bound) for argument in arguments))
        case Lambda(variable, body):
            fresh = LambdaVariable(variable.type)
            return Lambda(fresh, normalise(body, bound | {variable: fresh}))
        case Exists(variables, body):
            renamed = {variable: LambdaVariable() for variable in variables}
            return Exists(tuple(renamed.values()), normalise(body, {**bound, **renamed}))
        case Junction(connective, parts):
            return Junction(connective, tuple(normalise(part, bound) for part in parts))
        case Application():
            function, argument = normalise(term.function, bound), normalise(term.argument, bound)
            if isinstance(function, Lambda):
                return normalise(function.body, {function.variable: argument})
            return Application(function, argument)


def _entity(argument: LambdaVariable | str, bound: dict[LambdaVariable, Term]) -> LambdaVariable | str:
    if isinstance(argument, str):
        return argument
    value = bound.get(argument, argument)
    assert isinstance(value, LambdaVariable)  # no other term has the type of an entity
    return value
