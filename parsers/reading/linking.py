"""Turn mentions into arguments: stored entities, new entities or values. Here the prior has its say."""

from itertools import product
from typing import NamedTuple

from ...kb.ontology import Relation
from ..interface import Argument, Prior
from ..mentions.batch import Batch
from ..mentions.finder import Mentions
from ..mentions.knowledge import Knowledge
from ..text.literals import readings_of
from .relations import LearnedRelation

_MOST_BEARERS = 8


class Linked(NamedTuple):
    subject: Argument
    object: Argument
    bonus: float  # what the prior adds for being believed or inferred, over being type-correct


class Linker:
    def __init__(self, batch: Batch, mentions: Mentions, knowledge: Knowledge, prior: Prior) -> None:
        self._tokens, self._mentions, self._knowledge, self._prior = batch.tokens, mentions, knowledge, prior
        self._snapshot = knowledge.snapshot

    def link(self, learned: LearnedRelation, subject: int, object_: int) -> Linked:
        snapshot, prior = self._snapshot, self._prior
        number = snapshot.ontology.relation_numbers.get(learned.id)
        relation = Relation(learned.id, learned.id) if number is None else snapshot.ontology.relations[number]
        value = self._value(object_, learned)
        subjects = self._bearers(subject, relation.domain)
        objects = [] if value else self._bearers(object_, relation.range)
        chosen, best = (subjects[:1], objects[:1]), 0.0
        for one, other in product(subjects, objects):
            believed = number in snapshot.relations_between(one, other)
            inferred = 0.0 if number is None else snapshot.inferred_between(one, other).get(number, 0.0)
            bonus = prior.bonus(True, believed, inferred) - prior.bonus(True, False)
            if bonus > best:
                chosen, best = ([one], [other]), bonus
        return Linked(self._entity(subject, *chosen[0]), value or self._entity(object_, *chosen[1]), best)

    def _bearers(self, mention: int, category: int | None) -> list[int]:
        """Return the stored entities that a mention may mean, the likeliest first."""
        key = int(self._mentions.key[mention])
        if key < 0:
            return []
        fitting = self._knowledge.fitting(key, None if self._prior.name == "uniform" else category)
        if fitting or category is None:
            return fitting[:_MOST_BEARERS]
        # A stored type is often just too vague. Only a clash makes the mention a namesake.
        ontology, long_name = self._snapshot.ontology, " " in self._snapshot.name_keys[key].as_py()
        return [
            entity
            for entity in self._knowledge.fitting(key, None)[:_MOST_BEARERS]
            if all(
                own in ontology.ancestors[category] or (long_name and not ontology.exclusive(own, category))
                for own in self._snapshot.categories.get(entity)
            )
        ]

    def _entity(self, mention: int, entity: int | None = None) -> Argument:
        if entity is None:
            return Argument(
                *self._offsets(mention), " ".join(self._words(self._mentions.full[mention]).split())
            )
        return Argument(
            *self._offsets(mention),
            self._snapshot.entity_name(entity),
            "entity",
            self._snapshot.entity_id(entity),
        )

    def _value(self, mention: int, relation: LearnedRelation) -> Argument | None:
        spans = self._mentions.spans
        literal = spans.values.get((spans.first[mention], spans.end[mention]))
        for value in readings_of(literal) if literal else ():
            if value.datatype in relation.datatypes:
                return Argument(*self._offsets(mention), value.text, value.datatype)
        if next((kind for kind in relation.datatypes if kind in ("entity", "string")), None) == "string":
            return Argument(*self._offsets(mention), self._words(mention), "string")
        return None

    def _words(self, mention: int) -> str:
        return self._tokens.phrase(self._mentions.spans.first[mention], self._mentions.spans.end[mention])

    def _offsets(self, mention: int) -> tuple[int, int]:
        tokens, first = self._tokens, self._mentions.spans.first[mention]
        origin = tokens.start[tokens.sentence_firsts[tokens.sentence[first]]]
        return int(tokens.start[first] - origin), int(
            tokens.end[self._mentions.spans.end[mention] - 1] - origin
        )
