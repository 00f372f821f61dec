"""Sentences for a logical form: the k most probable, or a random one."""

import heapq
import itertools
import math
from random import Random
from typing import NamedTuple

from .formalism import Form
from .model import Grammar, Node

MAX_STEPS = 100_000


class Wording(NamedTuple):
    text: str
    log_probability: float  # of its best derivation, given the form


class _Option(NamedTuple):
    probability: float
    words: tuple[str, ...]
    children: tuple[Node, ...]


class Generator:
    """The derivations of one form. A preterminal says only phrases that it lists or has seen."""

    def __init__(self, grammar: Grammar, form: Form, symbol: str | None = None) -> None:
        expansions, forms = grammar.expand(symbol or grammar.start, form)
        self._root = next(iter(forms))
        self._options: dict[Node, list[_Option]] = {}
        for node in reversed(forms):
            distribution = grammar.distributions[node[0]]
            if node in expansions:
                found = [
                    _Option(distribution.probability(r.text, c), (), below)
                    for r, c, below in expansions[node]
                ]
            else:
                found = [
                    _Option(distribution.probability(t, node[1]), (t,), ())
                    for t in distribution.outcomes(node[1])
                ]
            self._options[node] = sorted(
                (option for option in found if option.probability > 0), key=lambda o: -o.probability
            )

    def best(self, k: int = 1) -> list[Wording]:
        """By A* search from the left, with the exact best score of each unexpanded node."""
        bounds, order = self._scores(best=True), itertools.count(0, -1)
        found: dict[str, float] = {}
        queue: list[tuple[float, int, tuple[str, ...], tuple[Node, ...]]] = []
        if bounds[self._root]:
            queue.append((-math.log(bounds[self._root]), next(order), (), (self._root,)))
        seen = set()
        while queue and len(found) < k and len(seen) < MAX_STEPS:
            cost, _, words, pending = heapq.heappop(queue)
            if not pending:
                found.setdefault(" ".join(words), -cost)
            elif (words, pending) not in seen:
                seen.add((words, pending))
                options = self._options[pending[0]]
                for option in options if options[0].children else options[:k]:
                    if score := self._score(option, bounds):
                        loss = math.log(bounds[pending[0]] / score)
                        heapq.heappush(
                            queue,
                            (cost + loss, next(order), words + option.words, option.children + pending[1:]),
                        )
        return [Wording(*entry) for entry in found.items()]

    def sample(self, random: Random, count: int = 1) -> list[str]:
        """Sentences from the generative process, given that it does not fail."""
        totals = self._scores(best=False)

        def sentence() -> str:
            words, pending = [], [self._root]
            while pending:
                options = self._options[pending.pop()]
                (option,) = random.choices(options, [self._score(one, totals) for one in options])
                words += option.words
                pending += reversed(option.children)
            return " ".join(words)

        return [sentence() for _ in range(count if totals[self._root] else 0)]

    def _scores(self, best: bool) -> dict[Node, float]:
        """The probability of each node's best derivation, or of all. Recursion needs several passes."""
        scores, changed = dict.fromkeys(self._options, 0.0), True
        while changed:
            changed = False
            for node, options in self._options.items():
                parts = [0.0, *(self._score(option, scores) for option in options)]
                score = max(parts) if best else sum(parts)
                changed |= score > scores[node] * (1 if best else 1.0001)
                scores[node] = score
        return scores

    @staticmethod
    def _score(option: _Option, scores: dict[Node, float]) -> float:
        return option.probability * math.prod(scores[child] for child in option.children)
