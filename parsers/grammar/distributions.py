"""The HDP of a nonterminal, over the semantic features of its form."""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from random import Random
from typing import Any

from ..hdp import HDP, Path
from .formalism import Distribution, Feature, Form, Forms

VOCABULARY = 2000  # the words that an open class's base measure is spread over
ANOTHER_WORD = 0.2  # the chance that its phrase goes on


class Learned(Distribution):
    """`listed` are the outcomes that generation may choose even if they have never been seen."""

    def __init__(
        self, hdp: HDP, features: Sequence[Feature], longest: int, listed: Collection[str] = ()
    ) -> None:
        self.hdp, self.longest = hdp, longest
        self._features, self._listed = features, listed

    def context(self, form: Form) -> Path:
        return tuple([feature.value(form) for feature in self._features])

    def probability(self, outcome: str, context: Path) -> float:
        return self.hdp.probability(context, outcome)

    def bound(self, outcome: str) -> float:
        return self.hdp.bound((), outcome)

    def split(self, outcome: str, forms: Forms) -> Iterator[tuple[float, Forms]]:
        """Best-first search over the paths of the hierarchy, which ends wherever no observation went."""
        order = itertools.count()
        queue: list[tuple[float, int, Path | None, Forms]] = [(-1.0, next(order), (), forms)]
        while queue:
            cost, _, path, subset = heapq.heappop(queue)
            if path is None:
                yield -cost, subset
                continue
            if not self._features:
                yield self.hdp.probability((), outcome), subset
                continue
            node = self.hdp.restaurant(path)
            seen = node.children if node else {}
            split = self._features[len(path)].split
            assert split, "a feature needs `split` unless its formalism has `members`"
            for value, part in split(subset, seen):
                longer = (*path, value) if value is not None and value in seen else path
                if longer is path or len(longer) == len(self._features):
                    heapq.heappush(queue, (-self.hdp.probability(longer, outcome), next(order), None, part))
                else:
                    heapq.heappush(queue, (-self.hdp.bound(longer, outcome), next(order), longer, part))

    def outcomes(self, context: Path) -> Iterable[str]:
        return self._listed or map(str, self.hdp.root.counts)

    def add(self, outcome: str, context: Path, random: Random) -> float:
        return self.hdp.add(context, outcome, random)

    def remove(self, outcome: str, context: Path, random: Random) -> None:
        self.hdp.remove(context, outcome, random)


class Listed(Learned):
    """For a formalism that can list the members of its sets."""

    def __init__(self, members: Callable[[Forms], Iterable[Form]], *learned: Any) -> None:
        super().__init__(*learned)
        self._members = members

    def split(self, outcome: str, forms: Forms) -> Iterator[tuple[float, Forms]]:
        parts = [(self.hdp.probability(self.context(form), outcome), form) for form in self._members(forms)]
        return iter(sorted(parts, key=lambda part: -part[0]))


def weighted_base(weights: dict[str, float]) -> Callable[[str], float]:
    total = sum(weights.values())
    return lambda outcome: weights.get(outcome, 0.0) / total


def open_base(barred: Collection[str]) -> Callable[[str], float]:
    """Any phrase that has no barred word: a geometric length, then each word uniform."""

    def base(phrase: str) -> float:
        words = phrase.split(" ")
        if any(word in barred for word in words):
            return 0.0
        return (1 - ANOTHER_WORD) / ANOTHER_WORD * (ANOTHER_WORD / VOCABULARY) ** len(words)

    return base
