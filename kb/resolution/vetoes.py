"""What keeps two clusters of senses apart, however alike they are."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product

from ..dates import dates_agree
from ..store.promotion.merges import BOTH_IMPORTED, LISTED_APART
from .senses import Senses


class Vetoes:
    def __init__(self, senses: Senses, apart: Iterable[tuple[int, int]]) -> None:
        self._senses, self._apart = senses, set(map(frozenset, apart))

    def __call__(self, one: list[int], other: list[int], homes: Mapping[int, int]) -> str | None:
        senses, ontology = self._senses, self._senses.ontology
        if any(frozenset(pair) in self._apart for pair in product(one, other)):
            return LISTED_APART
        categories = ({kind for sense in side for kind in senses.categories[sense]} for side in (one, other))
        if self._exclusive(*categories):
            return "categories exclude each other"
        facts, others = self._firm_facts(one), self._firm_facts(other)
        for role, arguments in facts.items():
            tells_apart = ontology.relations[role // 2].irreflexive and not senses.means_same[role // 2]
            if tells_apart and not arguments.isdisjoint(other):
                return "an irreflexive relation joins them"
            rivals = others.get(role) if senses.single_valued[role] else None
            if rivals and not any(self._agree(*pair, homes) for pair in product(arguments, rivals)):
                return "functional values clash"
        return BOTH_IMPORTED if senses.imported[one].any() and senses.imported[other].any() else None

    def _exclusive(self, ours: set[int], others: set[int]) -> bool:
        # Noisy imports give one entity categories that clash. Only a new clash counts.
        return any(
            self._senses.ontology.exclusive(*pair)
            for pair in product(ours, others)
            if not (set(pair) <= ours or set(pair) <= others)
        )

    def _firm_facts(self, cluster: list[int]) -> dict[int, set[int]]:
        arguments = defaultdict(set)
        for sense in cluster:
            for (role, argument), firm in self._senses.facts_of(sense).items():
                if firm:
                    arguments[role].add(argument)
        return arguments

    def _agree(self, one: int, other: int, homes: Mapping[int, int]) -> bool:
        count = len(self._senses)
        if min(one, other) < count or one == other:
            return homes.get(one, one) == homes.get(other, other)
        value, rival = (self._senses.values[term - count] for term in (one, other))
        return value.datatype == rival.datatype == "date" and dates_agree(value.text, rival.text)
