"""The k most probable sets of forms for a sentence, by branch and bound."""

import copy
import heapq
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .chart import WORD_SCALE, Steps, best_outside, inside, phrases
from .formalism import Forms, SemanticPrior, UniformPrior
from .model import Derivation, Grammar
from .rules import Rule
from .search import BoundedSearch, Item, Limits, RuleScore, ScoredDerivation, Wiring

_REMEMBERED = 50_000  # phrases, and applications of rules


class Analyses(NamedTuple):
    """Sets from different derivations may overlap; a form's score is that of the first to hold it."""

    best: list[ScoredDerivation]
    finished: bool  # false if the search ran out of steps or time

    @property
    def probabilities(self) -> list[float]:
        """The posterior of one form from each set, if these were the only forms."""
        weights = [math.exp(one.log_probability - self.best[0].log_probability) for one in self.best]
        return [weight / sum(weights) for weight in weights]


class GrammarParser:
    """It remembers the grammar's probabilities, so make a new one if the grammar learns more."""

    def __init__(self, grammar: Grammar, prior: SemanticPrior | None = None) -> None:
        self._grammar, self._prior = grammar, prior or UniformPrior()
        steps: Steps[Rule] = Steps()
        steps.number((grammar.start, False))
        for symbol in grammar.symbols.values():
            for rule in symbol.rules:
                children = [(child.symbol, child.function is None) for child in rule.children]
                steps.add((symbol.name, False), children, rule, grammar.rank[symbol.name])
        self._steps, rules = steps.finish()
        self._node_count = len(steps.numbers)
        self._preterminals = [
            (steps.numbers[name, silent], name, silent)
            for name, symbol in grammar.symbols.items()
            for silent in (False, True)
            if not symbol.rules and (name, silent) in steps.numbers
        ]
        self._bounds = np.array([grammar.distributions[r.symbol].bound(r.text) if r else 1.0 for r in rules])
        self._wiring = Wiring.of(self._steps.tolist(), rules, np.log(self._bounds).tolist(), self._node_count)
        self._places = lru_cache(64)(self._find_places)
        self._phrase = lru_cache(_REMEMBERED)(self._read_phrase)
        self._apply = lru_cache(_REMEMBERED)(self._apply_rule)

    def parse(self, words: Sequence[str], k: int = 1, limits: Limits | None = None) -> Analyses:
        """Exact unless `limits` narrows the search. A score is the best derivation's, times the prior."""
        size = len(words) + 1
        chart, leaves = np.zeros((self._node_count, size, size)), []
        places = self._places(size)
        for node, symbol, silent in self._preterminals:
            for i, j, text in phrases(words, self._grammar.distributions[symbol].longest):
                if places[node, i, j] and (
                    best := next(copy.copy(items := self._phrase(symbol, silent, text)), None)
                ):
                    chart[node, i, j] = math.exp(best.merit) * WORD_SCALE ** (j - i)
                    leaves.append((node, i, j, copy.copy(items)))
        # With each rule and word at its most probable, the grammar is context-free, and its chart is a bound.
        inside(chart, self._steps, self._bounds, True)
        if not chart[0, 0, -1]:
            return Analyses([], True)
        lengths = np.arange(size) - np.arange(size)[:, None]
        with np.errstate(divide="ignore"):
            around = np.log(best_outside(chart, self._steps, self._bounds, 0))
        around -= (len(words) - lengths) * math.log(WORD_SCALE)
        search = BoundedSearch(self._wiring, around.tolist(), self._apply, self._prior, limits or Limits())
        return Analyses(search.run(leaves, k), search.finished)

    def _find_places(self, size: int) -> np.ndarray:
        """Where each node can stand in any sentence of this length, so that no other phrase is scored."""
        chart, ones = np.zeros((self._node_count, size, size)), np.ones_like(self._bounds)
        chart[[node for node, _, _ in self._preterminals]] = np.triu(np.ones((size, size)), 1)
        inside(chart, self._steps, ones, True)
        return best_outside(chart, self._steps, ones, 0) > 0

    def _read_phrase(self, symbol: str, silent: bool, text: str) -> Iterator[Item]:
        """A stream that can be copied, so that each sentence reads only as far down it as it needs."""
        return itertools.tee(self._items(symbol, silent, text), 1)[0]

    def _items(self, symbol: str, silent: bool, text: str) -> Iterator[Item]:
        distribution, formalism = self._grammar.distributions[symbol], self._grammar.formalism
        derivation = Derivation(symbol, text)
        if (bound := distribution.bound(text)) <= 0:
            return
        if silent:  # scored when its parent's form is known
            yield Item(math.log(bound), 0.0, text, derivation)
            return
        domains = [formalism.everything]
        for function in self._grammar.symbols[symbol].options.get("within", ()):
            domains = formalism.functions[function].inverse(formalism.everything)
        splits = heapq.merge(
            *(distribution.split(text, forms) for forms in domains), key=lambda part: -part[0]
        )
        waiting: list[tuple[float, int, Item]] = []
        for order, (probability, forms) in enumerate(itertools.takewhile(lambda part: part[0] > 0, splits)):
            score = math.log(probability)
            while waiting and waiting[0][2].merit >= score:
                yield heapq.heappop(waiting)[2]
            if (merit := score + self._prior.estimate(forms)) > -math.inf:
                heapq.heappush(waiting, (-merit, order, Item(merit, score, forms, derivation)))
        yield from (item for _, _, item in sorted(waiting))

    def _apply_rule(self, rule: Rule, below: tuple[Forms, ...]) -> list[RuleScore]:
        """The parent's sets, best first, given each child's set or each function word's text."""
        formalism, distributions = self._grammar.formalism, self._grammar.distributions
        sets: Iterable[Forms] | None = None
        draws = [(rule.symbol, rule.text)]
        for child, forms in zip(rule.children, below, strict=True):
            if child.function is None:
                draws.append((child.symbol, forms))
                continue
            sources = list(formalism.functions[child.function].inverse(forms))
            sets = (
                sources
                if sets is None
                else [c for a in sets for b in sources for c in formalism.intersect(a, b)]
            )
        parts = [(1.0, forms) for forms in ([formalism.everything] if sets is None else sets)]
        for symbol, outcome in draws:
            parts = [
                (p * q, subset)
                for p, forms in parts
                for q, subset in distributions[symbol].split(outcome, forms)
            ]
        readings = [
            RuleScore(math.log(p) + self._prior.estimate(f), math.log(p), f) for p, f in parts if p > 0
        ]
        return sorted((r for r in readings if r.merit > -math.inf), key=lambda reading: -reading.merit)
