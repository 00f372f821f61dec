"""Choose among a triple's readings, and judge whether it states anything at all.

The grammar and the prior give the k best statements. A few weights then add what the grammar does not
know: how common each predicate is, and what else the store says of the two entities.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..interface import Prior
from ..text.wordings import ROOT_LETTERS
from .morphology import analyse
from .phrases import cues_of, telling_roots
from .scoring import Pairing, Triple
from .terms import NOTHING, Predicate, Terms
from .usage import Usage

K_BEST = 48
DEFAULT_WEIGHTS = np.array([0.6, 0.5] + [0.0] * 13)


_MOST_REFERENTS = 6
# Log odds of stating a predicate, added if the verb shares a word with the relation's own phrases, and
# taken away if it only shares one with other relations'.
_CUE_ODDS = 1.5
_RIVAL_CUE_ODDS = 3.0
_HALF_SUPPORT = 2.0  # examples of a word that make its reading half as sure as it could be


@dataclass(frozen=True)
class Tallies:
    """Counts over the examples that training took to state something."""

    examples: Counter[str]  # of each predicate
    words: Counter[tuple[str, str]]  # of each predicate and root
    types: Counter[tuple[str, int, str]]  # of each predicate, argument position and type


class Ranked(NamedTuple):
    """The k best readings of some triples: a row for each triple, a column for each reading."""

    pairings: list[Pairing]
    pairing: np.ndarray
    predicate: np.ndarray
    features: np.ndarray
    bonus: np.ndarray  # -inf where a triple has fewer readings
    believed: np.ndarray
    stated: np.ndarray  # the probability that the verb states this predicate, rather than nothing

    def posteriors(self, weights: np.ndarray) -> np.ndarray:
        scores = (self.features * weights).sum(axis=2) + self.bonus
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)


class Ranker:
    def __init__(
        self,
        terms: Terms,
        tallies: Tallies,
        make_scorer: Callable[[list[str]], Callable[[Sequence[Pairing]], np.ndarray]],
    ) -> None:
        self._terms, self._tallies, snapshot = terms, tallies, terms.snapshot
        self.predicates = [predicate for predicate in terms.predicates if tallies.examples[predicate] > 1]
        self._columns = {predicate: n for n, predicate in enumerate(self.predicates)}
        self._scorer = make_scorer([*self.predicates, NOTHING])
        self._frequency = np.log(
            [tallies.examples[predicate] for predicate in self.predicates], dtype=np.float32
        )
        self._fits = np.zeros((2, len(terms.types), len(self.predicates)), bool)
        self._affinity = np.zeros(self._fits.shape, np.float32)
        for column, predicate in enumerate(self.predicates):
            for side, kinds in enumerate(terms.wanted_kinds(predicate)):
                self._fits[side, list(kinds), column] = True
                counts = [tallies.types[predicate, side, type_] for type_ in terms.types]
                self._affinity[side, :, column] = np.log(
                    (np.array(counts) + 0.1) / (tallies.examples[predicate] + 5)
                )
        relations = [
            snapshot.ontology.relation_numbers[Predicate.of(predicate).relation]
            for predicate in self.predicates
        ]
        self._size = np.log1p(
            np.bincount(snapshot.beliefs[:, 1], minlength=len(snapshot.ontology.relations))
        )[relations]
        self._cues = [cues_of(snapshot.ontology.relations[relation]) for relation in relations]
        self._usage = Usage(terms, self.predicates)
        self._word = lru_cache(maxsize=20_000)(self._describe_word)
        self._verb = lru_cache(maxsize=50_000)(self._describe_verb)

    def pairings(self, triple: Triple) -> list[Pairing]:
        # A name twice over is about one thing, even if the store has two that bear it.
        firsts = self._terms.referents(triple[0]) if triple[0].lower() != triple[2].lower() else ()
        seconds = (
            self._terms.referents(triple[2])
            if firsts and self.predicates and analyse(triple[1]).roots
            else ()
        )
        return [
            Pairing(triple, one, other)
            for one in self._best_known(firsts)
            for other in self._best_known(seconds)
            if one != other
        ]

    def rank(self, grouped: Sequence[list[Pairing]], prior: Prior, *, as_if_unknown: bool = False) -> Ranked:
        """`as_if_unknown` hides each pair's own beliefs, as training must."""
        terms, pairings = self._terms, [pairing for group in grouped for pairing in group]
        likelihood = self._scorer(pairings)
        likelihood, nothing = likelihood[:, :-1], likelihood[:, -1]
        numbers = np.array([(terms.number(p.first), terms.number(p.second)) for p in pairings], np.int64).T
        kinds = np.array([(terms.kind(p.first), terms.kind(p.second)) for p in pairings]).T
        believed, shared = np.zeros(likelihood.shape, bool), np.zeros(len(pairings))
        for row in _linked(terms.snapshot.pairs, *numbers).tolist():
            held = terms.believed(*numbers[:, row].tolist())
            believed[row, [self._columns[predicate] for predicate in held if predicate in self._columns]] = (
                True
            )
            shared[row] = len(held)
        correct = self._fits[0, kinds[0]] & self._fits[1, kinds[1]]
        bonus = np.where(correct, np.float32(prior.bonus(True, False)), np.float32(0))
        if prior.name == "inferred" and not as_if_unknown:
            for row in _linked(terms.snapshot.inferred_pairs, *numbers).tolist():
                for predicate, confidence in terms.inferred(*numbers[:, row].tolist()).items():
                    if predicate in self._columns:
                        bonus[row, self._columns[predicate]] = prior.bonus(True, False, confidence)
        if prior.uses_beliefs and not as_if_unknown:
            bonus[believed] = prior.belief_bonus
        usage = [np.log1p(counts - believed) for counts in self._usage.counts(*numbers)]
        # The grammar alone would fill the k places with rare predicates, whose few examples happen to fit.
        promise = (
            (likelihood - likelihood.max(axis=1, keepdims=True)).clip(-8) * 0.4
            + bonus * 0.5
            + usage[0]
            + usage[1]
            + 0.4 * (usage[2] + self._frequency)
        )
        pairing, predicate, present = _k_best(promise, list(map(len, grouped)))
        cued, support = (
            np.take_along_axis(np.array(part), predicate, 1)
            for part in zip(*(self._verb(g[0].triple[1]) for g in grouped), strict=True)
        )
        lift = likelihood[pairing, predicate] - nothing[pairing]
        columns = [
            lift.clip(-8, 8),
            self._frequency[predicate],
            correct[pairing, predicate],
            np.log1p(support),
            self._size[predicate],
        ]
        columns += [counts[pairing, predicate] for counts in usage] + [
            counts[pairing, predicate] > 0 for counts in usage
        ]
        for side in (0, 1):
            columns.append(np.log1p((self._usage.degrees[numbers[side]] - shared).clip(0))[pairing])
            columns.append(self._affinity[side, kinds[side, pairing], predicate])
        stated = (0.5 + 0.5 * np.tanh((lift + cued) / 2)) * support / (support + _HALF_SUPPORT)
        total_bonus = np.where(present, bonus[pairing, predicate], -np.inf)
        return Ranked(
            pairings,
            pairing,
            predicate,
            np.stack(columns, axis=2),
            total_bonus,
            believed[pairing, predicate] & present,
            stated,
        )

    def _best_known(self, referents: tuple[str, ...]) -> Sequence[str]:
        if len(referents) <= _MOST_REFERENTS:
            return referents
        return sorted(referents, key=lambda term: -self._usage.degrees[self._terms.number(term)])[
            :_MOST_REFERENTS
        ]

    def _describe_verb(self, verb: str) -> tuple[np.ndarray, np.ndarray]:
        """For each predicate, the log odds that cues give, and how often the verb's main word stated it."""
        cued, support = zip(*map(self._word, telling_roots(verb)), strict=True)
        own = np.max(cued, axis=0)
        return np.where(own, _CUE_ODDS, -_RIVAL_CUE_ODDS * own.any()), np.min(support[-2:], axis=0)

    def _describe_word(self, root: str) -> tuple[np.ndarray, np.ndarray]:
        support = [self._tallies.words.get((predicate, root), 0) for predicate in self.predicates]
        return np.array([root[:ROOT_LETTERS] in cues for cues in self._cues]), np.array(support, np.float32)


def _linked(pairs: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the positions at which two terms are among some sorted pairs, either way round."""
    found = [
        pairs.searchsorted(code + 1) > pairs.searchsorted(code)
        for code in (first << 32 | second, second << 32 | first)
    ]
    return np.flatnonzero(found[0] | found[1])


def _k_best(scores: np.ndarray, sizes: list[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each run of rows, return the row and column of its best cells, and which of those exist."""
    width, cells = scores.shape[1], np.zeros((len(sizes), K_BEST), np.int64)
    present, flat, start = np.zeros(cells.shape, bool), -scores.ravel(), 0
    for number, size in enumerate(sizes):
        own = flat[start : start + size * width]
        best = np.sort(own.argpartition(K_BEST - 1)[:K_BEST]) if len(own) > K_BEST else np.arange(len(own))
        cells[number], present[number, : len(best)] = start, True
        cells[number, : len(best)] += best
        start += size * width
    return cells // width, cells % width, present


def fit_weights(parts: Sequence[Ranked]) -> np.ndarray:
    """Make the believed readings of each triple, taken together, as probable as can be."""
    from scipy.optimize import minimize

    if not parts:
        return DEFAULT_WEIGHTS
    features, bonus, believed = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("features", "bonus", "believed")
    )
    found = believed.any(axis=1)
    if not found.any():
        return DEFAULT_WEIGHTS
    ranked = parts[0]._replace(features=features[found], bonus=bonus[found], believed=believed[found])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        posteriors = ranked.posteriors(weights) + 1e-12
        right = posteriors * ranked.believed
        pull, away = posteriors - right / right.sum(axis=1, keepdims=True), weights - DEFAULT_WEIGHTS
        return 5 * away @ away - np.log(right.sum(axis=1)).sum(), np.einsum(
            "tk,tkf->f", pull, ranked.features
        ) + 10 * away

    return minimize(loss, DEFAULT_WEIGHTS, jac=True, method="L-BFGS-B").x
