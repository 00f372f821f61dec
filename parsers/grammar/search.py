"""The parser's agenda. Whatever has the highest bound on a whole parse is worked on next.

An entry is a stream of items in falling order, so no item is made until the one before it has been used.
"""

import heapq
import itertools
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from .formalism import Forms, SemanticPrior
from .model import Derivation
from .rules import Rule


@dataclass(frozen=True)
class Limits:
    """`beam` and `width` give up exactness for speed. `steps` bounds memory as well as time."""

    within: float = math.inf  # leave out parses this far below the best, in log probability
    beam: float = math.inf  # the most sets kept for one symbol over one span
    width: float = math.inf  # and how far they may fall below the best of them
    steps: float = math.inf
    seconds: float = math.inf  # of CPU time


class ScoredDerivation(NamedTuple):
    forms: Forms
    log_probability: float
    derivation: Derivation


class Item(NamedTuple):
    """A phrase. For the first children of a longer rule, `forms` and `derivation` are tuples of theirs."""

    merit: float  # the score, with the prior's estimate
    score: float
    forms: Any
    derivation: Any


class RuleScore(NamedTuple):
    """What a rule adds to its children's scores, for one set of forms."""

    merit: float
    score: float
    forms: Forms


class _Step(NamedTuple):
    target: int
    left: int
    right: int
    rule: Rule | None
    bound: float
    continues: bool  # its left node stands for several children


class Wiring(NamedTuple):
    """For each node, the steps that it can be the left or only child of, and the right child of."""

    as_left: list[list[_Step]]
    as_right: list[list[_Step]]

    @classmethod
    def of(
        cls, steps: list[list[int]], rules: list[Rule | None], bounds: list[float], nodes: int
    ) -> "Wiring":
        wiring = cls([[] for _ in range(nodes)], [[] for _ in range(nodes)])
        partial = {target for (target, _, _), rule in zip(steps, rules, strict=True) if rule is None}
        for (target, left, right), rule, bound in zip(steps, rules, bounds, strict=True):
            step = _Step(target, left, right, rule, bound, left in partial)
            wiring.as_left[left].append(step)
            if right >= 0:
                wiring.as_right[right].append(step)
        return wiring


class _Cell:
    """One node over one span."""

    __slots__ = ("around", "end", "floor", "items", "node", "seen", "start")

    def __init__(self, node: int, start: int, end: int, around: float) -> None:
        self.node, self.start, self.end, self.around = node, start, end, around
        self.items: list[Item] = []
        self.seen: set[Forms] = set()
        self.floor = -math.inf  # the merit that a new item must beat


class BoundedSearch:
    def __init__(
        self,
        wiring: Wiring,
        around: list[list[list[float]]],
        apply: Callable[[Rule, tuple[Forms, ...]], list[RuleScore]],
        prior: SemanticPrior,
        limits: Limits,
    ) -> None:
        self._wiring, self._around, self._apply, self._prior, self._limits = (
            wiring,
            around,
            apply,
            prior,
            limits,
        )
        self._cells: dict[tuple[int, int, int], _Cell] = {}
        self._starting: dict[tuple[int, int], list[_Cell]] = defaultdict(list)
        self._ending: dict[tuple[int, int], list[_Cell]] = defaultdict(list)
        self._agenda: list[tuple[float, int, float, _Cell, Callable[..., None], tuple]] = []
        self._order = itertools.count()
        self._goal = _Cell(-1, 0, len(around[0]) - 1, 0.0)
        self._floor = -math.inf
        self.finished = True

    def run(self, leaves: Iterable[tuple[int, int, int, Iterator[Item]]], k: int) -> list[ScoredDerivation]:
        for node, start, end, items in leaves:
            self._offer(self._cell(node, start, end), items)
        deadline, steps, found = time.process_time() + self._limits.seconds, 0, self._goal.items
        while self._agenda and len(found) < k:
            cost, _, merit, cell, action, arguments = heapq.heappop(self._agenda)
            if -cost <= self._floor:
                break
            if merit > cell.floor:
                action(cell, *arguments)
                steps += 1
                if steps >= self._limits.steps or (steps % 1024 == 0 and time.process_time() > deadline):
                    self.finished = False
                    break
        self._agenda.clear()  # its entries refer back to the search, which would keep it alive
        analyses = [ScoredDerivation(item.forms, item.score, item.derivation) for item in found]
        return sorted(analyses, key=lambda analysis: -analysis.log_probability)

    def _cell(self, node: int, start: int, end: int) -> _Cell:
        if (cell := self._cells.get((node, start, end))) is None:
            cell = self._cells[node, start, end] = _Cell(node, start, end, self._around[node][start][end])
        return cell

    def _push(self, merit: float, cell: _Cell, action: Callable[..., None], *arguments: Any) -> None:
        if merit > cell.floor and merit + cell.around > self._floor:
            heapq.heappush(
                self._agenda, (-merit - cell.around, next(self._order), merit, cell, action, arguments)
            )

    def _offer(self, cell: _Cell, items: Iterator[Item]) -> None:
        if item := next(items, None):
            self._push(item.merit, cell, self._take, item, items)

    def _take(self, cell: _Cell, item: Item, rest: Iterator[Item]) -> None:
        self._add(cell, item)
        self._offer(cell, rest)

    def _add(self, cell: _Cell, item: Item) -> None:
        if item.forms in cell.seen:
            return
        cell.seen.add(item.forms)
        cell.items.append(item)
        if cell is self._goal:
            self._floor = max(self._floor, item.score - self._limits.within)
            return
        node, start, end = cell.node, cell.start, cell.end
        if len(cell.items) == 1:
            self._starting[node, start].append(cell)
            self._ending[node, end].append(cell)
        if node == 0 and end - start == self._goal.end:
            totals = ((item.score + prior, forms) for prior, forms in self._prior.split(item.forms))
            self._offer(self._goal, (Item(total, total, forms, item.derivation) for total, forms in totals))
        else:
            full = len(cell.items) >= self._limits.beam
            cell.floor = math.inf if full else max(cell.floor, item.merit - self._limits.width)
        for step in self._wiring.as_left[node]:
            if step.right < 0:
                self._push(
                    item.merit + step.bound, self._cell(step.target, start, end), self._join, step, item, None
                )
                continue
            for other in self._starting[step.right, end]:
                self._pair(
                    self._cell(step.target, start, other.end),
                    step,
                    item,
                    True,
                    other.items,
                    0,
                    len(other.items),
                )
        for step in self._wiring.as_right[node]:
            for other in self._ending[step.left, start]:
                self._pair(
                    self._cell(step.target, other.start, end),
                    step,
                    item,
                    False,
                    other.items,
                    0,
                    len(other.items),
                )

    def _pair(
        self, cell: _Cell, step: _Step, item: Item, is_left: bool, others: list[Item], at: int, stop: int
    ) -> None:
        """Offer an item with the next of its neighbours; those that came after it will seek it themselves."""
        if at < stop:
            merit = item.merit + others[at].merit + step.bound
            self._push(merit, cell, self._take_pair, step, item, is_left, others, at, stop)

    def _take_pair(
        self, cell: _Cell, step: _Step, item: Item, is_left: bool, others: list[Item], at: int, stop: int
    ) -> None:
        self._join(cell, step, *((item, others[at]) if is_left else (others[at], item)))
        self._pair(cell, step, item, is_left, others, at + 1, stop)

    def _join(self, cell: _Cell, step: _Step, left: Item, right: Item | None) -> None:
        merit, score, forms, children = left
        if not step.continues:
            forms, children = (forms,), (children,)
        if right:
            merit, score = merit + right.merit, score + right.score
            forms, children = (*forms, right.forms), (*children, right.derivation)
        if step.rule is None:
            self._add(cell, Item(merit, score, forms, children))
        elif readings := self._apply(step.rule, forms):
            derivation = Derivation(step.rule.symbol, step.rule.text, None, children)
            self._offer(cell, (Item(score + r.merit, score + r.score, r.forms, derivation) for r in readings))
