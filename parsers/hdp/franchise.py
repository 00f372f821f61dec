"""A hierarchical Dirichlet process as a Chinese restaurant franchise, with collapsed Gibbs sampling."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

Outcome = str | int
Path = tuple[str | int, ...]  # a value for each feature, the most important first


@dataclass(slots=True)
class Restaurant:
    """A node of the hierarchy. Each of its tables is a customer in its parent."""

    customers: int = 0
    counts: dict[Outcome, int] = field(default_factory=dict)  # of customers
    tables: dict[Outcome, tuple[int, ...]] = field(default_factory=dict)  # their sizes
    children: "dict[str | int, Restaurant]" = field(default_factory=dict)


class HDP:
    """P(outcome | path), where each node backs off to its parent and the root to `base`.

    The hierarchy is infinite, and only nodes that have customers are stored. There is a concentration
    for the root and one for each feature, each with a Gamma prior of this shape and rate. An infinite
    concentration makes its level pass everything on unchanged.
    """

    def __init__(
        self,
        base: Callable[[Any], float],
        concentrations: Sequence[float],
        *,
        shape: float = 1.0,
        rate: float = 1.0,
    ) -> None:
        self.base, self.concentrations = base, list(concentrations)
        self.shape, self.rate = shape, rate
        self.root = Restaurant()
        self._journal: list[tuple[Path, Outcome, tuple[int, ...]]] | None = None

    def probability(self, path: Path, outcome: Outcome) -> float:
        """The predictive probability. A path cut short stands for any way on that has not been seen."""
        probability, node, depth = self.base(outcome), self.root, 0
        while node is not None:
            weight = self.concentrations[depth]
            probability += (node.counts.get(outcome, 0) - node.customers * probability) / (
                node.customers + weight
            )
            node = node.children.get(path[depth]) if depth < len(path) else None
            depth += 1
        return probability

    def bound(self, path: Path, outcome: Outcome) -> float:
        """The outcome's highest probability on any path that starts like this."""
        best, node = HDP.probability(self, path, outcome), self.restaurant(path)
        pending = [(node, best, len(path) + 1)] if node else []
        for node, above, depth in pending:
            for child in node.children.values():
                if count := child.counts.get(outcome):
                    probability = above + (count - child.customers * above) / (
                        child.customers + self.concentrations[depth]
                    )
                    best = max(best, probability)
                    pending.append((child, probability, depth + 1))
        return best

    def restaurant(self, path: Path) -> Restaurant | None:
        node = self.root
        for value in path:
            if (node := node.children.get(value)) is None:
                return None
        return node

    def restaurants(self) -> Iterator[tuple[Path, Restaurant]]:
        """Each node that has customers, parents first."""
        pending: list[tuple[Path, Restaurant]] = [((), self.root)]
        for path, node in pending:
            yield path, node
            pending += [((*path, value), child) for value, child in node.children.items()]

    def add(self, path: Path, outcome: Outcome, random: Random) -> float:
        """Seat an observation, and return the probability that it had."""
        nodes, backed_off = self._along(path), [self.base(outcome)]
        for node, weight in zip(nodes, self.concentrations, strict=False):
            above = backed_off[-1]
            backed_off.append(
                above + (node.counts.get(outcome, 0) - node.customers * above) / (node.customers + weight)
            )
        for depth in range(len(path), -1, -1):
            node, weight = nodes[depth], self.concentrations[depth]
            sizes, count = node.tables.get(outcome, ()), node.counts.get(outcome, 0)
            if count and weight < math.inf and random.random() * (count + weight * backed_off[depth]) < count:
                self._set(path[:depth], nodes, outcome, _changed(sizes, random.random() * count, 1))
                break
            self._set(path[:depth], nodes, outcome, (*sizes, 1) if weight < math.inf else (count + 1,))
        return backed_off[-1]

    def remove(self, path: Path, outcome: Outcome, random: Random) -> None:
        """Unseat one such observation, which must have been added."""
        nodes = self._along(path)
        for depth in range(len(path), -1, -1):
            sizes = nodes[depth].tables[outcome]
            fewer = _changed(sizes, random.random() * nodes[depth].counts[outcome], -1)
            self._set(path[:depth], nodes, outcome, fewer)
            if len(fewer) == len(sizes) and self.concentrations[depth] < math.inf:
                break

    def resample_seating(self, random: Random) -> None:
        """A Gibbs sweep over the observations."""
        for path, outcome, count in list(self.observations()):
            for _ in range(count):
                self.remove(path, outcome, random)
                self.add(path, outcome, random)

    def observations(self) -> Iterator[tuple[Path, Outcome, int]]:
        for path, node in self.restaurants():
            direct = dict(node.counts)
            for child in node.children.values():
                passes = self.concentrations[len(path) + 1] == math.inf
                for outcome, sizes in child.tables.items():
                    direct[outcome] -= sizes[0] if passes else len(sizes)
            yield from ((path, outcome, count) for outcome, count in direct.items() if count)

    def resample_concentrations(self, random: Random, steps: int = 3) -> None:
        """Draw each level's concentration given its seating, by auxiliary variables of Teh et al. 2006."""
        levels: list[list[Restaurant]] = [[] for _ in self.concentrations]
        for path, node in self.restaurants():
            if node.customers:
                levels[len(path)].append(node)
        for depth, nodes in enumerate(levels):
            tables = sum(len(sizes) for node in nodes for sizes in node.tables.values())
            for _ in range(steps if self.concentrations[depth] < math.inf else 0):
                weight = self.concentrations[depth]
                shape = (
                    self.shape
                    + tables
                    - sum(random.random() * (n.customers + weight) < n.customers for n in nodes)
                )
                rate = self.rate - sum(math.log(random.betavariate(weight + 1, n.customers)) for n in nodes)
                self.concentrations[depth] = max(random.gammavariate(shape, 1 / rate), 1e-6)

    def mark(self) -> None:
        """Remember the seating, until `keep` or `roll_back`."""
        self._journal = []

    def keep(self) -> None:
        self._journal = None

    def roll_back(self) -> None:
        journal, self._journal = self._journal or [], None
        for path, outcome, sizes in reversed(journal):
            self._set(path, self._along(path), outcome, sizes)

    def to_json(self) -> dict[str, Any]:
        return {
            "concentrations": [weight if weight < math.inf else None for weight in self.concentrations],
            "restaurants": [[path, list(node.tables.items())] for path, node in self.restaurants()],
        }

    def restore(self, saved: dict[str, Any]) -> None:
        """Take the state that `to_json` gave."""
        self.concentrations = [weight or math.inf for weight in saved["concentrations"]]
        self.root = Restaurant()
        for path, tables in saved["restaurants"]:
            nodes = self._along(path)
            for outcome, sizes in tables:
                self._set(tuple(path), nodes, outcome, tuple(sizes))

    def _along(self, path: Path) -> list[Restaurant]:
        """The restaurants from the root down, opening any that are missing."""
        nodes = [self.root]
        for value in path:
            children = nodes[-1].children
            nodes.append(children.get(value) or children.setdefault(value, Restaurant()))
        return nodes

    def _set(self, path: Path, nodes: list[Restaurant], outcome: Outcome, sizes: tuple[int, ...]) -> None:
        node, count = nodes[len(path)], sum(sizes)
        if self._journal is not None:
            self._journal.append((path, outcome, node.tables.get(outcome, ())))
        node.customers += count - node.counts.get(outcome, 0)
        if count:
            node.counts[outcome], node.tables[outcome] = count, sizes
            return
        del node.counts[outcome], node.tables[outcome]
        for depth in range(len(path), 0, -1):
            if not nodes[depth].customers and not nodes[depth].children:
                nodes[depth - 1].children.pop(path[depth - 1], None)


def _changed(sizes: tuple[int, ...], customer: float, change: int) -> tuple[int, ...]:
    """The sizes after a change at the table of the customer at this position."""
    table = 0
    while (customer := customer - sizes[table]) >= 0:
        table += 1
    size = sizes[table] + change
    return (*sizes[:table], size, *sizes[table + 1 :]) if size else sizes[:table] + sizes[table + 1 :]
