"""Expectation maximisation over the hybrid trees of each pair, started from IBM Model 1."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..pairs.alignment import link_shares
from . import kernels
from .inventory import Inventory, Pair, copy_emissions
from .kernels import EDGE, STATES, WORD
from .parameters import ROOT, Context, Counts, Parameters

NAME_WEIGHT = 20.0  # a lexicon entry counts this many times, so that a name does not pick up stray words
NEGLIGIBLE = 1e-4  # expected counts below this are dropped, which keeps the tables sparse


def child_table(arities: Iterable[int]) -> np.ndarray:
    """For a tree in prefix order, the positions of each node's children, or -1."""
    table, open_slots = [], []
    for node, arity in enumerate(arities):
        table.append([-1, -1])
        if open_slots:
            parent, child = open_slots.pop()
            table[parent][child] = node
        open_slots += [(node, child) for child in reversed(range(arity))]
    return np.array(table, dtype=np.int64)


class _Example(NamedTuple):
    productions: np.ndarray
    children: np.ndarray
    keys: np.ndarray
    copied: dict[int, np.ndarray]  # the fixed emissions of the nodes that copy a word
    fillers: list[tuple[int, int]]


class HybridTrainer:
    """Lexicon entries are examples too, after the pairs, but say nothing of what a whole meaning is like."""

    def __init__(self, inventory: Inventory, pairs: Sequence[Pair], names: Sequence[Pair]) -> None:
        self.inventory = inventory
        self._examples = [self._example(pair, ROOT) for pair in pairs] + [self._example(n, -1) for n in names]
        keys = np.concatenate([example.keys.ravel() for example in self._examples])
        self._keys, self._cells = np.unique(keys, return_inverse=True)
        self._ends = np.cumsum([0, *(example.keys.size for example in self._examples)])
        self._weights = np.array([1.0] * len(pairs) + [NAME_WEIGHT] * len(names))
        self._emission_uses = np.zeros(len(keys))
        self._pattern_uses = [np.zeros((len(example.productions), len(STATES))) for example in self._examples]
        self.underivable: list[int] = []  # the examples that have more leaves than words

    def run(self, context: Context, iterations: int) -> None:
        """Train the unigram model, and from it the one that was asked for."""
        self._align_words()
        schedule: list[Context] = ["unigram"] * iterations
        if context != "unigram":
            schedule.extend(context for _ in range(iterations))
        for stage in schedule:
            self.expect(Parameters(self.inventory, self.counts(), stage))

    def expect(self, parameters: Parameters) -> float:
        """The E step. Returns the log likelihood, relative to the words' frequencies."""
        emissions = parameters.emission(self._keys)[self._cells]
        self.underivable, log_likelihood = [], 0.0
        for number, example in enumerate(self._examples):
            emitted = self._part(emissions, number)
            for node, fixed in example.copied.items():
                emitted[node] = fixed
            rows, size = np.arange(len(emitted)), emitted.shape[3]
            charts = np.zeros((len(emitted), size, size))
            tree = (rows, example.children, emitted, parameters.patterns[example.productions], charts, False)
            _, emission_uses, pattern_uses = kernels.outside(
                *tree, kernels.inside(*tree), kernels.whole_sentence(size)
            )
            if (likelihood := charts[0, 0, -1]) == 0:
                self.underivable.append(number)
                likelihood = 1.0
            self._part(self._emission_uses, number)[:] = emission_uses / likelihood
            self._pattern_uses[number] = pattern_uses / likelihood
            log_likelihood += np.log(likelihood)
        return log_likelihood

    def counts(self, without: Iterable[int] = ()) -> Counts:
        """The M step, leaving out some examples."""
        kept = np.ones(len(self._examples), dtype=bool)
        kept[list(without)] = False
        uses = self._emission_uses * np.repeat(kept * self._weights, np.diff(self._ends))
        emissions = np.bincount(self._cells, uses, len(self._keys))
        numbers = np.flatnonzero(kept)
        patterns = np.zeros((len(self.inventory.productions), len(STATES)))
        productions = np.concatenate([self._examples[n].productions for n in numbers])
        np.add.at(patterns, productions, np.concatenate([self._pattern_uses[n] for n in numbers]))
        fillers = np.array([filler for n in numbers for filler in self._examples[n].fillers])
        return Counts(
            self._keys[emissions > NEGLIGIBLE], emissions[emissions > NEGLIGIBLE], patterns, fillers
        )

    def _align_words(self) -> None:
        """Count the words by IBM Model 1, and each child and end once."""
        links, words, positions = [], [], np.arange(len(self._cells))
        for number, example in enumerate(self._examples):
            cells = self._part(positions, number)[:, EDGE, WORD, :-1]
            possible = np.ones(cells.shape, dtype=bool)
            for node, fixed in example.copied.items():
                possible[node] = fixed[EDGE, WORD, :-1] > 0
            links.append(cells[possible])
            words.append(self._ends[number] + np.nonzero(possible)[1])
            uses = self._part(self._emission_uses, number)
            uses[:, EDGE, EDGE, 0] = 1.0
            uses[:, EDGE, 1:3, 0] = example.children >= 0
        link, word = np.concatenate(links), np.unique(np.concatenate(words), return_inverse=True)[1]
        entry = self._cells[link]
        production = self._keys // len(self.inventory.tokens) ** 2
        weight = np.repeat(self._weights, np.diff(self._ends))[link]
        self._emission_uses[link] = link_shares(word, entry, production[entry], weight)

    def _part(self, cells: np.ndarray, number: int) -> np.ndarray:
        return cells[self._ends[number] : self._ends[number + 1]].reshape(self._examples[number].keys.shape)

    def _example(self, pair: Pair, root_slot: int) -> _Example:
        words, meaning = pair
        written = [node.production for node in meaning.nodes()]
        counted = self.inventory.abstract(words, meaning) if root_slot == ROOT else written
        numbers = np.array([self.inventory.number_of[production] for production in counted])
        children = child_table(len(production.slots) for production in counted)
        copied = {n: copy_emissions(words, leaf) for n, leaf in enumerate(written) if leaf != counted[n]}
        fillers = [(root_slot, numbers[0])]
        fillers += [(1 + 2 * numbers[n] + c, numbers[children[n, c]]) for n, c in np.argwhere(children >= 0)]
        keys = self.inventory.keys(numbers, self.inventory.encode(words))
        return _Example(numbers, children, keys, copied, fillers)
