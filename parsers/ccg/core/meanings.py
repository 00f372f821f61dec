"""Make a word's lambda term from its category's heads and the one predicate that it adds."""

from collections import defaultdict
from typing import NamedTuple

from .categories import Atom, Category, arguments, final
from .terms import (
    EQUALS,
    MENTION,
    SET,
    Exists,
    Junction,
    LambdaVariable,
    Predication,
    Term,
    Type,
    abstract,
    apply,
)


class Meaning(NamedTuple):
    """A predicate over the heads of a category's arguments, given by number. 0 is the word itself."""

    predicate: str = ""  # the id of a category or a relation, EQUALS or MENTION; else nothing
    arguments: tuple[int, ...] = ()
    name: str = ""  # of a mention

    @property
    def is_relation(self) -> bool:
        return len(self.arguments) == 2 and self.predicate != EQUALS


def mention(name: str) -> Meaning:
    return Meaning(MENTION, (0,), name)


def semantic_type(category: Category) -> Type:
    if isinstance(category, Atom):
        return SET
    return semantic_type(category.argument), semantic_type(category.result)


def lexical_term(category: Category, meaning: Meaning) -> Term:
    """For "in", `(N{1}\\N{1})/N{2}`, this is λf.λg.λx.∃y. f(y) ∧ g(x) ∧ located_in(x, y)."""
    entities: dict[int, LambdaVariable] = defaultdict(LambdaVariable)

    def holds(function: Term, part: Category) -> Term:
        """Say that an argument of category `part` is true of the entities that its heads stand for."""
        witnesses = [denoting(argument, [], top=False) for argument in reversed(arguments(part))]
        return apply(function, *witnesses, entities[final(part).head])

    def denoting(part: Category, stated: list[Term], top: bool) -> Term:
        """Return a term of category `part` that is true of its head alone, given what is `stated`."""
        taken = arguments(part)[::-1]
        functions, member = [LambdaVariable(semantic_type(argument)) for argument in taken], LambdaVariable()
        is_head = Predication(EQUALS, (member, entities[final(part).head]))
        body = Junction("and", (is_head, *map(holds, functions, taken), *stated))
        return abstract([*functions, member], Exists(tuple(entities.values()), body) if top else body)

    heads = [0, *(argument.head for argument in arguments(category))]
    terms = (*(entities[heads[n]] for n in meaning.arguments), *filter(None, [meaning.name]))
    return denoting(category, [Predication(meaning.predicate, terms)] if terms else [], top=True)
