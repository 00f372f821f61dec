"""The averaged perceptron that reorders a parser's k best forms, and rejects the doubtful."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from .answers import CandidateForm

EPOCHS = 10
STEP = 0.15  # of a feature's weight, in units of the parser's log probability
MARGIN = 3.0
FOLDS = 4
MIN_MISTAKES = 8  # fewer held-out mistakes than this cannot place a threshold


class Ranking(NamedTuple):
    """A sentence's candidates, and clues to whether any is right, such as its unknown words."""

    candidates: Sequence[CandidateForm]
    clues: Sequence[float]


class _Choice(NamedTuple):
    base: np.ndarray
    columns: np.ndarray  # the features that its candidates have
    values: sparse.csr_array  # candidate by column
    correct: np.ndarray


@dataclass(frozen=True)
class Reranker:
    """With no arguments it keeps the parser's order and rejects nothing."""

    weights: dict[str, float] = field(default_factory=dict)
    calibration: list[float] = field(default_factory=list)
    threshold: float = 0.0

    @classmethod
    def train(cls, rankings: Sequence[Ranking], correct: Sequence[Sequence[bool]], seed: int) -> "Reranker":
        """Learn from rankings that a parser made of sentences that it was not trained on."""
        answered = [n for n, ranking in enumerate(rankings) if ranking.candidates]
        seen = Counter(
            name for n in answered for name in {f for one in rankings[n].candidates for f in one.features}
        )
        names = sorted(name for name, sentences in seen.items() if sentences > 1)
        index = {name: column for column, name in enumerate(names)}
        choices = [_choice(rankings[n].candidates, correct[n], index) for n in answered]
        weights = _perceptron(choices, len(names), seed)
        learned = {name: round(float(w), 5) for name, w in zip(names, weights, strict=True) if w}

        # The threshold is set on held-out scores: the perceptron is nearly always right on its own examples.
        evidence, right = [], []
        for fold in range(FOLDS):
            weights = _perceptron([c for n, c in enumerate(choices) if n % FOLDS != fold], len(names), seed)
            for n, choice in list(zip(answered, choices, strict=True))[fold::FOLDS]:
                scores = choice.base + choice.values @ weights[choice.columns]
                evidence.append(_evidence(scores, rankings[n].clues))
                right.append(choice.correct[scores.argmax()])
        if min(sum(right), len(right) - sum(right)) < MIN_MISTAKES:
            return cls(learned)
        return cls(learned, *_calibrate(np.array(evidence), np.array(right), len(rankings)))

    def rank(self, ranking: Ranking) -> list[tuple[int, float]]:
        """The candidates' positions, best first, each with its confidence."""
        if not ranking.candidates:
            return []
        scores = np.array([self._score(candidate) for candidate in ranking.candidates])
        order = np.argsort(-scores, kind="stable")
        shares = special.softmax(scores)[order]
        if self.calibration:
            best = float(special.expit(np.dot(self.calibration, _evidence(scores, ranking.clues))))
            shares *= min(best / shares[0], (1 - best) / max(shares[1:].sum(), 1e-12))
            shares[0] = best
        return list(zip(order.tolist(), shares.tolist(), strict=True))

    def _score(self, candidate: CandidateForm) -> float:
        weighted = (self.weights.get(name, 0.0) * value for name, value in candidate.features.items())
        return candidate.log_probability + sum(weighted)


def _choice(candidates: Sequence[CandidateForm], correct: Sequence[bool], index: dict[str, int]) -> _Choice:
    features, values, ends = [], [], [0]
    for candidate in candidates:
        known = [name for name in candidate.features if name in index]
        features += [index[name] for name in known]
        values += [candidate.features[name] for name in known]
        ends.append(len(features))
    columns, local = np.unique(np.array(features, dtype=int), return_inverse=True)
    matrix = sparse.csr_array((values, local, ends), shape=(len(candidates), len(columns)), dtype=float)
    return _Choice(np.array([one.log_probability for one in candidates]), columns, matrix, np.array(correct))


def _perceptron(choices: Sequence[_Choice], size: int, seed: int) -> np.ndarray:
    useful = [choice for choice in choices if choice.correct.any() and not choice.correct.all()]
    weights, weighted_updates = np.zeros(size), np.zeros(size)
    random, steps = np.random.default_rng(seed), 0
    for _ in range(EPOCHS):
        for position in random.permutation(len(useful)):
            base, columns, values, correct = useful[position]
            scores = base + values @ weights[columns]
            best = np.where(correct, scores, -np.inf).argmax()
            rival = np.where(correct, -np.inf, scores).argmax()
            if scores[best] < scores[rival] + MARGIN:
                for row, step in ((best, STEP), (rival, -STEP)):
                    cells = slice(values.indptr[row], values.indptr[row + 1])
                    weights[columns[values.indices[cells]]] += step * values.data[cells]
                    weighted_updates[columns[values.indices[cells]]] += steps * step * values.data[cells]
            steps += 1
    return weights - weighted_updates / max(steps, 1)


def _evidence(scores: np.ndarray, clues: Sequence[float]) -> list[float]:
    rivals = np.delete(scores, scores.argmax())
    lead = scores.max() - np.logaddexp.reduce(rivals) if len(rivals) else np.inf
    return [1.0, float(np.arcsinh(min(lead, 15.0))), *clues]


def _calibrate(evidence: np.ndarray, right: np.ndarray, sentences: int) -> tuple[list[float], float]:
    """Fit a logistic confidence, and find the threshold with the best F1.

    `evidence` has a row for each answered sentence, whose first column is the intercept's.
    """
    from sklearn.linear_model import LogisticRegression

    model = LogisticRegression(fit_intercept=False, solver="newton-cholesky", tol=1e-8).fit(evidence, right)
    weights = np.ravel(model.coef_)
    ordered = np.sort(special.expit(evidence @ weights))[::-1]
    # Expected F1 is smooth in the threshold; the F1 that happened to be observed is not.
    expected_f1 = 2 * np.cumsum(ordered) / (np.arange(1, len(ordered) + 1) + sentences)
    return weights.tolist(), float(expected_f1.max() / 2)
