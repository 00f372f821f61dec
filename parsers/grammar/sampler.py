"""Train a grammar by blocked Gibbs sampling of the latent derivations, with a Metropolis-Hastings step."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from random import Random
from typing import NamedTuple

from ..interface import Tree
from .forest import Forest, Guide
from .formalism import Form
from .model import Derivation, Grammar


class Example(NamedTuple):
    """A sentence; with `symbol`, a phrase or lexicon entry; with `tree`, one whose derivation is given."""

    words: Sequence[str]
    form: Form
    symbol: str | None = None
    tree: Tree | None = None


class DerivationSampler:
    """Seats a first derivation of each example in the grammar. `guide` may bias only these first ones."""

    def __init__(
        self, grammar: Grammar, examples: Sequence[Example], *, seed: int = 0, guide: Guide | None = None
    ) -> None:
        self.grammar, self.random = grammar, Random(seed)
        self._forests = [None if e.tree else Forest(grammar, e.words, e.form, e.symbol) for e in examples]
        self.derivations: list[Derivation | None] = [None] * len(examples)
        # What is given, or short, is the least ambiguous, and teaches the rest.
        for number in sorted(
            range(len(examples)), key=lambda n: (not examples[n].tree, len(examples[n].words))
        ):
            example, forest = examples[number], self._forests[number]
            if example.tree:
                self.derivations[number] = grammar.derive(example.tree, example.form)
            elif forest:
                self.derivations[number] = forest.sample(self.random, guide)
            self._seat(self.derivations[number])

    @property
    def underivable(self) -> list[int]:
        """The positions of the examples that have no derivation, and so teach nothing."""
        return [number for number, derivation in enumerate(self.derivations) if derivation is None]

    def sweep(self, *, concentrations: bool = True) -> None:
        """Resample every derivation, then the concentrations that the grammar file does not fix."""
        for number in self.random.sample(range(len(self.derivations)), len(self.derivations)):
            self._resample(number)
        for name, hdp in self.grammar.hdps.items():
            if concentrations and "concentration" not in self.grammar.symbols[name].options:
                hdp.resample_concentrations(self.random)

    @contextmanager
    def without(self, examples: Iterable[int]) -> Iterator[None]:
        """Within the block, the grammar's HDPs have not seen these examples."""
        for hdp in self.grammar.hdps.values():
            hdp.mark()
        try:
            for number in examples:
                self._unseat(self.derivations[number])
            yield
        finally:
            for hdp in self.grammar.hdps.values():
                hdp.roll_back()

    def _resample(self, number: int) -> None:
        old, forest = self.derivations[number], self._forests[number]
        if old is None:
            return
        for hdp in self.grammar.hdps.values():
            hdp.mark()
        old_joint = self._unseat(old)
        new = (forest.sample(self.random) if forest else None) or old
        # The proposal takes the draws to be independent; in truth each makes its like more probable.
        log_ratio = self._independent(old) - old_joint - self._independent(new)
        accepted = self.random.random() < math.exp(min(log_ratio + self._seat(new), 0.0))
        for hdp in self.grammar.hdps.values():
            hdp.keep() if accepted else hdp.roll_back()
        if accepted:
            self.derivations[number] = new

    def _seat(self, derivation: Derivation | None) -> float:
        """Returns the log probability of the draws in turn, as does `_unseat`."""
        nodes = derivation.nodes() if derivation else ()
        return sum(
            math.log(self.grammar.distributions[n.symbol].add(n.outcome, n.context, self.random))
            for n in nodes
        )

    def _unseat(self, derivation: Derivation | None) -> float:
        total = 0.0
        for symbol, outcome, context, _ in reversed(list(derivation.nodes() if derivation else ())):
            self.grammar.distributions[symbol].remove(outcome, context, self.random)
            total += math.log(self.grammar.distributions[symbol].probability(outcome, context))
        return total

    def _independent(self, derivation: Derivation) -> float:
        distributions = self.grammar.distributions
        return sum(
            math.log(distributions[n.symbol].probability(n.outcome, n.context)) for n in derivation.nodes()
        )
