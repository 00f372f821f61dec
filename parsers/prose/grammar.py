"""A generative grammar for clauses, word by word.

    Clause -> Before Mention Construction Link Mention After
    Link   -> Word* Ending

Given a relation and the order of its arguments, every symbol is drawn from an HDP of its own, which
backs off from the relation in that order, to the relation, to all relations, and lastly to pairs of
mentions that state nothing. A reading's score is its log odds against stating nothing.
"""

from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np
from numba import njit

from ..clauses.links import LONGEST_LINK, Links
from ..hdp import HDP
from ..learning.folds import FOLDS
from ..learning.lookup import Lookup
from ..mentions.batch import Batch
from ..mentions.finder import Mentions
from ..mentions.spans import outline
from ..text.hashing import mix

# For each column of a derivation, the nonterminal that it expands: nine of their own, then Word repeatedly.
_NONTERMINAL_COUNT = 10
_NONTERMINALS = np.minimum(np.arange(8 + LONGEST_LINK), _NONTERMINAL_COUNT - 1)
_CONCENTRATIONS = (300.0, 50.0, 20.0)  # where sampling starts
_MOST_EXAMPLES = 6000


def derive(batch: Batch, mentions: Mentions, links: Links) -> np.ndarray:
    """Return the symbols that each pair's clause draws, 0 where its link has run out."""
    tokens, skeleton, spans = batch.tokens, links.skeleton, mentions.spans
    first, end = spans.first[mentions.full], spans.end[mentions.full]
    shapes, heads = outline(tokens, first, end), tokens.stem[end - 1]
    link = skeleton.symbol[links.words]
    before, after = skeleton.previous[spans.first[links.left]], skeleton.following[spans.end[links.right]]
    detours = (links.low > links.start) * 1 + (links.high < links.end) * 2
    drawn = [
        links.construction,
        mix(detours, (links.words > 0).sum(axis=0)),
        skeleton.symbol[before],
        skeleton.symbol[after],
    ]
    drawn += [shapes[links.left], shapes[links.right], heads[links.left], heads[links.right], *link]
    symbols = np.stack(
        [mix(nonterminal, column) for nonterminal, column in zip(_NONTERMINALS.tolist(), drawn, strict=True)],
        axis=1,
    )
    symbols[:, 1 - LONGEST_LINK :] *= links.words[1:].T > 0
    return symbols


@dataclass(frozen=True, eq=False)
class ClauseGrammar:
    symbols: np.ndarray
    # Indexed by symbol, member and label. After the symbols come a row for each nonterminal's unseen
    # symbols, and the labels' prior odds. The last member is the mean of the folds'.
    log_ratios: np.ndarray

    @classmethod
    def train(
        cls,
        derivations: np.ndarray,
        stated: np.ndarray,
        folds: np.ndarray,
        weights: np.ndarray,
        random: np.random.Generator,
    ) -> "ClauseGrammar":
        """`stated` marks the labels of each pair; `weights` says how many pairs each stands for."""
        pair, label = np.nonzero(stated)
        rank = np.empty(len(label))
        for own in np.unique(label):
            rank[label == own] = random.permutation((label == own).sum())
        chosen = np.sort(np.argsort(rank, kind="stable")[:_MOST_EXAMPLES])  # thins the commonest labels only
        symbols = np.setdiff1d(derivations[pair[chosen]], [0])
        rows = Lookup(symbols)(derivations)
        table = np.zeros((len(symbols) + _NONTERMINAL_COUNT + 1, FOLDS + 1, stated.shape[1]), np.float32)
        for nonterminal in range(_NONTERMINAL_COUNT):
            columns = nonterminal == _NONTERMINALS
            drawn = rows[:, columns]
            counts = np.bincount(
                drawn[drawn >= 0], np.broadcast_to(weights[:, None], drawn.shape)[drawn >= 0], len(symbols)
            )
            own = np.flatnonzero(counts)
            base = np.append(counts[own], 1) / ((derivations[:, columns] != 0).T @ weights).sum().clip(1)
            for fold in range(FOLDS):
                seated = chosen[folds[pair[chosen]] != fold]
                example, column = np.nonzero(drawn[pair[seated]] >= 0)
                outcomes = own.searchsorted(drawn[pair[seated][example], column])
                predictive = _predictive(
                    label[seated][example], outcomes, base, stated.shape[1], int(random.integers(2**31))
                )
                table[np.append(own, len(symbols) + nonterminal), fold] = np.log(predictive / base[:, None])
        for fold in range(FOLDS):
            table[-1, fold] = np.log(
                (stated[folds != fold].sum(axis=0) + 0.1) / (weights[folds != fold].sum() + 1)
            )
        table[:, FOLDS] = table[:, :FOLDS].mean(axis=1)
        return cls(symbols, table)

    def log_odds(self, derivations: np.ndarray, folds: np.ndarray) -> np.ndarray:
        rows = self._lookup(derivations)
        rows = np.where((rows < 0) & (derivations != 0), len(self.symbols) + _NONTERMINALS, rows)
        return _sum_rows(rows, folds % (FOLDS + 1), self.log_ratios)

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.symbols)


def _predictive(
    labels: np.ndarray, outcomes: np.ndarray, base: np.ndarray, label_count: int, seed: int
) -> np.ndarray:
    """Seat the outcomes in an HDP under relation and order. Return its probabilities by outcome and label."""
    random, hdp = Random(seed), HDP(base.tolist().__getitem__, _CONCENTRATIONS, rate=0.01)
    for label, outcome in zip(labels.tolist(), outcomes.tolist(), strict=True):
        hdp.add(divmod(label, 2), outcome, random)
    hdp.resample_concentrations(random)
    hdp.resample_seating(random)
    hdp.resample_concentrations(random)
    by_path = {}
    for path, node in hdp.restaurants():
        counts, concentration = np.zeros(len(base)), hdp.concentrations[len(path)]
        counts[list(node.counts)] = list(node.counts.values())  # pyright: ignore[reportCallIssue, reportArgumentType]
        by_path[path] = (counts + concentration * (by_path[path[:-1]] if path else base)) / (
            node.customers + concentration
        )
    paths = (divmod(label, 2) for label in range(label_count))
    return np.column_stack([by_path.get(path, by_path.get(path[:1], by_path[()])) for path in paths])


@njit(cache=True, fastmath=True)
def _sum_rows(rows: np.ndarray, members: np.ndarray, table: np.ndarray) -> np.ndarray:
    sums = np.empty((len(rows), table.shape[2]), np.float32)
    for example in range(len(rows)):
        total, member = sums[example], members[example]
        total[:] = table[-1, member]
        for row in rows[example]:
            if row >= 0:
                for label in range(len(total)):
                    total[label] += table[row, member, label]
    return sums
