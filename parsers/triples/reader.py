"""Read triples, and sentences that are as simple, with a trained triple model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..grammar import Grammar, Limits, Parser
from ..interface import Argument, Document, Parse, Prior, Reading, Readings, Span
from ..text import Tokens
from ..text.lexicon import Tag
from .formalism import Statement, Triples, only
from .morphology import analyse
from .priors import TriplePrior
from .ranking import Ranker
from .scoring import Pairing, Triple, triple_tree
from .terms import Predicate, term_value
from .words import time_of

_CHUNK = 500  # triples that are scored together
_LONGEST_SENTENCE = 16  # tokens; anything longer is prose
_WILDCARD_STEPS = 200_000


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
        triple = clause.pairings[0].triple
        statements, stated = self.statements(triple, prior)
        stated *= analyse(triple[1]).asserted and not sentence.endswith("?")
        tree, time = triple_tree(triple), analyse(triple[1]).time
        parses = [
            Parse(self._triples.describe(only(form)), stated * own, tree, time)
            for form, own in statements
            if stated
        ]
        return sorted(
            [Parse("states nothing", 1 - stated, tree), *parses], key=lambda parse: -parse.probability
        )[:k]

    def statements(self, triple: Triple, prior: Prior) -> tuple[list[tuple[Statement, float]], float]:
        """Return the k best statements with their posteriors, in order, and the chance that one is stated."""
        if not (pairings := self._ranker.pairings(triple)):
            return [], 0.0
        ranked = self._ranker.rank([pairings], prior)
        posteriors, statements = ranked.posteriors(self._weights)[0], []
        for column in np.argsort(-posteriors, kind="stable")[: np.count_nonzero(posteriors)]:
            predicate, (_, first, second) = (
                self._ranker.predicates[ranked.predicate[0, column]],
                pairings[ranked.pairing[0, column]],
            )
            statements.append(
                (Statement(predicate, first, second, time_of(triple[1])), float(posteriors[column]))
            )
        return statements, float(ranked.stated[0, posteriors.argmax()])

    def _search(self, words: list[str], prior: Prior, k: int) -> list[Parse]:
        if len(words) > _LONGEST_SENTENCE:
            return []
        if prior not in self._parsers:
            self._parsers[prior] = Parser(self._grammar, TriplePrior(self._triples, prior))
        found = self._parsers[prior].parse(words, k, Limits(steps=_WILDCARD_STEPS))
        return [
            Parse(
                self._triples.describe(one.forms),
                probability,
                one.derivation.tree,
                one.forms.time.only or None,
            )
            for one, probability in zip(found.best, found.probabilities, strict=True)
        ]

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
