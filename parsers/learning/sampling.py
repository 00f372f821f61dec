"""Keep the number of training examples, and so time and memory, within a budget."""

import numpy as np


class Sampler:
    """Thins each batch to its share of the budget: first the negatives, and the positives only if need be."""

    def __init__(self, budget: int, batch_count: int, random: np.random.Generator) -> None:
        self._share, self._random = budget / batch_count, random

    def __call__(
        self, positive: np.ndarray, usable: np.ndarray | bool = True, positive_share: float = 1 / 3
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the chosen examples, and weights that restore the ratio of negatives to positives."""
        positives, negatives = (positive & usable).sum(), (~positive & usable).sum()
        positive_rate = min(1, self._share * positive_share / max(positives, 1))
        negative_rate = min(1, (self._share - positive_rate * positives) / max(negatives, 1))
        rates = np.where(positive, positive_rate, negative_rate)
        chosen = np.flatnonzero(usable & (self._random.random(len(rates)) < rates))
        return chosen, positive_rate / rates[chosen]
