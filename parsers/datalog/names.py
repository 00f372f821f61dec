"""How a constant is worded: as it is spelled, in the plural, or by some other name that has to be learned."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from random import Random

from ..grammar import Feature, Learned
from ..grammar.distributions import open_base
from ..hdp import HDP, Path
from ..pairs import is_number
from .forms import NAME, Conjunct, Form, name_of

LONGEST = 4
_SPELLED, _PLURAL = "\0spelled", "\0plural"
_BASE = {_SPELLED: 0.9, _PLURAL: 0.05}
_OTHER_NAME = 1 - sum(_BASE.values())


@lru_cache(maxsize=2**16)
def spelling(name: str) -> tuple[str, ...]:
    """The words of a symbol such as `new_york` or `'New York'`."""
    return tuple(word for word in re.split(r"[\s_/]+", name.lower().replace("\\", "").strip("'")) if word)


def stem(word: str) -> str:
    """Crude, but the same for a word's regular inflections."""
    return re.sub(r"(?<=\w{3})(ies|ied|ing|ed|es|s|e|y)$", "", word)


class ConstantNames(Learned):
    """A number, or a word that training never saw, may be a new constant that is spelled like it."""

    def __init__(self) -> None:
        other = open_base(())
        hdp = HDP(lambda outcome: _BASE.get(outcome) or _OTHER_NAME * other(outcome), [1.0, 1.0])
        super().__init__(hdp, [Feature(lambda form: form[0].predicate)], LONGEST)
        self.know([], ())

    def know(self, names: Iterable[str], vocabulary: Collection[str]) -> None:
        self._spelled: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in names:
            self._spelled[spelling(name)].append(name)
        self._vocabulary, self.longest = vocabulary, max([LONGEST, *map(len, self._spelled)])

    def spells(self, phrase: str) -> list[str]:
        return self._spelled.get(spelling(phrase), []) + self._spelled.get(
            spelling(phrase.removesuffix("s")), []
        )

    def probability(self, outcome: str, context: Path) -> float:
        return super().probability(_way(outcome, context), context)

    def add(self, outcome: str, context: Path, random: Random) -> float:
        return super().add(_way(outcome, context), context, random)

    def remove(self, outcome: str, context: Path, random: Random) -> None:
        super().remove(_way(outcome, context), context, random)

    def bound(self, outcome: str) -> float:
        return 1.0

    def split(self, outcome: str, forms: object) -> Iterator[tuple[float, Form]]:
        names = self.spells(outcome)
        if outcome in self.hdp.root.counts:
            names += [str(name) for name, node in self.hdp.root.children.items() if outcome in node.counts]
        if is_number(outcome):
            names.append(name_of(float(outcome)).predicate)
        elif not names and " " not in outcome and outcome not in self._vocabulary:
            names.append(name_of(outcome).predicate)
        parts = [
            (self.probability(outcome, (name,)), (Conjunct(NAME, name),)) for name in dict.fromkeys(names)
        ]
        return iter(sorted(parts, key=lambda part: -part[0]))

    def outcomes(self, context: Path) -> list[str]:
        node = self.hdp.restaurant(context)
        others = [str(way) for way in node.counts if way not in _BASE] if node else []
        return [" ".join(spelling(str(context[0]))), *others]


def _way(phrase: str, context: Path) -> str:
    """Return the outcome for a phrase. All constants share the outcomes "as spelled" and "in the plural"."""
    name = spelling(str(context[0]))
    if spelling(phrase) == name:
        return _SPELLED
    return _PLURAL if spelling(phrase.removesuffix("s")) == name else phrase
