"""Withhold beliefs from training, to see whether reading finds them again."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...kb.dates import year_of
from ...kb.snapshot import Snapshot
from ...parsers.interface import Reading, TrainingSet
from ...parsers.text.hashing import text_hash
from .measures import Outcome
from .training_set import term_id

HELD_OUT_SHARE = 0.2

Fact = tuple[str, str, str]  # ids of subject, relation and object; a value's text for its id


def choose_held_out(training_set: TrainingSet, snapshot: Snapshot, share: float, seed: int) -> set[Fact]:
    """Choose matched beliefs by their pair of arguments, so that no sister relation gives one away."""
    facts = {fact_of(snapshot, match.subject, match.relation, match.object) for match in training_set.matches}
    return {fact for fact in facts if _is_chosen(fact, share, seed)}


def _is_chosen(fact: Fact, share: float, seed: int) -> bool:
    return text_hash(f"{seed} {sorted(fact[::2])}") % 2**32 < share * 2**32


def without(training_set: TrainingSet, snapshot: Snapshot, facts: set[Fact]) -> tuple[TrainingSet, Snapshot]:
    """Remove beliefs. Their entities and sentences stay."""
    held = {
        (match.subject, match.relation, match.object)
        for match in training_set.matches
        if fact_of(snapshot, match.subject, match.relation, match.object) in facts
    }
    kept = np.ones(len(snapshot.beliefs), bool)
    suspects = np.flatnonzero(np.isin(snapshot.beliefs[:, 0], [subject for subject, _, _ in held]))
    kept[suspects] = [tuple(row) not in held for row in snapshot.beliefs[suspects].tolist()]
    matches = [
        match for match in training_set.matches if (match.subject, match.relation, match.object) not in held
    ]
    return replace(training_set, matches=matches), replace(
        snapshot, beliefs=snapshot.beliefs[kept], confidences=snapshot.confidences[kept]
    )


def fact_of(snapshot: Snapshot, subject: int, relation: int, object_: int) -> Fact:
    return snapshot.entity_id(subject), snapshot.ontology.relations[relation].id, term_id(snapshot, object_)


def judge(
    readings: Iterable[Reading], training_set: TrainingSet, snapshot: Snapshot, seed: int
) -> list[Outcome]:
    """Judge the facts read between stored arguments, in the pairs that this seed holds out.

    `training_set` and `snapshot` are the whole ones.
    """
    matched = {
        fact_of(snapshot, match.subject, match.relation, match.object) for match in training_set.matches
    }
    symmetric = {relation.id for relation in snapshot.ontology.relations if relation.symmetric}
    # Dates are compared by their year, since the text and the store may differ in precision.
    dates = {
        (subject, relation, year_of(object_)): (subject, relation, object_)
        for subject, relation, object_ in sorted(matched)
    }
    best: dict[Fact, float] = {}
    for reading in readings:
        subject, object_ = (
            reading.subject.entity,
            reading.object.entity if reading.object.datatype == "entity" else reading.object.name,
        )
        if subject is None or object_ is None:
            continue
        fact = (subject, reading.relation, object_)
        if reading.object.datatype == "date":
            fact = dates.get((subject, reading.relation, year_of(object_)), fact)
        elif reading.relation in symmetric and fact not in matched:
            turned = (object_, reading.relation, subject)
            fact = turned if turned in matched else min(fact, turned)
        if _is_chosen(fact, HELD_OUT_SHARE, seed):
            best[fact] = max(best.get(fact, 0), reading.confidence)
    return [Outcome(fact[1], confidence, fact in matched) for fact, confidence in best.items()]
