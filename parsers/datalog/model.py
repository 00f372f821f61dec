"""The Datalog parser: the grammar times the prior, then the reranker."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ...kb.errors import KbreadError
from ..grammar import (
    DerivationSampler,
    Example,
    Forest,
    Generator,
    Grammar,
    GrammarParser,
    Limits,
    ScoredDerivation,
)
from ..grammar.distributions import VOCABULARY
from ..pairs import CandidateForm, Interpretation, is_number
from ..pairs.reranker import Ranking, Reranker
from .features import features
from .formalism import formalism
from .forms import NAME, Conjunct, Form, from_query, to_query, walk
from .names import ConstantNames, stem
from .ordering import NOTHING, Alignment, Pair
from .prior import Chains, FormPrior
from .terms import Term, canonical, write
from .types import TypeChecker

CANDIDATES = 60
LIMITS = Limits(within=13.0, beam=10, width=10.0, steps=300_000, seconds=20.0)
FOLDS = 10


def english() -> str:
    return Path(__file__).with_name("english.grammar").read_text(encoding="utf-8")


class Signature(NamedTuple):
    """The symbols and words of a domain."""

    labels: list[Conjunct]
    names: list[str]
    vocabulary: dict[str, int]

    @classmethod
    def of(cls, pairs: Sequence[Pair], types: TypeChecker) -> "Signature":
        labels = sorted({conjunct.label for _, form in pairs for conjunct in walk(form)})
        names = sorted({label.predicate for label in labels if label.kind == NAME}.union(types.constants()))
        vocabulary = Counter(word for words, _ in pairs for word in words)
        return cls([label for label in labels if label.kind != NAME], names, dict(vocabulary.most_common()))


class DatalogParser:
    def __init__(
        self, signature: Signature, types: TypeChecker, text: str, file: str | PathLike[str] | None = None
    ) -> None:
        """An untrained parser with this grammar; see `train` and `from_json`."""
        self.types, self._names = types, ConstantNames()
        self.grammar = Grammar(text, formalism(signature.labels, self._names), file=file)
        self._know(signature)
        self.reranker = Reranker()
        self.underivable: list[int] = []  # positions of the training pairs that the grammar cannot explain
        self.timeouts = 0  # searches that ran out of steps or time

    def _know(self, signature: Signature) -> None:
        """Take these names and words to be the familiar ones, and start the prior afresh."""
        closed = (phrase for symbol in self.grammar.symbols.values() for phrase in symbol.phrases)
        self.signature, self._vocabulary = signature, {*signature.vocabulary, *closed}
        self._names.know(signature.names, self._vocabulary)
        self._by_stem = {stem(word): word for word in reversed(signature.vocabulary)}
        self.chains = Chains.empty(signature.labels, signature.names, self.types)
        self._parser: GrammarParser | None = None

    @classmethod
    def train(
        cls,
        pairs: Sequence[tuple[Sequence[str], Term]],
        *,
        lexicon: Sequence[Example] = (),
        types: TypeChecker | None = None,
        grammar: str | None = None,
        grammar_file: str | PathLike[str] | None = None,
        sweeps: int = 10,
        rerank: bool = True,
        seed: int = 0,
    ) -> "DatalogParser":
        """Each query must be one that `from_query` accepts."""
        given = [([word.lower() for word in words], from_query(query)) for words, query in pairs]
        types = types or TypeChecker()
        signature = Signature.of([*given, *((entry.words, entry.form) for entry in lexicon)], types)
        self = cls(signature, types, grammar or english(), grammar_file)
        symbols = self.grammar.symbols
        if missing := sorted({str(entry.symbol) for entry in lexicon} - set(symbols)):
            cause = f"the lexicon needs a symbol {missing[0]} in the grammar"
            raise KbreadError(cause, file=grammar_file, cure="Declare it, or leave out the lexicon.")
        alignment = Alignment(given, symbols["FUNCTION_WORD"].phrases if "FUNCTION_WORD" in symbols else ())

        def example(words: Sequence[str], form: Form) -> Example:
            ordered = alignment.ordered(words, form)
            return Example(
                words, ordered if ordered == form or Forest(self.grammar, words, ordered) else form
            )

        examples = [example(words, form) for words, form in given]
        silent = {
            c.symbol for s in symbols.values() for rule in s.rules for c in rule.children if not c.function
        }

        def guide(symbol: str, phrase: str, form: Form) -> float:
            if "words" not in symbols[symbol].options:
                return 1.0
            source = NOTHING if symbol in silent else form[0]
            return math.prod(alignment.probability(word, source) * VOCABULARY for word in phrase.split(" "))

        sampler = DerivationSampler(self.grammar, [*examples, *lexicon], seed=seed, guide=guide)
        for _ in range(sweeps):
            sampler.sweep()
        self.underivable = [number for number in sampler.underivable if number < len(pairs)]
        if rerank and len(pairs) >= FOLDS:
            self.reranker = self._train_reranker(
                sampler, examples, lexicon, [query for _, query in pairs], seed
            )
        self._learn_prior(examples, lexicon, sampler.random)
        return self

    def _learn_prior(self, examples: Sequence[Example], lexicon: Sequence[Example], random: Random) -> None:
        self._know(Signature.of([(one.words, one.form) for one in (*examples, *lexicon)], self.types))
        self.chains.learn([example.form for example in examples], random)

    def _train_reranker(
        self,
        sampler: DerivationSampler,
        examples: Sequence[Example],
        lexicon: Sequence[Example],
        queries: Sequence[Term],
        seed: int,
    ) -> Reranker:
        """The model all but recalls its own examples, so each is parsed without its fold's."""
        rankings, correct = [], []
        for fold in range(FOLDS):
            held_out = range(fold, len(examples), FOLDS)
            self._learn_prior(
                [one for n, one in enumerate(examples) if n % FOLDS != fold], lexicon, sampler.random
            )
            with sampler.without(held_out):
                for number in held_out:
                    found, ranking = self._candidates(examples[number].words, CANDIDATES)
                    rankings.append(ranking)
                    correct.append([key == canonical(queries[number]) for key in found])
        return Reranker.train(rankings, correct, seed)

    def parse(self, words: Sequence[str], k: int = 1) -> list[Interpretation]:
        found, ranking = self._candidates(words, max(k, CANDIDATES))
        analyses = list(found.values())
        return [
            Interpretation(
                write(to_query(analyses[position].forms)),
                confidence,
                place == 0 and confidence >= self.reranker.threshold,
                analyses[position].derivation.tree,
            )
            for place, (position, confidence) in enumerate(self.reranker.rank(ranking)[:k])
        ]

    def generator(self, query: Term) -> Generator:
        """Raises ValueError for a query that is no tree, or has a predicate that training never met."""
        form = from_query(query)
        used = {conjunct.predicate for conjunct in walk(form) if conjunct.kind != NAME}
        if unknown := used - {label.predicate for label in self.signature.labels}:
            raise ValueError(f"training met no predicate {min(unknown)}")
        return Generator(self.grammar, form)

    def _candidates(self, words: Sequence[str], k: int) -> tuple[dict[str, ScoredDerivation], Ranking]:
        """The best analysis of each form, by its canonical text."""
        self._parser = self._parser or GrammarParser(self.grammar, FormPrior(self.chains, self.types))
        known = [self._familiar(word.lower()) for word in words]
        analyses, finished = self._parser.parse(known, k, LIMITS)
        if not finished:
            self.timeouts += 1
        found: dict[str, ScoredDerivation] = {}
        totals: dict[str, float] = {}
        for analysis in analyses:
            found.setdefault(key := canonical(to_query(analysis.forms)), analysis)
            totals[key] = np.logaddexp(totals.get(key, -math.inf), analysis.log_probability)
        classes = {word: self._word_class(word) for word in known}
        candidates = [
            CandidateForm(
                float(totals[key]), features(self.grammar, self.types, one.forms, one.derivation, classes)
            )
            for key, one in found.items()
        ]
        # Clues to whether any form is right, each shifted so that it is near 0 for a usual sentence.
        fit_per_word = float(max(totals.values(), default=0.0)) / max(len(words), 1) + 3
        length = math.log1p(len(words)) - 2
        return found, Ranking(candidates, [fit_per_word, length])

    def _word_class(self, word: str) -> str:
        """What sort of word this is, for features that hold of words that the reranker has not seen."""
        if self._names.spells(word):
            return "name"
        if is_number(word) or word not in self._vocabulary:
            return "number" if is_number(word) else "unknown"
        uses = {
            name: sum(node.counts.get(word, 0) for path, node in hdp.restaurants() if not node.children)
            for name, hdp in self.grammar.hdps.items()
            if "within" in self.grammar.symbols[name].options
        }
        commonest = max(uses, key=uses.__getitem__, default="")
        return commonest if 2 * sum(uses.values()) > self.signature.vocabulary.get(word, 0) else "idle"

    def _familiar(self, word: str) -> str:
        """Read an unseen inflection as one that has been seen."""
        if word in self._vocabulary or self._names.spells(word):
            return word
        return self._by_stem.get(stem(word), word)

    def to_json(self) -> dict[str, Any]:
        return {
            "signature": self.signature._asdict(),
            "types": self.types.declarations,
            "grammar": self.grammar.to_json(),
            "prior": [hdp.to_json() for hdp in self.chains],
            "reranker": asdict(self.reranker),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "DatalogParser":
        labels = [Conjunct(*label[:3]) for label in saved["signature"]["labels"]]
        self = cls(
            Signature(**saved["signature"] | {"labels": labels}),
            TypeChecker(saved["types"]),
            saved["grammar"]["text"],
        )
        self.grammar.restore(saved["grammar"])
        for hdp, state in zip(self.chains, saved["prior"], strict=True):
            hdp.restore(state)
        self.reranker = Reranker(**saved["reranker"])
        return self
