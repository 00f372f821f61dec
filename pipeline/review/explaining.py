"""Show how the current model reads a sentence under each prior."""

from typing import NamedTuple

from ...kb.store import Store
from ...parsers.interface import Parse, Prior, PriorName
from ..knowledge.why import Belief
from ..reading.parse import parse

_PRIORS: tuple[PriorName, ...] = ("uniform", "type", "kb")
_SEARCHED = 50


class Contribution(NamedTuple):
    prior: str
    bonus: float  # in log probability
    parse: Parse | None  # None if the fact is not among the sentence's readings


def under_each_prior(store: Store, sentence: str, k: int) -> dict[str, list[Parse]]:
    return {prior: parse(sentence, store=store.folder, k=k, prior=prior) for prior in _PRIORS}


def contributions(store: Store, belief: Belief) -> list[Contribution]:
    """Find a belief among the readings of its best sentence, parsed alone."""
    evidence = belief.evidence[0]
    sides = [
        (
            belief.subject,
            belief.subject_name,
            evidence.sentence[evidence.subject_start : evidence.subject_end],
        ),
        (belief.object, belief.object_name, evidence.sentence[evidence.object_start : evidence.object_end]),
    ]

    def closeness(one: Parse) -> int:
        """A statement names an argument by its id, its name or its words, depending on the parser."""
        named = [[name in one.statement for name in names] for names in sides]
        return sum(map(sum, named)) if belief.relation in one.statement and all(map(any, named)) else 0

    type_correct = not (belief.reason or "").endswith(("domain", "range"))
    return [
        Contribution(
            prior,
            Prior(prior).bonus(type_correct, belief.status == "imported"),
            max(
                filter(closeness, parse(evidence.sentence, store=store.folder, k=_SEARCHED, prior=prior)),
                key=closeness,
                default=None,
            ),
        )
        for prior in _PRIORS
    ]
