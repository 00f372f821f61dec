"""Lexicon entries, as examples of the grammar's preterminals."""

from collections.abc import Sequence

from ..grammar import Example
from .forms import NAME, PROPERTY, RANK, RELATION, Conjunct, name_of
from .terms import Compound, Term, Variable, variables

# The symbols that a grammar must have for a lexicon to be of use.
_SYMBOLS = {NAME: "NAME", PROPERTY: "NOUN", RANK: "SUPERLATIVE", RELATION: "RELATION"}


def entry(words: Sequence[str], meaning: Term) -> Example:
    """The meaning is a constant, or one goal such as `city(A)`, `loc(A,B)` or `largest(A,())`.

    A is the thing described. Raises ValueError for anything else.
    """
    label = _label(meaning) if isinstance(meaning, Compound | Variable) else name_of(meaning)
    return Example([word.lower() for word in words], (label,), _SYMBOLS[label.kind])


def _label(goal: Compound | Variable) -> Conjunct:
    if isinstance(goal, Compound) and variables(goal):
        head = min(variables(goal))
        roles = ["H" if arg == head else "C" if isinstance(arg, Variable) else "G" for arg in goal.args]
        match ",".join(roles):
            case "H":
                return Conjunct(PROPERTY, goal.functor, "H")
            case "H,C" | "C,H" | "C,G,H" as shape:
                return Conjunct(RELATION, goal.functor, shape)
            case "H,G":
                return Conjunct(RANK, goal.functor, "0:H,G")
            case "H,C,G":
                return Conjunct(RANK, goal.functor, "1:S,H,G")
    raise ValueError(
        "a lexicon entry must be a constant, or one goal such as city(A), loc(A,B) or largest(A,())"
    )
