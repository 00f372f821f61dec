"""The grammar's log likelihood of triples under every predicate at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..grammar import Forest, Grammar
from ..interface import Tree
from .formalism import Statement
from .terms import Terms
from .words import VOCABULARY, roots, time_of

Triple = tuple[str, str, str]


def triple_tree(triple: Triple) -> Tree:
    return Tree("S", (Tree("N", triple[:1]), Tree("VP", (Tree("V", triple[1:2]), Tree("N", triple[2:])))))


class Pairing(NamedTuple):
    """A triple with a referent for each of its nouns."""

    triple: Triple
    first: str
    second: str


class ForestScorer:
    """Works with any grammar, one statement at a time."""

    def __init__(self, grammar: Grammar, predicates: Sequence[str]) -> None:
        self._grammar, self._predicates = grammar, predicates

    def __call__(self, pairings: Sequence[Pairing]) -> np.ndarray:
        """Return (pairings, predicates)."""
        scores = [
            Forest(
                self._grammar, triple, Statement(predicate, first, second, time_of(triple[1]))
            ).log_probability()
            for triple, first, second in pairings
            for predicate in self._predicates
        ]
        return np.array(scores, np.float32).reshape(-1, len(self._predicates)).clip(-1e4)


class TableScorer:
    """The same for the bundled grammar, from the verb HDP's counts: each word once for a pair of types."""

    def __init__(self, grammar: Grammar, predicates: Sequence[str], terms: Terms) -> None:
        self._names, self._terms, self._width = grammar.distributions["N"], terms, len(predicates)
        hdp, columns = grammar.hdps["V"], {predicate: n for n, predicate in enumerate(predicates)}
        self._concentrations, self._root = hdp.concentrations, hdp.root
        # A row for the customers under each path of types, and one for each word's there. Row 0 is empty.
        self._rows: dict[tuple, int] = {}
        cells = []
        for path, node in hdp.restaurants():
            if path and path[0] in columns:
                for word, count in [(None, node.customers), *node.counts.items()]:
                    cells.append(
                        (
                            self._rows.setdefault((word, *path[1:]), len(self._rows) + 1),
                            columns[str(path[0])],
                            count,
                        )
                    )
        row, column, count = np.array(cells, np.int64).reshape(-1, 3).T
        self._counts = sparse.csr_array(
            (np.array(count, np.float32), (row, column)), shape=(len(self._rows) + 1, self._width)
        )

    def __call__(self, pairings: Sequence[Pairing]) -> np.ndarray:
        type_of, names = self._terms.type_of, self._names
        draws: dict[tuple[str, str, str], int] = {}
        uses, owners, nouns = [], [], {}
        for number, ((subject, verb, object_), first, second) in enumerate(pairings):
            types = type_of(first), type_of(second)
            for word in roots(verb).split(" "):
                uses.append(draws.setdefault((word, *types), len(draws)))
                owners.append(number)
            for noun in ((subject, first), (object_, second)):
                if noun not in nouns:
                    nouns[noun] = names.probability(noun[0], noun[1:])
        use_counts = sparse.csr_array(
            (np.ones(len(uses), np.float32), (owners, uses)), shape=(len(pairings), len(draws))
        )
        noun_scores = np.log(
            [nouns[triple[0], first] * nouns[triple[2], second] for triple, first, second in pairings]
        )
        return use_counts @ np.log(self._word_probabilities(list(draws))) + noun_scores[:, None].astype(
            np.float32
        )

    def _word_probabilities(self, draws: list[tuple[str, ...]]) -> np.ndarray:
        """Each draw is a word and some types. Those that differ only in the last share a parent.

        Return (draws, predicates), or (draws, 1) at the root.
        """
        depth, find = len(draws[0]), self._rows.get
        if depth == 1:
            root, weight = self._root, self._concentrations[0]
            at_root = np.array([root.counts.get(word, 0) for (word,) in draws], np.float32)
            above = ((at_root + weight / VOCABULARY) / (root.customers + weight))[:, None]
        else:
            parents: dict[tuple[str, ...], int] = {}
            places = [parents.setdefault(draw[:-1], len(parents)) for draw in draws]
            above = self._word_probabilities(list(parents))[places]
        weight = self._concentrations[depth]
        counts = self._counts[[find(draw, 0) for draw in draws]].toarray()
        customers = self._counts[[find((None, *draw[1:]), 0) for draw in draws]].toarray()
        counts += weight * above
        customers += weight
        return np.divide(counts, customers, out=counts)
