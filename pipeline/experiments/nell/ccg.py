"""The weakly supervised CCG parser, as the comparator of the triple grammar."""

from dataclasses import replace

import numpy as np

from ....kb.snapshot import Snapshot
from ....parsers.ccg.weak.training import Trainer
from ....parsers.interface import Document, Match, Prior, Reading, TrainingSet
from ....parsers.triples.formalism import Statement, Triples, only
from ....parsers.triples.terms import Predicate, Terms
from .parsing import Prediction
from .sentences import Sentence, Split


def ccg_answers(terms: Terms, split: Split, seed: int) -> dict[str, list[Prediction]]:
    """It learns from the training sentences' statements alone, and reads with types but without beliefs."""
    matches = [
        _match(terms, n, sentence, form) for n, sentence in enumerate(split.train) for form in sentence.gold
    ]
    training_set = TrainingSet(list(map(_document, split.train)), matches)
    snapshot = _believing(terms.snapshot, matches)
    reader = Trainer(training_set, snapshot, seed, None).train("parse-dep").reader(snapshot)
    readings = reader.read(list(map(_document, split.test)), Prior("type"), 0).facts
    best = {fact.document: fact for fact in sorted(readings, key=lambda fact: fact.confidence)}
    return {"type": [_answer(terms, sentence, best.get(sentence.text)) for sentence in split.test]}


def _document(sentence: Sentence) -> Document:
    subject, verb, object_ = sentence.triple
    return Document(sentence.text, sentence.text, triple=(subject, verb, object_))


def _match(terms: Terms, document: int, sentence: Sentence, form: Statement) -> Match:
    relation, reverse = Predicate.of(form.predicate)
    size, order = len(sentence.text), -1 if reverse else 1
    subject, object_ = [terms.number(form.arg1), terms.number(form.arg2)][::order]
    spans = [(0, len(sentence.triple[0])), (size - len(sentence.triple[2]), size)][::order]
    return Match(document, terms.snapshot.ontology.relation_numbers[relation], subject, object_, *spans)


def _believing(snapshot: Snapshot, matches: list[Match]) -> Snapshot:
    rows = np.unique([(match.subject, match.object, match.relation) for match in matches], axis=0).astype(
        np.int32
    )
    return replace(snapshot, beliefs=rows[:, [0, 2, 1]], confidences=np.ones(len(rows), np.float32))


def _answer(terms: Terms, sentence: Sentence, reading: Reading | None) -> Prediction:
    if not reading or not reading.subject.entity or not reading.object.entity:
        return Prediction(sentence, "", 0.0, 0, False)
    ontology, reverse = terms.snapshot.ontology, reading.subject.start > reading.object.start
    symmetric = ontology.relations[ontology.relation_numbers[reading.relation]].symmetric
    first, second = [reading.subject.entity, reading.object.entity][:: -1 if reverse else 1]
    form = Statement(
        str(Predicate(reading.relation, reverse and not symmetric)), first, second, reading.time or "present"
    )
    return Prediction(
        sentence, Triples(terms).describe(only(form)), reading.confidence, 1, form in sentence.gold
    )
