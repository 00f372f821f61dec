"""What RDF triples mean: RDFS, OWL and SKOS become names, categories and axioms; the rest are facts."""

from collections import defaultdict
from itertools import combinations

from pyoxigraph import Literal

from ..iris import KBREAD, OWL, RDF, RDFS, SKOS
from ..values import Value, clean_text
from .literals import datatype_of, typed_value
from .nell_ontology import state_human_format
from .options import LoadOptions
from .statements import ALIAS, LABEL, OTHER_LANGUAGE, PREFERRED, Axiom, StatementWriter

_NAME_RANKS = {
    SKOS + "prefLabel": PREFERRED,
    RDFS + "label": LABEL,
    "http://xmlns.com/foaf/0.1/name": LABEL,
    "http://schema.org/name": LABEL,
    "https://schema.org/name": LABEL,
    SKOS + "altLabel": ALIAS,
    SKOS + "hiddenLabel": ALIAS,
    "http://schema.org/alternateName": ALIAS,
    "https://schema.org/alternateName": ALIAS,
    "http://www.geneontology.org/formats/oboInOwl#hasExactSynonym": ALIAS,
}
_DECLARATIONS: dict[str, Axiom] = {
    OWL + "Class": "category",
    RDFS + "Class": "category",
    RDF + "Property": "relation",
    OWL + "ObjectProperty": "relation",
    OWL + "TransitiveProperty": "relation",
    OWL + "DatatypeProperty": "attribute",
    OWL + "SymmetricProperty": "symmetric",
    OWL + "FunctionalProperty": "functional",
    OWL + "InverseFunctionalProperty": "inverse_functional",
    OWL + "IrreflexiveProperty": "irreflexive",
    OWL + "AsymmetricProperty": "irreflexive",
    OWL + "Ontology": "metadata",
    OWL + "AnnotationProperty": "metadata",
    RDFS + "Datatype": "metadata",
}
_LINKS: dict[str, Axiom] = {
    RDFS + "subClassOf": "parent",
    RDFS + "subPropertyOf": "parent",
    RDFS + "domain": "domain",
    RDFS + "range": "range",
    OWL + "inverseOf": "inverse",
    OWL + "disjointWith": "excludes",
    OWL + "propertyDisjointWith": "excludes",
}
_LIST_PARTS = {RDF + "first", RDF + "rest", OWL + "members", OWL + "unionOf"}
_STATEMENT_PARTS = {
    RDF + "subject",
    RDF + "predicate",
    RDF + "object",
    KBREAD + "confidence",
    KBREAD + "source",
}
_BUILT_IN = (RDF, RDFS, OWL, KBREAD)
_NOTES = (*_BUILT_IN, "http://www.w3.org/ns/prov#wasDerivedFrom")
_NELL_SETTINGS = {
    f"concept:{name}"
    for name in ("populate", "visible", "instancetype", "domainwithinrange", "rangewithindomain")
}
_TYPE = RDF + "type"
# An export gives a fact's confidence and source on an rdf:Statement.
_APPLY_NOTES = """
    UPDATE stated_facts
    SET confidence = if(noted.confidence BETWEEN 0 AND 1, noted.confidence, 1), source = noted.source
    FROM (
        SELECT min(value) FILTER (part = 'subject') AS subject,
               min(value) FILTER (part = 'predicate') AS relation,
               min(value) FILTER (part = 'object') AS object,
               min(value) FILTER (part = 'source') AS source,
               max(try_cast(value AS DOUBLE)) FILTER (part = 'confidence') AS confidence
        FROM notes GROUP BY node) AS noted
    WHERE file = $file AND stated_facts.subject = noted.subject AND stated_facts.relation = noted.relation
        AND stated_facts.object = noted.object
"""


def value_of(literal: Literal) -> Value:
    return typed_value(literal.value, datatype_of(literal.datatype.value))


class Interpreter:
    """Takes the triples of one file. An object is an id or a literal; a blank node's id starts with "_:"."""

    def __init__(self, out: StatementWriter, options: LoadOptions) -> None:
        self._out = out
        self._options = options
        self._lists: dict[str, dict[str, str]] = defaultdict(dict)
        self._anonymous_roles: list[tuple[str, Axiom, str]] = []
        self._disjoint_sets: list[str] = []

    def state(self, subject: str, predicate: str, object_: str | Literal) -> bool:
        """Store what a triple means, and say whether it was of use."""
        if predicate in _STATEMENT_PARTS:
            text = object_ if isinstance(object_, str) else value_of(object_).text
            self._out.note(subject, predicate.rpartition("#")[2], text)
            return True
        if subject.startswith(KBREAD):  # the evidence in an export
            return False
        if not isinstance(object_, str):
            return self._state_literal(subject, predicate, object_)
        if predicate == _TYPE:
            return self._state_type(subject, object_)
        if axiom := _LINKS.get(predicate):
            return self._state_link(subject, axiom, object_, of_relations=predicate.endswith("PropertyOf"))
        if predicate in _LIST_PARTS:
            self._lists[subject][predicate] = object_
            return True
        if predicate.startswith(_NOTES) or not self._options.keeps(predicate):
            return False
        self._out.fact(subject, predicate, object_, "entity")
        return True

    def finish(self) -> None:
        """Store what is spread over several triples."""
        self._out.flush()
        self._out.db.execute(_APPLY_NOTES, {"file": self._out.file})
        for relation, role, node in self._anonymous_roles:
            for category in self._members(node, OWL + "unionOf"):
                self._out.axiom(relation, role, category)
        for node in self._disjoint_sets:
            for first, second in combinations(self._members(node, OWL + "members"), 2):
                self._out.axiom(first, "excludes", second)

    def _state_literal(self, subject: str, predicate: str, literal: Literal) -> bool:
        text, in_language = clean_text(literal.value), self._options.in_language(literal.language)
        if not text or (self._options.language and not in_language):
            return False
        if (rank := _NAME_RANKS.get(predicate)) is not None:
            self._out.name(subject, text, rank if in_language else rank + OTHER_LANGUAGE)
            return True
        if predicate == "concept:humanformat":
            return state_human_format(self._out, subject, text)
        if predicate.startswith(_NOTES) or predicate in _NELL_SETTINGS or not self._options.keeps(predicate):
            return False
        self._out.fact(subject, predicate, *value_of(literal))
        return True

    def _state_type(self, subject: str, type_: str) -> bool:
        if type_ in (OWL + "AllDisjointClasses", OWL + "AllDisjointProperties"):
            self._disjoint_sets.append(subject)
        elif axiom := _DECLARATIONS.get(type_):
            if subject.startswith("_:"):
                return False
            self._out.axiom(subject, axiom)
            if axiom not in ("category", "relation", "metadata"):
                self._out.axiom(subject, "relation")
        elif type_.startswith((*_BUILT_IN, "_:")):
            return False
        else:
            self._out.category(subject, type_)
        return True

    def _state_link(self, subject: str, axiom: Axiom, other: str, *, of_relations: bool) -> bool:
        if subject.startswith("_:"):
            return False
        if axiom == "range" and (datatype := datatype_of(other)):
            self._out.axiom(subject, "datatype", datatype)
        elif axiom in ("domain", "range") and other.startswith("_:"):
            self._anonymous_roles.append((subject, axiom, other))
        elif other.startswith((*_BUILT_IN, "_:")):
            return False
        else:
            self._out.axiom(subject, axiom, other)
            if of_relations:
                self._out.axiom(subject, "relation")
        return True

    def _members(self, node: str, link: str) -> list[str]:
        cells: dict[str, str] = {}
        cell = self._lists[node].get(link)
        while cell and cell not in cells and RDF + "first" in self._lists[cell]:
            cells[cell] = self._lists[cell][RDF + "first"]
            cell = self._lists[cell].get(RDF + "rest")
        return [member for member in cells.values() if not member.startswith("_:")]
