"""All the derivations of a known form that yield a known sentence, packed for inside-outside sampling."""

import math
from collections.abc import Callable, Hashable, Sequence
from random import Random

import numpy as np

from .chart import WORD_SCALE, Steps, best_outside, inside, phrases
from .formalism import Form
from .model import Derivation, Grammar

Guide = Callable[[str, str, Form], float]  # a factor for a preterminal, its words and its form
_Draw = tuple[str, str, Hashable]  # symbol, outcome, context


class Forest:
    """Built once. Its weights are read from the grammar whenever it is used."""

    def __init__(self, grammar: Grammar, words: Sequence[str], form: Form, symbol: str | None = None) -> None:
        self._grammar, self._size = grammar, len(words) + 1
        expansions, forms = grammar.expand(symbol or grammar.start, form)
        steps: Steps[_Draw] = Steps()
        for node in forms:  # the root is first
            steps.number(node)
        for node, options in expansions.items():
            for rule, context, children in options:
                steps.add(node, children, (rule.symbol, rule.text, context), grammar.rank[rule.symbol])
        self._steps, self._rules = steps.finish()
        self._node_count = len(steps.numbers)

        spans = {
            n: phrases(words, grammar.distributions[n].longest)
            for n, s in grammar.symbols.items()
            if not s.rules
        }
        self._leaves: dict[tuple[int, int, int], _Draw] = {}
        self._forms = list(forms.values())
        for number, (name, context) in enumerate(forms):
            for i, j, text in spans.get(name, ()):
                if grammar.distributions[name].probability(text, context) > 0:
                    self._leaves[number, i, j] = (name, text, context)
        self._prune()

    def __bool__(self) -> bool:
        return bool(self._leaves)

    def log_probability(self) -> float:
        """Of the sentence given the form, summed over derivations, as if its draws were independent."""
        total = self._weigh(None)[0][0, 0, -1]
        return math.log(total) - (self._size - 1) * math.log(WORD_SCALE) if total > 0 else -math.inf

    def sample(self, random: Random, guide: Guide | None = None) -> Derivation | None:
        """A derivation, in proportion to the product of its draws' present probabilities."""
        chart, weights = self._weigh(guide)

        def derive(node: int, i: int, j: int) -> tuple[Derivation, ...]:
            if leaf := self._leaves.get((node, i, j)):
                return (Derivation(*leaf),)
            options = np.flatnonzero(self._steps[:, 0] == node)
            _, left, right = self._steps[options].T
            # The split after the last word stands for an only child.
            seconds = np.where(right[:, None] < 0, np.arange(self._size) == j, chart[right, :, j])
            scores = np.cumsum(weights[options, None] * chart[left, i] * seconds)
            option, k = divmod(
                int(np.searchsorted(scores, random.random() * scores[-1], "right")), self._size
            )
            children = derive(int(left[option]), i, k) + (derive(int(right[option]), k, j) if k < j else ())
            rule = self._rules[options[option]]
            return (Derivation(rule[0], rule[1], rule[2], children),) if rule else children

        return derive(0, 0, self._size - 1)[0] if chart[0, 0, -1] > 0 else None

    def _weigh(self, guide: Guide | None) -> tuple[np.ndarray, np.ndarray]:
        distributions = self._grammar.distributions
        chart = np.zeros((self._node_count, self._size, self._size))
        for (node, i, j), (symbol, text, context) in self._leaves.items():
            factor = guide(symbol, text, self._forms[node]) if guide else 1.0
            chart[node, i, j] = (
                distributions[symbol].probability(text, context) * factor * WORD_SCALE ** (j - i)
            )
        known = {draw: distributions[draw[0]].probability(*draw[1:]) for draw in set(self._rules) if draw}
        weights = np.array([known[draw] if draw else 1.0 for draw in self._rules])
        inside(chart, self._steps, weights, False)
        return chart, weights

    def _prune(self) -> None:
        """Drop the steps and leaves that are in no derivation, which is most of them."""
        chart, ones = np.zeros((self._node_count, self._size, self._size)), np.ones(len(self._steps))
        for cell in self._leaves:
            chart[cell] = 1.0
        inside(chart, self._steps, ones, True)
        used = (chart * best_outside(chart, self._steps, ones, 0)) > 0
        self._leaves = {cell: draw for cell, draw in self._leaves.items() if used[cell]}
        kept = np.append(used.any(axis=(1, 2)), True)[self._steps].all(axis=1)
        self._steps, self._rules = self._steps[kept], [self._rules[n] for n in np.flatnonzero(kept)]
