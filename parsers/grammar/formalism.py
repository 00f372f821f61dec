"""What the engine needs to know of a kind of logical form.

Forms, and sets of forms, are any hashable values but None: the engine never looks inside them.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple, Protocol

Form = Any
Forms = Any  # a set of forms
Value = str | int


class Function(NamedTuple):
    """A semantic transformation: it makes a child's form from its parent's."""

    apply: Callable[[Form], Form | None]  # None if it fails
    inverse: Callable[[Forms], Iterable[Forms]]  # disjoint sets of all the forms that it sends into this set


class Feature(NamedTuple):
    """`split(forms, seen)` cuts a set into disjoint subsets, each with its forms' value.

    Forms whose values are not among `seen` may stay together, under the value None.
    """

    value: Callable[[Form], Value]
    split: Callable[[Forms, Collection[Value]], Iterable[tuple[Value | None, Forms]]] | None = None


class Distribution(Protocol):
    """P(outcome | form) at a nonterminal. An outcome is a rule's text, or words joined by spaces.

    A subclass that learns nothing need only write the methods that have no body here.
    """

    longest: int  # the most words in an outcome

    def context(self, form: Form) -> Hashable:
        """All of the form that the distribution depends on."""
        return form

    def probability(self, outcome: str, context: Any) -> float: ...

    def bound(self, outcome: str) -> float:
        """No context gives the outcome more than this. It is 0 only for an outcome that cannot be learned."""
        ...

    def split(self, outcome: str, forms: Forms) -> Iterable[tuple[float, Forms]]:
        """Disjoint subsets on each of which the outcome has one probability, most probable first."""
        ...

    def outcomes(self, context: Any) -> Iterable[str]:
        """The outcomes that generation may choose."""
        ...

    def add(self, outcome: str, context: Any, random: Random) -> float:
        """Learn from a draw, and return the probability that it had."""
        return self.probability(outcome, context)

    def remove(self, outcome: str, context: Any, random: Random) -> None:
        return None


class SemanticPrior(Protocol):
    """Log probabilities of whole forms, up to a constant, and never above 0."""

    def estimate(self, forms: Forms) -> float:
        """What a phrase with one of these forms is sure to cost the sentence's form; -inf rules it out.

        0 is always safe. The search is exact if a phrase's estimate is at most the sum of its children's,
        and a sentence's log prior at most its estimate.
        """
        return 0.0

    def split(self, forms: Forms) -> Iterable[tuple[float, Forms]]:
        """Disjoint subsets, each with the log prior of any one of its forms, highest first."""
        return [(0.0, forms)]


class UniformPrior(SemanticPrior):
    pass


@dataclass(frozen=True)
class Formalism:
    """A grammar file names the functions, features and distributions.

    If the sets that rules make are small, and a form is also the set of itself alone, `members` may list
    a set's forms. Then the features need no `split`.
    """

    everything: Forms
    intersect: Callable[[Forms, Forms], Iterable[Forms]]  # as disjoint sets
    functions: Mapping[str, Function]
    features: Mapping[str, Feature]
    distributions: Mapping[str, Distribution] = field(default_factory=dict)
    members: Callable[[Forms], Iterable[Form]] | None = None
