"""The hybrid-tree parser: the generative model, then the reranker."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..pairs import CandidateForm, Interpretation
from ..pairs.reranker import Ranking, Reranker
from .decoding import Decoder, HybridTree
from .features import features, shown
from .inventory import Inventory, Pair
from .kernels import WORD
from .meanings import MeaningTree, Production
from .parameters import Context, Counts, Parameters
from .training import HybridTrainer

CANDIDATES = 50
WITHIN = 12.0  # the reranker seldom overturns a larger gap in log probability
FOLDS = 10


@dataclass(frozen=True)
class HybridParser:
    parameters: Parameters
    reranker: Reranker
    underivable: Sequence[int] = ()  # positions of the training pairs that no hybrid tree explains

    @classmethod
    def train(
        cls,
        pairs: Sequence[Pair],
        *,
        names: Sequence[Pair] = (),
        context: Context = "mixgram",
        iterations: int = 10,
        rerank: bool = True,
        normal: Callable[[MeaningTree], object] = str,
        seed: int = 0,
    ) -> "HybridParser":
        """`names` pairs phrases with the parts of meanings that they name.

        The reranker takes a candidate to be right if `normal` makes it equal to the pair's meaning.
        """
        binary, names = ([(words, m.binarised()) for words, m in group] for group in (pairs, names))
        inventory = Inventory.of(binary, names)
        trainer = HybridTrainer(inventory, binary, names)
        trainer.run(context, iterations)
        underivable = [number for number in trainer.underivable if number < len(pairs)]
        reranker = Reranker()
        if rerank and len(pairs) >= FOLDS:
            rankings, correct = [], []
            for fold in range(FOLDS):
                # The model all but recalls its own examples, so each is decoded without its fold's counts.
                held_out = range(fold, len(pairs), FOLDS)
                parameters = Parameters(inventory, trainer.counts(without=held_out), context)
                for words, meaning in (pairs[number] for number in held_out):
                    trees, ranking = _candidates(parameters, words, CANDIDATES)
                    rankings.append(ranking)
                    wanted = normal(meaning)
                    correct.append([normal(_meaning(tree)) == wanted for tree in trees])
            reranker = Reranker.train(rankings, correct, seed)
        return cls(Parameters(inventory, trainer.counts(), context), reranker, underivable)

    def meanings(self, words: Sequence[str], k: int = 1) -> list[tuple[MeaningTree, Interpretation]]:
        trees, ranking = _candidates(self.parameters, words, max(k, CANDIDATES))
        found = []
        for place, (position, confidence) in enumerate(self.reranker.rank(ranking)[:k]):
            meaning, tree = _meaning(trees[position]), shown(trees[position], words)
            accepted = place == 0 and confidence >= self.reranker.threshold
            found.append((meaning, Interpretation(str(meaning), confidence, accepted, tree)))
        return found

    def parse(self, words: Sequence[str], k: int = 1) -> list[Interpretation]:
        return [interpretation for _, interpretation in self.meanings(words, k)]

    def to_json(self) -> dict[str, Any]:
        inventory = self.parameters.inventory
        return {
            "context": self.parameters.context,
            "tokens": inventory.tokens,
            "productions": inventory.productions,
            "codes": inventory.codes,
            "counts": {name: array.tolist() for name, array in self.parameters.counts._asdict().items()},
            "reranker": asdict(self.reranker),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "HybridParser":
        productions = [Production(c, tuple(parts), tuple(slots)) for c, parts, slots in saved["productions"]]
        inventory = Inventory(saved["tokens"], productions, saved["codes"])
        counts = Counts(**{name: np.array(values) for name, values in saved["counts"].items()})
        return cls(Parameters(inventory, counts, saved["context"]), Reranker(**saved["reranker"]))


def _meaning(tree: HybridTree) -> MeaningTree:
    return MeaningTree.from_prefix(iter(tree.productions)).unbinarised()


def _candidates(parameters: Parameters, words: Sequence[str], k: int) -> tuple[list[HybridTree], Ranking]:
    best: dict[tuple[Production, ...], HybridTree] = {}
    for tree in itertools.islice(Decoder(parameters, words).trees(WITHIN), k):
        best.setdefault(tuple(tree.productions), tree)  # a leaf may be both known and copied
    trees = list(best.values())
    numbers = parameters.inventory.encode(words)
    tokens = [parameters.inventory.tokens[number] for number in numbers]
    fit = max((tree.log_total for tree in trees), default=0.0) / max(len(words), 1)
    unknown = np.sum((numbers == WORD) | (parameters.frequency[numbers] == 0))
    candidates = [CandidateForm(tree.log_total, features(tree, tokens)) for tree in trees]
    return trees, Ranking(candidates, [fit, float(unknown), float(np.log1p(len(words)))])
