"""The terms of RDFS, OWL, SKOS, schema.org and the OBO ontologies that are more than a relation."""

from ...iris import KBREAD, OWL, PROV, RDF, RDFS, SCHEMA_ORG, SKOS
from ..statements import ALIAS, LABEL, PREFERRED, Axiom

TYPE = RDF + "type"
SUBCLASS = RDFS + "subClassOf"
_OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
_OBO = "http://purl.obolibrary.org/obo/"
_NCIT = "http://ncicb.nci.nih.gov/xml/owl/EVS/Thesaurus.owl#"


def _of_schema_org(name: str) -> list[str]:
    return [namespace + name for namespace in SCHEMA_ORG]


NAME_RANKS = {
    SKOS + "prefLabel": PREFERRED,
    **dict.fromkeys([RDFS + "label", "http://xmlns.com/foaf/0.1/name", *_of_schema_org("name")], LABEL),
    **dict.fromkeys(
        [
            SKOS + "altLabel",
            SKOS + "hiddenLabel",
            *_of_schema_org("alternateName"),
            *(_OBO_IN_OWL + name for name in ("hasExactSynonym", "hasRelatedSynonym", "hasSynonym")),
            _OBO + "IAO_0000111",  # editor preferred term
            _OBO + "IAO_0000118",  # alternative term
            _NCIT + "P90",  # synonym
            "http://www.ebi.ac.uk/efo/alternative_term",
            "http://purl.org/sig/ont/fma/synonym",
        ],
        ALIAS,
    ),
}
OTHER_THINGS_NAMES = {_OBO_IN_OWL + "hasBroadSynonym", _OBO_IN_OWL + "hasNarrowSynonym"}
DECLARATIONS: dict[str, Axiom] = {
    OWL + "Class": "category",
    RDFS + "Class": "category",
    RDF + "Property": "relation",
    OWL + "ObjectProperty": "relation",
    OWL + "TransitiveProperty": "relation",
    OWL + "ReflexiveProperty": "relation",
    OWL + "DatatypeProperty": "attribute",
    OWL + "SymmetricProperty": "symmetric",
    OWL + "FunctionalProperty": "functional",
    OWL + "InverseFunctionalProperty": "inverse_functional",
    OWL + "IrreflexiveProperty": "irreflexive",
    OWL + "AsymmetricProperty": "irreflexive",
    OWL + "Ontology": "metadata",
    OWL + "AnnotationProperty": "metadata",
    RDFS + "Datatype": "metadata",
    OWL + "DeprecatedClass": "deprecated",
}
LINKS: dict[str, Axiom] = {
    SUBCLASS: "parent",
    RDFS + "subPropertyOf": "parent",
    OWL + "disjointWith": "excludes",
    OWL + "propertyDisjointWith": "excludes",
    RDFS + "domain": "domain",
    RDFS + "range": "range",
    OWL + "inverseOf": "inverse",
    **dict.fromkeys(_of_schema_org("domainIncludes"), "domain"),
    **dict.fromkeys(_of_schema_org("rangeIncludes"), "range"),
    **dict.fromkeys(_of_schema_org("inverseOf"), "inverse"),
}
ANY_THING = {OWL + "Thing", OWL + "NamedIndividual", RDFS + "Resource"}
DATATYPE_CLASSES = set(_of_schema_org("DataType"))

# These describe an ontology, or its rules and shapes.
BUILT_IN = (RDF, RDFS, OWL, KBREAD, "http://www.w3.org/2003/11/swrl#", "http://www.w3.org/ns/shacl#")
NOTES = (
    _OBO_IN_OWL,
    PROV + "wasDerivedFrom",
    *(RDFS + name for name in ("comment", "seeAlso", "isDefinedBy")),
    *(OWL + name for name in ("version", "priorVersion", "imports", "annotated")),
)
DESCRIPTIONS = (RDFS + "comment", SKOS + "definition")
NELL_SETTINGS = {
    f"concept:{name}"
    for name in ("populate", "visible", "instancetype", "domainwithinrange", "rangewithindomain")
}
