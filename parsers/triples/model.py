"""The trained triple model, and its file."""

import json
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ...kb.snapshot import Snapshot
from ..grammar import Grammar
from .formalism import Triples
from .ranking import Ranker, Tallies
from .reader import TripleReader
from .scoring import ForestScorer, TableScorer
from .terms import Predicate, Terms
from .words import Names, Verbs

BUNDLED_GRAMMAR = Path(__file__).with_name("svo.grammar").read_text(encoding="utf-8")
_BUNDLED_RULES = "S -> N:arg1 VP:identity VP -> V:identity N:arg2 N from names V from verbs"


def bind_grammar(
    text: str, triples: Triples, wordings: dict[str, list[str]], file: str | None = None
) -> Grammar:
    return Grammar(
        text, triples.formalism({"names": Names(triples), "verbs": Verbs(triples, wordings)}), file=file
    )


def make_ranker(grammar: Grammar, terms: Terms, tallies: Tallies) -> Ranker:
    rules = " ".join(word for line in grammar.text.splitlines() for word in line.partition("#")[0].split())
    scorer = (
        partial(TableScorer, grammar, terms=terms)
        if rules == _BUNDLED_RULES
        else partial(ForestScorer, grammar)
    )
    return Ranker(terms, tallies, scorer)


@dataclass(frozen=True, eq=False)
class TripleModel:
    grammar: dict[str, Any]  # as saved, since a grammar is bound to a snapshot
    tallies: Tallies
    weights: list[float]
    wordings: dict[str, list[str]]  # the commonest verb phrases of each predicate
    stated: dict[str, int]  # the training triples of each predicate

    @property
    def examples(self) -> dict[str, int]:
        return dict(sum((Counter({Predicate.of(p).relation: n}) for p, n in self.stated.items()), Counter()))

    def bound_grammar(self, triples: Triples) -> Grammar:
        grammar = bind_grammar(self.grammar["text"], triples, self.wordings)
        for name, hdp in grammar.hdps.items():
            hdp.restore(self.grammar["hdps"][name])
        return grammar

    def reader(self, snapshot: Snapshot) -> TripleReader:
        return self.reader_of(Triples(Terms(snapshot)))

    def reader_of(self, triples: Triples) -> TripleReader:
        grammar = self.bound_grammar(triples)
        return TripleReader(grammar, triples, make_ranker(grammar, triples.terms, self.tallies), self.weights)

    def save(self, folder: Path) -> None:
        tallies = {name: list(counts.items()) for name, counts in vars(self.tallies).items()}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "triples.json").write_text(json.dumps(vars(self) | {"tallies": tallies}), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "TripleModel":
        saved = json.loads((folder / "triples.json").read_text(encoding="utf-8"))
        tallies: dict[str, Any] = {
            name: Counter({key if isinstance(key, str) else tuple(key): count for key, count in items})
            for name, items in saved["tallies"].items()
        }
        return cls(**saved | {"tallies": Tallies(**tallies)})
