import pytest
from kbread.kb.errors import KbreadError
from kbread.kb.store.snapshots import read_ontology

PREFIXES = """@prefix : <http://x.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""
ONTOLOGY = """
: a owl:Ontology ; :author "Someone" .
:Place a owl:Class ; :seeAlso :Page . :City rdfs:subClassOf :Place . :Village rdfs:subClassOf :Place .
[] a owl:AllDisjointClasses ; owl:members (:Person :Place) .
:bornIn a owl:FunctionalProperty ; rdfs:label "born in" ; rdfs:domain :Person ;
    rdfs:range [ owl:unionOf (:City :Village) ] .
:birthplaceOf owl:inverseOf :bornIn .
:married a owl:SymmetricProperty .
:born rdfs:range xsd:date .
"""
FACTS = """
:marie :bornIn :Warsaw ; :born "1867-11-07" ; :height "01.550"^^xsd:decimal ; :married :pierre ;
    rdfs:label "Marie Curie", "Maria Skłodowska-Curie"@pl ; skos:altLabel "Madame Curie"@en .
:Warsaw a :City, :Place ; :birthplaceOf :marie, :FryderykChopin .
:pierre :married :marie .
"""
DERIVED = ("categories", "category_ancestors", "relations", "relation_forms", "names", "entity_categories")
XML = """<?xml version="1.0" encoding="{encoding}"?>{doctype}
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="http://x.org/">
  <rdf:Description rdf:about="http://x.org/a"><x:motto>{text}</x:motto></rdf:Description>
</rdf:RDF>"""
TRIPLE = "<http://x.org/a> <http://x.org/p> <http://x.org/b> .\n"


def test_an_ontology_and_its_facts(knowledge):
    knowledge.load(PREFIXES + ONTOLOGY + FACTS)
    assert knowledge.beliefs("subject, relation, object, datatype") == {
        ("marie", "bornIn", "Warsaw", "entity"),
        ("FryderykChopin", "bornIn", "Warsaw", "entity"),
        ("marie", "born", "1867-11-07", "date"),
        ("marie", "height", "1.55", "number"),
        ("marie", "married", "pierre", "entity"),
    }
    assert knowledge.short("SELECT id, label, domain, range, inverse FROM relations WHERE is_functional") == {
        ("bornIn", "born in", "Person", "Place", "birthplaceOf")
    }
    assert knowledge.short("FROM category_exclusions") == {("Person", "Place"), ("Place", "Person")}
    assert knowledge.short("SELECT entity, category, stated FROM entity_categories") == {
        ("Warsaw", "City", True),
        ("marie", "Person", False),
        ("FryderykChopin", "Person", False),
    }
    assert knowledge.rows("SELECT name FROM entities") == {
        ("Marie Curie",),
        ("Fryderyk Chopin",),
        ("Warsaw",),
        ("pierre",),
    }
    assert knowledge.rows("SELECT key FROM names WHERE entity LIKE '%marie'") == {
        ("marie curie",),
        ("madame curie",),
        ("maria skłodowska curie",),
    }


def test_the_order_of_files_does_not_matter(knowledge, other_knowledge):
    knowledge.state(PREFIXES + ONTOLOGY)
    knowledge.load(PREFIXES + FACTS)
    other_knowledge.load(PREFIXES + FACTS)
    other_knowledge.load(PREFIXES + ONTOLOGY)
    assert knowledge.beliefs() == other_knowledge.beliefs()
    for table in DERIVED:
        assert knowledge.short(f"FROM {table}") == other_knowledge.short(f"FROM {table}")


def test_a_relation_is_stored_in_the_direction_that_has_facts(knowledge):
    knowledge.load(PREFIXES + ONTOLOGY + ":Warsaw :birthplaceOf :marie .")
    assert knowledge.beliefs() == {("Warsaw", "birthplaceOf", "marie")}
    assert knowledge.short("SELECT id, domain, range FROM relations WHERE is_inverse_functional") == {
        ("birthplaceOf", "Place", "Person")
    }


def test_a_guessed_category_gives_way_to_a_better_one_that_excludes_it(knowledge):
    knowledge.load(PREFIXES + ONTOLOGY + ":a :bornIn :b . :c :bornIn :b . :b :bornIn :d .")
    assert knowledge.short("SELECT category FROM entity_categories WHERE entity LIKE '%/b'") == {("Place",)}


def test_a_language_can_be_chosen(knowledge):
    knowledge.state(PREFIXES + FACTS, language="pl")
    assert knowledge.last_stated("name", "stated_names") == {("Marie Curie",), ("Maria Skłodowska-Curie",)}


def test_anonymous_nodes_get_the_same_ids_every_time(knowledge, other_knowledge):
    for each in (knowledge, other_knowledge):
        each.state(PREFIXES + ":a :address [ :town :b ] .")
    assert len(knowledge.last_stated()) == 2
    assert knowledge.last_stated() == other_knowledge.last_stated()


@pytest.mark.parametrize(
    ("content", "format", "line"),
    [
        (f"# notes\n{TRIPLE}<http://x.org/a> broken\n\n{TRIPLE}", "ntriples", 3),
        (PREFIXES + ":a :p :b .\n:a unknown:p :b .\n:c :p :d .\n", "turtle", 5),
    ],
)
def test_a_bad_line_is_set_aside_or_stops_a_strict_load(knowledge, content, format, line):
    loaded = knowledge.state(content)
    assert (loaded.format, loaded.rows.loaded) == (format, 2)
    assert knowledge.rows("SELECT line FROM ingest_rejects") == {(line,)}
    with pytest.raises(KbreadError) as refusal:
        knowledge.state(content, strict=True)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    "content",
    [
        TRIPLE + TRIPLE[:30],
        PREFIXES + ":a :p :b . :a :p",
        XML.format(encoding="utf-8", doctype="", text="")[:-20],
    ],
)
def test_a_file_cut_short_is_refused(knowledge, content):
    with pytest.raises(KbreadError, match="truncated"):
        knowledge.state(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_rdfxml_in_any_encoding(knowledge, encoding):
    knowledge.state(XML.format(encoding=encoding, doctype="", text="égalité").encode(encoding))
    assert knowledge.last_stated("object") == {("égalité",)}


def test_xml_entities_may_shorten_but_not_fetch(knowledge):
    doctype = '<!DOCTYPE rdf:RDF [<!ENTITY word "onward">]>'
    knowledge.state(XML.format(encoding="utf-8", doctype=doctype, text="&word;"))
    assert knowledge.last_stated("object") == {("onward",)}
    doctype = f'<!DOCTYPE rdf:RDF [<!ENTITY word SYSTEM "{knowledge.write("other", "text").as_uri()}">]>'
    with pytest.raises(KbreadError, match="another file"):
        knowledge.state(XML.format(encoding="utf-8", doctype=doctype, text="&word;"))


def test_imports_are_not_followed(knowledge):
    other = knowledge.write("other.nt", TRIPLE)
    knowledge.state(PREFIXES + f": a owl:Ontology ; owl:imports <{other.as_uri()}> .")
    assert not knowledge.last_stated()


def test_the_words_of_a_table_meet_the_terms_of_an_ontology(knowledge):
    knowledge.state(
        "subject,relation,object,subject type\n"
        "madame curie,Born In,Paris,\nLodz,birthplace of,Fryderyk Chopin,city\nTwin,born,1900,\n"
    )
    knowledge.load(PREFIXES + ONTOLOGY + FACTS + ':one rdfs:label "Twin" . :two rdfs:label "Twin" .')
    assert knowledge.beliefs() >= {
        ("marie", "bornIn", "Paris"),
        ("FryderykChopin", "bornIn", "Lodz"),
        ("Twin", "born", "1900"),
    }
    assert ("Lodz", "City") in knowledge.short("SELECT entity, category FROM entity_categories")


def test_a_country_goes_by_its_name_and_not_by_its_adjective(knowledge):
    knowledge.load(PREFIXES + ':jp rdfs:label "Japan", "Japanese" . :ada rdfs:label "Ada", "Ada Quill" .')
    assert knowledge.rows("SELECT name FROM entities") == {("Japan",), ("Ada Quill",)}


def test_a_comment_describes_a_relation_and_nothing_else(knowledge):
    text = """:mentored a owl:ObjectProperty ; rdfs:comment "Taught and advised"@en, "Lehrte"@de .
              :ada :mentored :bob ; rdfs:comment "A mathematician" ."""
    assert knowledge.load(PREFIXES + text).rows.filtered == 2
    assert [relation.description for relation in read_ontology(knowledge.db).relations] == [
        "Taught and advised"
    ]
