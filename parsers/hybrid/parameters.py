"""The model's three distributions, smoothed from counts: emissions, patterns and child productions."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from .inventory import Inventory
from .kernels import EDGE, PATTERNS, STATES

Context = Literal["unigram", "bigram", "mixgram"]

# How many observations each back-off distribution is worth.
BACKGROUND_WEIGHT = 0.1
UNIGRAM_WEIGHT = 1.0
PATTERN_WEIGHT = 0.5
CATEGORY_WEIGHT = 0.5  # for each distinct child seen, as in Witten-Bell smoothing
ROOT = 0  # the slot that holds a whole meaning; child c of production p is slot 1 + 2p + c


class Counts(NamedTuple):
    emission_keys: np.ndarray  # see Inventory.keys
    emissions: np.ndarray
    patterns: np.ndarray  # production by state
    fillers: np.ndarray  # a row (slot, production) for each use; a lexicon entry's root is in slot -1


class Parameters:
    def __init__(self, inventory: Inventory, counts: Counts, context: Context) -> None:
        self.inventory, self.counts, self.context = inventory, counts, context
        size = self._size = len(inventory.tokens)
        symbols = [production.symbol or str(production) for production in inventory.productions]
        self._symbol = np.unique(symbols, return_inverse=True)[1]
        keys, weights = counts.emission_keys, counts.emissions
        production, token = keys // size**2, keys % size
        self._by_production = _Conditional(production, token, weights, size)
        self._by_symbol = _Conditional(self._symbol[production], token, weights, size)
        self._by_previous = _Conditional(keys // size, token, weights, size)
        self.frequency = np.bincount(token, weights, size)
        self.background = (self.frequency + 1) / (self.frequency + 1).sum()

    def emission(self, keys: np.ndarray) -> np.ndarray:
        """Probabilities, with a word's divided by its frequency so that long sentences do not underflow."""
        production, token = keys // self._size**2, keys % self._size
        background = self.background[token]
        specific = self._by_production.smooth(production, token, background, BACKGROUND_WEIGHT)
        shared = self._by_symbol.smooth(self._symbol[production], token, background, BACKGROUND_WEIGHT)
        probability = unigram = (specific + shared) / 2
        if self.context != "unigram":
            bigram = self._by_previous.smooth(keys // self._size, token, unigram, UNIGRAM_WEIGHT)
            probability = bigram if self.context == "bigram" else (unigram + bigram) / 2
        return np.where((token == 0) | (token > EDGE), probability / background, probability)

    @cached_property
    def patterns(self) -> np.ndarray:
        allowed = np.array([[state in group for state in STATES] for group in PATTERNS])
        arity = np.array([len(production.slots) for production in self.inventory.productions])
        usual = np.array([self.counts.patterns[arity == n].sum(axis=0) for n in range(3)]) + allowed
        counts = self.counts.patterns + PATTERN_WEIGHT * (usual / usual.sum(axis=1, keepdims=True))[arity]
        return counts / counts.sum(axis=1, keepdims=True)

    def candidates(self, tokens: np.ndarray) -> np.ndarray:
        """The productions to try: all with children, and the leaves that have emitted one of these words."""
        seen, is_leaf = self._leaf_words
        usable = ~is_leaf
        usable[seen[np.isin(seen % self._size, tokens)] // self._size] = True
        usable[self.inventory.copiers] = False
        return np.flatnonzero(usable)

    @cached_property
    def _leaf_words(self) -> tuple[np.ndarray, np.ndarray]:
        seen = self._by_production.keys[self._by_production.counts > 0.05]
        return seen, np.array([not production.slots for production in self.inventory.productions])

    @cached_property
    def priors(self) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
        """P(production | slot) for arrays of slots and productions, backing off to the slot's category."""
        productions = self.inventory.productions
        slot, filler = self.counts.fillers.T
        numbers = {name: n for n, name in enumerate(dict.fromkeys(p.category for p in productions))}
        category = np.array([numbers[production.category] for production in productions])
        wanted = np.array(
            [-1, *(numbers.get((*p.slots, "", "")[c], -1) for p in productions for c in (0, 1))]
        )
        uses = np.bincount(filler, minlength=len(productions)) + 0.5
        usual = uses / np.bincount(category, uses)[category]
        at_root = np.isin(category, category[filler[slot == ROOT]])
        table = _Conditional(slot[slot >= 0], filler[slot >= 0], np.ones((slot >= 0).sum()), len(productions))
        variety = np.bincount(table.keys // len(productions), minlength=len(wanted)).clip(1)

        def priors(slots: np.ndarray, fillers: np.ndarray) -> np.ndarray:
            slots = slots[:, None]
            fits = np.where(slots == ROOT, at_root[fillers], wanted[slots] == category[fillers])
            return table.smooth(slots, fillers, usual[fillers] * fits, CATEGORY_WEIGHT * variety[slots])

        return priors


class _Conditional:
    """Sparse counts of outcomes under conditions."""

    def __init__(self, conditions: np.ndarray, outcomes: np.ndarray, weights: np.ndarray, size: int) -> None:
        self.size = size
        self.keys, self.counts = _totals(conditions * size + outcomes, weights)
        self.conditions, self.totals = _totals(self.keys // size, self.counts)

    def smooth(
        self, conditions: np.ndarray, outcomes: np.ndarray, back_off: np.ndarray, weight: float | np.ndarray
    ) -> np.ndarray:
        count = _look_up(self.keys, self.counts, conditions * self.size + outcomes)
        return (count + weight * back_off) / (_look_up(self.conditions, self.totals, conditions) + weight)


def _totals(keys: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    distinct, position = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(position, weights, len(distinct))


def _look_up(keys: np.ndarray, values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    if not len(keys):
        return np.zeros(wanted.shape)
    position = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[position] == wanted, values[position], 0.0)
