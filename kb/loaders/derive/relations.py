"""The relations: the direction in which each is stored, and what holds of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from duckdb import DuckDBPyConnection

from ..batches import insert
from ..literals import VALUE_SHARE
from ..statements import Axiom
from .relation_labels import distinct_labels, spaced_labels
from .vocabulary import Vocabulary

_SOUNDS_INVERSE = re.compile(r"(^|[/#:_ ])inverse|[_ ]inv(erse)?$", re.IGNORECASE)
_MIRRORED: dict[Axiom, Axiom] = {
    "domain": "range",
    "range": "domain",
    "functional": "inverse_functional",
    "inverse_functional": "functional",
}


def derive_relations(db: DuckDBPyConnection, vocabulary: Vocabulary) -> None:
    readings = derive_value_readings(db, vocabulary)
    families = _families(vocabulary, readings)
    labels = vocabulary.labels(vocabulary.relations)
    labels |= spaced_labels(labels, (text for _, text in vocabulary.pairs("phrase")), vocabulary.categories)
    labels |= distinct_labels({family.id: labels[family.id] for family in families})
    insert(db, "relations", [family.row(labels[family.id]) for family in families])
    forms = [
        (id_, labels[id_], family.id, flipped) for family in families for id_, flipped in family.forms.items()
    ]
    insert(db, "relation_forms", forms)
    db.execute("""
        CREATE OR REPLACE TEMP VIEW relation_links AS
            SELECT DISTINCT axiom, a.relation, b.relation AS other FROM live_axioms
            JOIN relation_forms AS a ON a.id = term JOIN relation_forms AS b ON b.id = value
            WHERE a.flipped = b.flipped AND a.relation <> b.relation;
        INSERT INTO relation_parents SELECT relation, other FROM relation_links WHERE axiom = 'parent';
        INSERT INTO relation_exclusions
            SELECT relation, other FROM relation_links WHERE axiom = 'excludes'
            UNION SELECT other, relation FROM relation_links WHERE axiom = 'excludes';
    """)


def derive_value_readings(db: DuckDBPyConnection, vocabulary: Vocabulary) -> dict[str, str | None]:
    readings = {relation: _value_reading(vocabulary, relation) for relation in vocabulary.relations}
    db.execute(
        "CREATE OR REPLACE TEMP TABLE value_readings (relation VARCHAR, datatype VARCHAR, declared BOOLEAN)"
    )
    declared = vocabulary.terms("datatype")
    insert(db, "value_readings", [(id_, kind, id_ in declared) for id_, kind in readings.items() if kind])
    return readings


def decided_by_facts(vocabulary: Vocabulary, forms: list[str]) -> tuple:
    """Return all that the facts of a relation's forms decide about it."""
    readings = {id_: _value_reading(vocabulary, id_) for id_ in forms}
    counts = [_datatypes(vocabulary, readings, id_) for id_ in forms]
    return readings, [(bool(one), one.total() > one["entity"]) for one in counts], _commonest(counts)


def _commonest(datatypes: Iterable[Counter[str]]) -> str | None:
    counts = sum(datatypes, Counter())
    return min(counts, key=lambda kind: (-counts[kind], kind), default=None)


def _value_reading(vocabulary: Vocabulary, relation: str) -> str | None:
    """Return the datatype of a relation's untyped objects, or None if they are entities."""
    declared, links = vocabulary.values(relation, "datatype"), vocabulary.says(relation, "range")
    if bool(declared) != links:
        return min(declared, default=None)
    usage = vocabulary.usage.get(relation, Counter())
    untyped = sum(count for kind, count in usage.items() if kind.startswith("like "))
    dates, numbers = usage["like date"], usage["like number"]
    if untyped and usage["like year"] + dates + numbers >= VALUE_SHARE * untyped:
        return "date" if dates >= numbers and usage["date"] >= usage["number"] else "number"
    return "string" if vocabulary.says(relation, "attribute") else None


class _Family:
    """Relations that state the same facts, each in the stored direction or flipped."""

    def __init__(self, vocabulary: Vocabulary, readings: dict[str, str | None], id_: str) -> None:
        self.vocabulary = vocabulary
        self.readings = readings
        self.id = id_
        self.forms = {id_: False}
        self.symmetric = False

    def row(self, label: str) -> tuple:
        datatype = self._datatype()
        symmetric = datatype == "entity" and (self.symmetric or self._says("symmetric"))
        functional, inverse_functional = self._says("functional"), self._says("inverse_functional")
        if symmetric:
            functional = inverse_functional = functional or inverse_functional
        return (
            self.id,
            label,
            self._category("domain"),
            self._category("range") if datatype == "entity" else None,
            datatype,
            next((id_ for id_, flipped in self.forms.items() if flipped), None),
            symmetric,
            functional,
            inverse_functional,
            self._says("irreflexive"),
            self._phrases(),
        )

    def _says(self, axiom: Axiom) -> bool:
        return any(self._values(id_, axiom) for id_ in self.forms)

    def _values(self, id_: str, axiom: Axiom) -> set[str]:
        """Return what one form says, turned to the stored direction."""
        return self.vocabulary.values(id_, _MIRRORED.get(axiom, axiom) if self.forms[id_] else axiom)

    def _category(self, role: Axiom) -> str | None:
        """A relation that says nothing of a role has that of the nearest relation above it."""
        lineage = list(self.forms.items())
        for id_, flipped in lineage:
            if stated := self.vocabulary.values(id_, _MIRRORED[role] if flipped else role):
                return self.vocabulary.common_category(stated)
            parents = [(parent, flipped) for parent in sorted(self.vocabulary.values(id_, "parent"))]
            lineage += [parent for parent in parents if parent not in lineage]
        return None

    def _datatype(self) -> str:
        # schema.org lets many a relation take either a thing or text. Then its facts decide.
        if self.vocabulary.says(self.id, "datatype") and not self.vocabulary.says(self.id, "range"):
            return self.readings[self.id] or "string"
        commonest = _commonest(_datatypes(self.vocabulary, self.readings, id_) for id_ in self.forms)
        return commonest or self.readings[self.id] or "entity"

    def _phrases(self) -> list[str]:
        swapped = {"{subject}": "{object}", "{object}": "{subject}"}
        return [
            re.sub("{subject}|{object}", lambda slot: swapped[slot[0]], phrase) if flipped else phrase
            for id_, flipped in self.forms.items()
            for phrase in sorted(self.vocabulary.values(id_, "phrase"))
        ]


def _datatypes(vocabulary: Vocabulary, readings: dict[str, str | None], relation: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    for kind, count in vocabulary.usage.get(relation, {}).items():
        counts[(readings[relation] or "entity") if kind.startswith("like ") else kind] += count
    return counts


def _families(vocabulary: Vocabulary, readings: dict[str, str | None]) -> list[_Family]:
    links: dict[str, list[tuple[str, bool]]] = defaultdict(list)
    turns: dict[Axiom, bool] = {"inverse": True, "equivalent": False, "fills": False, "fills_inverse": True}
    for axiom, flips in turns.items():
        for first, second in vocabulary.pairs(axiom):
            if first in vocabulary.relations:
                links[first].append((second, flips))
                links[second].append((first, flips))
    targets = {target for _, target in vocabulary.pairs("fills") + vocabulary.pairs("fills_inverse")}
    valued = {id_ for id_ in readings if set(_datatypes(vocabulary, readings, id_)) - {"entity"}}

    def preference(id_: str) -> tuple:
        # Whether a direction has facts matters, but not how many, so more data seldom turns a relation round.
        return (
            id_ not in targets,
            id_ not in valued,
            id_ not in vocabulary.usage,
            bool(_SOUNDS_INVERSE.search(id_)) or vocabulary.says(id_, "reverse"),
            not vocabulary.says(id_, "phrase"),
            not vocabulary.says(id_, "functional"),
            vocabulary.says(id_, "inverse"),  # an inverse is defined from the relation that came first
            id_,
        )

    families, placed = [], set()
    for head in sorted(vocabulary.relations, key=preference):
        if head in placed:
            continue
        placed.add(head)
        family, frontier = _Family(vocabulary, readings, head), [head]
        for member in frontier:
            for other, flips in links[member]:
                flipped = family.forms[member] != flips
                if other in family.forms:
                    family.symmetric |= family.forms[other] != flipped
                elif other not in placed and not (flipped and other in valued):  # a value cannot be a subject
                    placed.add(other)
                    family.forms[other] = flipped
                    frontier.append(other)
        families.append(family)
    return sorted(families, key=lambda family: family.id)
