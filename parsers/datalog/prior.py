"""The prior over forms: an HDP chain of each variable's conjuncts, given that the form is type-correct."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

from ..grammar import SemanticPrior
from ..hdp import HDP, Path
from ..pairs import is_number
from .forms import LITERAL, NAME, PROPERTY, RELATION, VALUE, Conjunct, Form, levels_needed, slots
from .types import ANY, TypeChecker

END = "."
NEW_NAME = 0.02  # the weight of a name that is not known, where a known one has 1
UNDECLARED_NAME = 0.001  # the same, if the types list the names
NAME_CONCENTRATIONS = (math.inf, 100.0, 30.0)  # high, since a name that has been rare is still a name
SWEEPS = 3
OPTIMISM = 0.7  # a draw whose context is not yet known is scored this far from its usual towards its best
_ANSWER = Conjunct("", "answer")
_REMEMBERED = 2**16


class Chains(NamedTuple):
    """What the prior learns."""

    # Given the one before, or the parent for the first, and what kind of thing the variable is.
    conjuncts: HDP
    names: HDP  # given their place in a value, and the relation that leads to it

    @classmethod
    def empty(cls, labels: Sequence[Conjunct], names: Sequence[str], types: TypeChecker) -> "Chains":
        known = set(names)
        new = UNDECLARED_NAME if types.constants() else NEW_NAME

        def base(name: str) -> float:
            return (1 if name in known or name.startswith("<") else new) / (len(known) + 1)

        return cls(
            HDP(lambda _: 1 / (len(labels) + 1), [1.0] * 4),
            HDP(base, NAME_CONCENTRATIONS),
        )

    def learn(self, forms: Sequence[Form], random: Random) -> None:
        for form in forms:
            for hdp, path, outcome in self.all_draws(form, _ANSWER):
                hdp.add(path or (), outcome, random)
        for _ in range(SWEEPS):
            self.conjuncts.resample_concentrations(random)
            self.conjuncts.resample_seating(random)

    def all_draws(self, form: Form, parent: Conjunct) -> Iterator[tuple[HDP, Path | None, str]]:
        yield from self.draws(form, parent)
        for conjunct in form:
            if conjunct.body and conjunct.kind != VALUE:
                yield from self.all_draws(conjunct.body, conjunct)

    def draws(self, form: Form, parent: Conjunct | None) -> Iterator[tuple[HDP, Path | None, str]]:
        """The draws for one variable. With no parent, the form may be only the middle of its chain."""
        path = parent and (f"in {parent.predicate}", parent.shape)
        sort = ""
        for conjunct in form:
            yield self.conjuncts, path, f"{conjunct.predicate}({conjunct.shape})"
            if conjunct.kind == VALUE:
                for place, name in enumerate(conjunct.body):
                    context = (
                        conjunct.shape.split("(")[0] + str(place),
                        *([parent.predicate] if parent else []),
                    )
                    yield self.names, context if parent else None, _name_outcome(name.predicate)
            if conjunct.kind in (PROPERTY, VALUE):
                sort = conjunct.predicate + conjunct.shape
            path = (conjunct.predicate, conjunct.shape, sort)
        if parent:
            yield self.conjuncts, path, END


def _name_outcome(name: str) -> str:
    return f"<{len(name.partition('.')[0])} digits>" if is_number(name) else name


class FormPrior(SemanticPrior):
    """It remembers the chains' probabilities, so make a new one if they learn more."""

    def __init__(self, chains: Chains, types: TypeChecker) -> None:
        self._chains, self._types = chains, types
        self._below = lru_cache(_REMEMBERED)(self._conjunct)
        self._log = lru_cache(_REMEMBERED)(self._log_probability)
        self.estimate = lru_cache(_REMEMBERED)(self._estimate)

    def split(self, forms: Form) -> list[tuple[float, Form]]:
        return [] if levels_needed(forms) else [(self._score(forms, _ANSWER)[0], forms)]

    def _estimate(self, forms: Form) -> float:
        if forms[0].kind == NAME:
            return sum(self._log(self._chains.names, None, _name_outcome(name.predicate)) for name in forms)
        return self._score(forms, None)[0]

    def _score(self, form: Form, parent: Conjunct | None) -> tuple[float, int]:
        """The log probability, and the types that the head may have."""
        total, possible = 0.0, ANY
        for conjunct in form:
            score, allowed = self._below(conjunct)
            total, possible = total + score, possible & allowed
        if not possible:
            return -math.inf, 0
        return total + sum(self._log(*draw) for draw in self._chains.draws(form, parent)), possible

    def _conjunct(self, conjunct: Conjunct) -> tuple[float, int]:
        score, child = 0.0, ANY
        if conjunct.body and conjunct.kind != VALUE:
            if (
                conjunct.kind == RELATION
                and slots(conjunct.shape)
                and [c.label for c in conjunct.body] != [LITERAL]
            ):
                return -math.inf, 0
            score, child = self._score(conjunct.body, conjunct)
        return score, self._types.allowed_by(conjunct, child)

    @staticmethod
    def _log_probability(hdp: HDP, path: Path | None, outcome: str) -> float:
        if path is None:
            best, usual = math.log(hdp.bound((), outcome)), math.log(hdp.probability((), outcome))
            return usual + OPTIMISM * (best - usual)
        return math.log(hdp.probability(path, outcome))
