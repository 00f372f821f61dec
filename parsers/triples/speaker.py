"""Sentences for a belief, from the trained triple grammar."""

import math
from collections.abc import Mapping
from random import Random

from ...kb.snapshot import Snapshot
from ..grammar import Generator
from .formalism import TIMES, Statement, Triples
from .model import TripleModel
from .terms import Predicate, Terms

_POOL = 50  # a random sentence is drawn from this many of the best for each direction and time


class _NamedTerms(Terms):
    """An entity that reading proposed may not be in the snapshot, so its name is given."""

    names: Mapping[str, str]

    def name(self, term: str) -> str:
        return self.names[term]


class Speaker:
    def __init__(self, model: TripleModel, snapshot: Snapshot) -> None:
        self._terms, self._stated = _NamedTerms(snapshot), model.stated
        self._grammar = model.bound_grammar(Triples(self._terms))

    def sentences(
        self,
        relation: str,
        subject: tuple[str, str],
        object_: tuple[str, str],
        time: str | None,
        k: int,
        random: Random | None = None,
    ) -> list[str]:
        """The k best sentences, or k random ones. Each argument is a term with its name.

        Either argument may come first, as often as it did in training. An unknown time is past or
        present; if training has no wording for the time, any will do.
        """
        self._terms.names = dict([subject, object_])
        for times in ([time] if time else ["past", "present"], TIMES):
            weights: dict[str, float] = {}
            for reverse, arguments in enumerate([(subject[0], object_[0]), (object_[0], subject[0])]):
                predicate = str(Predicate(relation, bool(reverse)))
                for when in times if predicate in self._stated else ():
                    generator = Generator(self._grammar, Statement(predicate, *arguments, when))
                    for text, score in generator.best(max(k, _POOL)):
                        weights[text] = weights.get(text, 0.0) + self._stated[predicate] * math.exp(score)
            if weights:
                # The grammar ignores adverbs, so among equals the shortest goes first.
                best = sorted(weights, key=lambda text: (-round(math.log(weights[text]), 6), len(text)))
                return random.choices(best, [weights[text] for text in best], k=k) if random else best[:k]
        return []
