"""Put a form's conjuncts in the order in which its sentence says them.

The grammar takes conjuncts from the left or the right, and people write them in any order.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from ..pairs.alignment import link_shares
from .forms import NAME, OPTION, VALUE, Conjunct, Form, walk
from .names import spelling, stem

Pair = tuple[Sequence[str], Form]
NOTHING = Conjunct("", "")  # the source of the words that mean nothing
MAX_REORDERED = 9  # the search takes time exponential in a variable's conjuncts
KEPT_ORDER_BONUS = 3.0
_UNSAID = 0.999  # taken from a run's gain, so a conjunct that made no word keeps almost nothing


def _source(conjunct: Conjunct) -> Conjunct:
    return Conjunct(conjunct.kind, conjunct.predicate)


class Alignment:
    """P(word | predicate or name), by IBM Model 1. A word that looks like one of them comes from it."""

    def __init__(self, pairs: Sequence[Pair], function_words: Collection[str]) -> None:
        links = []
        for number, (words, form) in enumerate(pairs):
            sources = [_source(conjunct) for conjunct in walk(form) if conjunct.kind != VALUE]
            for position, word in enumerate(words):
                alike = [source for source in sources if stem(word) in map(stem, spelling(source.predicate))]
                likely = [NOTHING] if word in function_words else alike or [NOTHING, *sources]
                links += [((number, position), (source, word), source) for source in likely]
        word, entry, source = (_numbered(column) for column in zip(*links, strict=True))
        shares = link_shares(word, entry, source, np.ones(len(links)))
        self._counts: Counter[tuple[Conjunct, str]] = Counter()
        self._totals: Counter[Conjunct] = Counter()
        for (_, key, origin), share in zip(links, shares.tolist(), strict=True):
            self._counts[key] += share
            self._totals[origin] += share

    def probability(self, word: str, conjunct: Conjunct) -> float:
        source = _source(conjunct)
        return self._counts[source, word] / (self._totals[source] + 1) + 1e-6

    def ordered(self, words: Sequence[str], form: Form) -> Form:
        """Return the form with its conjuncts in their likeliest order.

        Each matrix has shape (words + 1, words + 1), and scores the runs of words by their start and end.
        So a product of two sums over the places where one run gives way to the next.
        """
        size = len(words) + 1
        idle = np.array([self.probability(word, NOTHING) for word in words])

        @cache
        def run_gains(label: Conjunct) -> np.ndarray:
            """For each run of words, how much likelier it is if this conjunct may have made them."""
            gains = 1 + np.array([self.probability(word, label) for word in words]) / (idle + 1e-3)
            products = np.cumprod([1.0, *gains])
            return np.triu(products[None, :] / products[:, None])

        @cache
        def spans(form: Form) -> np.ndarray:
            if len(form) == 1:
                around, body = run_gains(form[0].label), form[0].body
                return around @ spans(body) @ around if body else np.triu(around - _UNSAID, 1)
            return sum(bonus * spans(first) @ spans(rest) for bonus, first, rest in choices(form))  # type: ignore[return-value]

        def choices(form: Form) -> list[tuple[float, Form, Form]]:
            movable = len(form) if form[0].kind not in (NAME, OPTION) and len(form) <= MAX_REORDERED else 1
            return [
                (1.0 if n else KEPT_ORDER_BONUS, form[n : n + 1], form[:n] + form[n + 1 :])
                for n in range(movable)
            ]

        def arrange(form: Form, start: int, end: int) -> Form:
            only, *others = form
            if others:
                options = [
                    (bonus * spans(a)[start] * spans(b)[:, end], a, b) for bonus, a, b in choices(form)
                ]
                scores, first, rest = max(options, key=lambda option: option[0].sum())
                middle = int(scores.argmax())
                return arrange(first, start, middle) + arrange(rest, middle, end)
            if not only.body:
                return form
            around = run_gains(only.label)
            inner = around[start][:, None] * spans(only.body) * around[:, end]
            return (only._replace(body=arrange(only.body, *divmod(int(inner.argmax()), size))),)

        return arrange(form, 0, size - 1)


def _numbered(items: Sequence[object]) -> np.ndarray:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items])
