"""Read triples, and sentences that are as simple, with a trained triple model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..grammar import Grammar, Limits, Parser
from ..interface import Argument, Document, Parse, Prior, Reading, Readings, Span, Tree
from ..text import Tokens
from ..text.lexicon import Tag
from .formalism import Choice, Statement, Statements, Triples
from .morphology import analyse
from .priors import TriplePrior
from .ranking import Ranker
from .scoring import Pairing, Triple
from .terms import NOTHING, Predicate, term_value
from .words import time_of

_CHUNK = 500  # triples that are scored together
_LONGEST_SENTENCE = 16  # tokens; anything longer is prose
_WILDCARD_STEPS = 200_000
_NAMED_EXCEPTIONS = 3


class _Clause(NamedTuple):
    document: str
    sentence: str
    sentence_start: int
    spans: tuple[Span, Span]
    pairings: list[Pairing]


class TripleReader:
    def __init__(self, grammar: Grammar, triples: Triples, ranker: Ranker, weights: Sequence[float]) -> None:
        self._grammar, self._triples, self._ranker, self._weights = (
            grammar,
            triples,
            ranker,
            np.array(weights),
        )
        self._parsers: dict[Prior, Parser] = {}

    def read(self, documents: Sequence[Document], prior: Prior, min_confidence: float) -> Readings:
        """A triple has one statement at most: its best reading."""
        readings, clauses = Readings(), []
        for clause, triple in self._clauses(documents):
            readings.funnel["sentences"] += 1
            if not clause.pairings:
                readings.funnel[
                    "skipped: a noun is not a stored name"
                    if triple
                    else "skipped: not two stored names around a verb"
                ] += 1
            elif not analyse(clause.pairings[0].triple[1]).asserted or clause.sentence.endswith("?"):
                readings.funnel["skipped: not asserted"] += 1
            else:
                clauses.append(clause)
        readings.funnel.update(
            mentions=2 * (len(clauses) + readings.funnel["skipped: not asserted"]), parses=len(clauses)
        )
        for first in range(0, len(clauses), _CHUNK):
            chunk = clauses[first : first + _CHUNK]
            ranked = self._ranker.rank([clause.pairings for clause in chunk], prior)
            rows, best = np.arange(len(chunk)), ranked.posteriors(self._weights).argmax(axis=1)
            columns = (ranked.pairing, ranked.predicate, ranked.stated)
            for clause, pairing, predicate, stated in zip(
                chunk, *(c[rows, best].tolist() for c in columns), strict=True
            ):
                if stated >= min_confidence:
                    readings.facts += self._reading(
                        clause, ranked.pairings[pairing], self._ranker.predicates[predicate], stated
                    )
        return readings

    def parse(self, sentence: str, prior: Prior, k: int) -> list[Parse]:
        """Rank the statements about stored entities as `read` does. Without any, search the wildcards."""
        clause = next((clause for clause, _ in self._clauses([Document("", sentence)])), None)
        if clause is None or not clause.pairings:
            return self._search(sentence.rstrip(".!? ").split(), prior, k)
        ranked = self._ranker.rank([clause.pairings], prior)
        posteriors, triple = ranked.posteriors(self._weights)[0], clause.pairings[0].triple
        stated = float(ranked.stated[0, posteriors.argmax()]) * (
            analyse(triple[1]).asserted and not sentence.endswith("?")
        )
        tree = Tree("S", (Tree("N", triple[:1]), Tree("VP", (Tree("V", triple[1:2]), Tree("N", triple[2:])))))
        parses = [Parse("states nothing", 1 - stated, tree)]
        for column in np.flatnonzero(posteriors * stated):
            _, first, second = ranked.pairings[ranked.pairing[0, column]]
            form = Statement(
                self._ranker.predicates[ranked.predicate[0, column]], first, second, time_of(triple[1])
            )
            text = self.describe(Statements(*(Choice(frozenset([part]), False) for part in form)))
            parses.append(Parse(text, stated * float(posteriors[column]), tree, analyse(triple[1]).time))
        return sorted(parses, key=lambda parse: -parse.probability)[:k]

    def _search(self, words: list[str], prior: Prior, k: int) -> list[Parse]:
        if len(words) > _LONGEST_SENTENCE:
            return []
        if prior not in self._parsers:
            self._parsers[prior] = Parser(self._grammar, TriplePrior(self._triples, prior))
        found = self._parsers[prior].parse(words, k, Limits(steps=_WILDCARD_STEPS))
        return [
            Parse(self.describe(one.forms), probability, one.derivation.tree, one.forms.time.only or None)
            for one, probability in zip(found.best, found.probabilities, strict=True)
        ]

    def describe(self, forms: Statements) -> str:
        if forms.predicate.only == NOTHING:
            return "states nothing"
        relation, reverse = Predicate.of(forms.predicate.only or ">any relation")
        return f"{relation}({', '.join(map(self._describe_term, forms[1:3][:: -1 if reverse else 1]))})"

    def _describe_term(self, choice: Choice) -> str:
        terms = self._triples.terms
        listed = [
            value.text if (value := term_value(term)) else term
            for term in sorted(choice.values)
            if choice.kinds is None or terms.kind(term) in choice.kinds
        ]
        named = ", ".join(listed[:_NAMED_EXCEPTIONS]) + ", ..." * (len(listed) > _NAMED_EXCEPTIONS)
        if not choice.all_but:
            return named
        types = sorted({terms.types[kind] for kind in choice.kinds or ()})
        return f"any {' or '.join(types) if 0 < len(types) <= 2 and all(types) else 'entity'}" + (
            f" but {named}" if listed else ""
        )

    def _clauses(self, documents: Sequence[Document]) -> Iterator[tuple[_Clause, Triple | None]]:
        for document in documents:
            if triple := document.triple:
                spans = (0, len(triple[0])), (len(document.text) - len(triple[2]), len(document.text))
                yield _Clause(document.id, document.text, 0, spans, self._ranker.pairings(triple)), triple
        prose = [document for document in documents if not document.triple]
        tokens = Tokens.of([document.text for document in prose])
        for first, end, number in zip(
            tokens.sentence_firsts.tolist(),
            tokens.sentence_ends.tolist(),
            tokens.sentence_documents.tolist(),
            strict=True,
        ):
            origin, last = int(tokens.start[first]), end - int(tokens.tag[end - 1] == Tag.STOP)
            clause = _Clause(
                prose[number].id,
                tokens.phrase(first, end),
                origin - int(tokens.document_starts[number]),
                ((0, 0), (0, 0)),
                [],
            )
            # The longest names at the two ends of the sentence are its nouns.
            cuts = (
                [(i, j) for i in range(first + 1, last) for j in range(i + 1, last)]
                if last - first <= _LONGEST_SENTENCE
                else []
            )
            for i, j in sorted(cuts, key=lambda cut: cut[1] - cut[0]):
                parts = tokens.phrase(first, i), tokens.phrase(i, j), tokens.phrase(j, last)
                if (tokens.tag[i:j] > Tag.POSSESSIVE).any() and (pairings := self._ranker.pairings(parts)):
                    spans = (
                        (0, len(parts[0])),
                        (int(tokens.start[j]) - origin, int(tokens.end[last - 1]) - origin),
                    )
                    clause = clause._replace(spans=spans, pairings=pairings)
                    break
            yield clause, None

    def _reading(self, clause: _Clause, pairing: Pairing, predicate: str, confidence: float) -> list[Reading]:
        relation, reverse = Predicate.of(predicate)
        arguments = [
            Argument(*span, value.text, value.datatype)
            if (value := term_value(term))
            else Argument(*span, self._triples.terms.name(term), "entity", term)
            for span, term in zip(clause.spans, pairing[1:], strict=True)
        ]
        subject, object_ = arguments[::-1] if reverse else arguments
        reading = Reading(
            *clause[:3], relation, subject, object_, round(confidence, 6), analyse(pairing.triple[1]).time
        )
        return [reading] if subject.entity else []
