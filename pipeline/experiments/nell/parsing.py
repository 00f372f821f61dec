"""Train the triple grammar on labelled sentences, and answer with its exact k best statements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from ....parsers.grammar import DerivationSampler, GrammarParser, Limits, ScoredDerivation, SemanticPrior
from ....parsers.interface import Prior, PriorName
from ....parsers.triples.formalism import Statement, Statements, Triples, only
from ....parsers.triples.model import BUNDLED_GRAMMAR, bind_grammar
from ....parsers.triples.priors import TriplePrior
from ....parsers.triples.ranking import Scored
from ....parsers.triples.sightings import Verdicts
from ....parsers.triples.supervision import Labelled, listed_verbs
from ....parsers.triples.terms import Terms
from ....parsers.triples.training import as_example, fit
from ....parsers.triples.words import time_of
from .sentences import Sentence, Split

PRIORS: tuple[PriorName, ...] = ("uniform", "type", "kb")

_SWEEPS = 5
_K = 10_000  # statements, as in the paper
_MOST_SETS = 10  # those further down hardly change the posterior, and take most of the time
_TIE = 1e-9
_WITHIN = 14.0  # of the best, in log probability; k statements this far down weigh under 1%


class Prediction(NamedTuple):
    """A system's most probable output: all the statements that share the best score."""

    sentence: Sentence
    description: str
    confidence: float
    statements: int  # more than one is ambiguous
    holds_gold: bool


def ranked_answers(
    terms: Terms, split: Split, seed: int, priors: Sequence[PriorName] = PRIORS
) -> dict[str, list[Prediction]]:
    """kbread as `read` uses it: the reading that it would choose, with the confidence that it would give."""
    triples, listed = Triples(terms), listed_verbs(terms.snapshot.ontology)
    affirmed = {triple: [form.predicate for form in gold] for triple, gold in split.train}
    grammar, verdicts = bind_grammar(BUNDLED_GRAMMAR, triples, {}), Verdicts({}, listed, affirmed, {})
    model = fit(grammar, terms, _labelled(split.train, seed), list(affirmed), verdicts, seed)
    ranker = model.reader_of(triples).ranker

    def answer(sentence: Sentence, best: list[Scored]) -> Prediction:
        if not best:
            return Prediction(sentence, "", 0.0, 0, False)
        predicate, first, second, confidence = best[0]
        form = Statement(predicate, first, second, time_of(sentence.triple[1]))
        return Prediction(sentence, triples.describe(only(form)), confidence, 1, form in sentence.gold)

    tested = [sentence.triple for sentence in split.test]
    return {name: list(map(answer, split.test, ranker.rank(tested, Prior(name), 1))) for name in priors}


@dataclass(frozen=True)
class Setting:
    """The grammar and its exact parser alone, with parts put back as the paper has them."""

    store_names: bool = True
    morphology: bool = True
    rank_sets: bool = False  # whether an ambiguous answer needs its confidence, which is slow to find

    @property
    def grammar(self) -> str:
        text = BUNDLED_GRAMMAR
        if not self.store_names:
            text = text.replace("N from names", "N given arg1 words 1")
        if not self.morphology:
            text = text.replace("V from verbs", "V given predicate time arg1_type arg2_type words 1")
        return text

    def __call__(self, terms: Terms, split: Split, seed: int) -> dict[str, list[Prediction]]:
        trained = TrainedGrammar(terms, split.train, self, seed)
        return {prior: [trained.answer(sentence, prior) for sentence in split.test] for prior in PRIORS}


class _Priors(SemanticPrior):
    """Lets one parser serve all the priors, so that it scores each phrase only once."""

    def __init__(self, triples: Triples) -> None:
        self.chosen: PriorName = "uniform"
        self._priors = {name: TriplePrior(triples, Prior(name)) for name in PRIORS}

    def split(self, forms: Statements) -> Iterator[tuple[float, Statements]]:
        return self._priors[self.chosen].split(forms)


class TrainedGrammar:
    def __init__(self, terms: Terms, sentences: Sequence[Sentence], setting: Setting, seed: int) -> None:
        self.triples, self._setting = Triples(terms), setting
        grammar = bind_grammar(setting.grammar, self.triples, {})
        for symbol in "NV":
            grammar.distributions[symbol].longest = 1  # each part of a triple comes as one word
        examples = [as_example(grammar, one) for one in _labelled(sentences, seed)]
        sampler = DerivationSampler(grammar, examples, seed=seed)
        for _ in range(_SWEEPS):
            sampler.sweep()
        self._priors = _Priors(self.triples)
        self._parser = GrammarParser(grammar, self._priors)

    def best_sets(
        self, sentence: Sentence, prior: PriorName, sets: int, within: float = math.inf
    ) -> list[ScoredDerivation]:
        self._priors.chosen = prior
        return self._parser.parse(sentence.triple, sets, Limits(within=within)).best

    def answer(self, sentence: Sentence, prior: PriorName) -> Prediction:
        best = self.summarise(sentence, self.best_sets(sentence, prior, 2, _TIE), _K)
        if best.statements != 1 and not self._setting.rank_sets:
            return best._replace(confidence=0.0)
        return self.summarise(sentence, self.best_sets(sentence, prior, _MOST_SETS, _WITHIN), _K)

    def summarise(self, sentence: Sentence, best: Sequence[ScoredDerivation], k: int) -> Prediction:
        """The posterior is over the k best statements, a set counting for all its members."""
        if not best:
            return Prediction(sentence, "", 0.0, 0, False)
        top: list[Statements] = [
            one.forms for one in best if one.log_probability > best[0].log_probability - _TIE
        ]
        # Under the knowledge-base prior a belief can be listed twice, but never at the same score.
        statements, total, room = sum(map(self.triples.size, top)), 0.0, k
        for one in best:
            members = min(room, self.triples.size(one.forms))
            total, room = (
                total + members * math.exp(one.log_probability - best[0].log_probability),
                room - members,
            )
        holds_gold = any(self.triples.contains(forms, form) for forms in top for form in sentence.gold)
        prediction = _either(list(map(self.triples.describe, top)))
        return Prediction(sentence, prediction, min(statements, k) / max(total, 1.0), statements, holds_gold)


def _labelled(sentences: Sequence[Sentence], seed: int) -> list[Labelled]:
    """A sentence that can refer to several beliefs trains on one of them."""
    random = Random(seed)
    return [Labelled(triple, random.choice(gold)) for triple, gold in sentences]


def _either(descriptions: list[str]) -> str:
    return " or ".join(descriptions[:3]) + (" or ..." if len(descriptions) > 3 else "")
