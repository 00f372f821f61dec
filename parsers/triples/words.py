"""How a noun is drawn given its entity, and a verb phrase given its statement."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from random import Random

from ...kb.values import name_key
from ..grammar import Learned
from ..hdp import HDP, Outcome, Path
from .formalism import Choice, Statement, Statements, Triples, just
from .morphology import analyse
from .terms import term_value

LONGEST_PHRASE = 12
VOCABULARY = 5000
STRANGE_NAME = 1e-3  # the chance that an entity goes by a name that the store does not give it


class Names(Learned):
    """A Dirichlet process for each entity, whose base measure is uniform over its names in the store.

    So an entity that training never met can be read, and every other entity is one wildcard.
    """

    def __init__(self, triples: Triples) -> None:
        self._triples, self._terms = triples, triples.terms
        super().__init__(HDP(self._base, (math.inf, 1.0)), [triples.features["arg1"]], LONGEST_PHRASE)

    def probability(self, outcome: str, context: Path) -> float:
        term, strange = str(context[0]), STRANGE_NAME / VOCABULARY ** len(outcome.split())
        if term not in self._terms.referents(outcome):
            return strange
        return strange + (1 - STRANGE_NAME) * self.hdp.probability(context, f"{name_key(outcome)}|{term}")

    def bound(self, outcome: str) -> float:
        return max(self.probability(outcome, (term,)) for term in ("", *self._terms.referents(outcome)))

    def split(self, outcome: str, forms: Statements) -> Iterator[tuple[float, Statements]]:
        referents = self._terms.referents(outcome)
        named = [
            (self.probability(outcome, (term,)), term)
            for term in referents
            if self._triples.holds(forms.arg1, term)
        ]
        for probability, term in sorted(named, key=lambda pair: -pair[0]):
            yield probability, forms._replace(arg1=just(term))
        if others := self._triples.meet(forms.arg1, Choice(frozenset(referents))):
            yield self.probability(outcome, ("",)), forms._replace(arg1=others)

    def outcomes(self, context: Path) -> Iterable[str]:
        return [self._terms.name(str(context[0]))]

    def add(self, outcome: str, context: Path, random: Random) -> float:
        probability = self.probability(outcome, context)
        if context[0] in self._terms.referents(outcome):
            self.hdp.add(context, f"{name_key(outcome)}|{context[0]}", random)
        return probability

    def remove(self, outcome: str, context: Path, random: Random) -> None:
        if context[0] in self._terms.referents(outcome):
            self.hdp.remove(context, f"{name_key(outcome)}|{context[0]}", random)

    def _base(self, outcome: str) -> float:
        term = outcome.partition("|")[2]
        return (
            1.0
            if term_value(term)
            else 1 / max(1, int(self._terms.snapshot.name_counts[self._terms.number(term)]))
        )


class _WordByWord(HDP):
    """Its outcomes are words, and it takes a phrase for that many draws."""

    def probability(self, path: Path, outcome: Outcome) -> float:
        return math.prod(HDP.probability(self, path, word) for word in str(outcome).split(" "))

    def bound(self, path: Path, outcome: Outcome) -> float:
        return math.prod(HDP.bound(self, path, word) for word in str(outcome).split(" "))

    def add(self, path: Path, outcome: Outcome, random: Random) -> float:
        return math.prod(HDP.add(self, path, word, random) for word in str(outcome).split(" "))

    def remove(self, path: Path, outcome: Outcome, random: Random) -> None:
        for word in str(outcome).split(" "):
            HDP.remove(self, path, word, random)


class Verbs(Learned):
    """Roots are drawn given the predicate and both arguments' types. The time decides their inflection.

    The chance of the length and the inflection is the same for every predicate, so it is left out.
    """

    def __init__(self, triples: Triples, wordings: dict[str, list[str]]) -> None:
        """`wordings` are the phrases that generation may choose for each predicate."""
        features = [triples.features[name] for name in ("predicate", "arg1_type", "arg2_type")]
        hdp = _WordByWord(lambda _: 1 / VOCABULARY, (500.0, 10.0, 10.0, 10.0), rate=0.01)
        super().__init__(hdp, features, LONGEST_PHRASE)
        self._triples, self._wordings = triples, wordings

    def context(self, form: Statement) -> Path:
        return (*super().context(form), form.time)

    def probability(self, outcome: str, context: Path) -> float:
        return self.hdp.probability(context[:-1], roots(outcome)) if context[-1] == time_of(outcome) else 0.0

    def bound(self, outcome: str) -> float:
        return super().bound(roots(outcome))

    def split(self, outcome: str, forms: Statements) -> Iterator[tuple[float, Statements]]:
        if self._triples.holds(forms.time, time_of(outcome)):
            yield from super().split(roots(outcome), forms._replace(time=just(time_of(outcome))))

    def outcomes(self, context: Path) -> Iterable[str]:
        return self._wordings.get(str(context[0]), ())

    def add(self, outcome: str, context: Path, random: Random) -> float:
        return self.hdp.add(context[:-1], roots(outcome), random)

    def remove(self, outcome: str, context: Path, random: Random) -> None:
        self.hdp.remove(context[:-1], roots(outcome), random)


@lru_cache(maxsize=200_000)
def roots(phrase: str) -> str:
    return " ".join(analyse(phrase).roots[:LONGEST_PHRASE])


def time_of(phrase: str) -> str:
    return analyse(phrase).time or ""
