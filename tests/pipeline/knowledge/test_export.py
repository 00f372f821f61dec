import csv
import json

import pyoxigraph
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from kbread.kb.errors import KbreadError
from kbread.kb.export import FORMATS
from kbread.kb.iris import from_iri, to_iri
from kbread.kb.spreadsheets import guard, unguard
from kbread.kb.store import Store
from kbread.kb.store.promotion import promote
from kbread.kb.store.snapshots import load_snapshot
from kbread.pipeline.knowledge.export import export
from kbread.pipeline.knowledge.ingest import ingest
from kbread.pipeline.knowledge.why import why

pytestmark = pytest.mark.usefixtures("database_kept_open")

AWKWARD = [
    ("=1+1", "@says", '"Hi", he said;\n\nthen\tleft \\', "string"),
    ("'=quoted", "-minus", "+plus", "entity"),
    ("concept:city:oslo", "http://x.org/twin#of", "_:b1", "entity"),
    ("<Zoë> {x}", "type", "1984", "entity"),
    ("Rome", "code", "007", "string"),
    ("Rome", "founded", "1871-07", "date"),
    ("Rome", "coldest", "-3.5", "number"),
    ("Rome", "districts", "1500", "number"),
    ("Ann", "lives in", "Rome", "entity"),
]
SENTENCE = "Bo Lind lives in Rome."


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    rows = [dict(zip(("subject", "relation", "object", "datatype"), row, strict=True)) for row in AWKWARD]
    lines = (
        json.dumps(row | {"confidence": 1 / number, "source": "=me"}) for number, row in enumerate(rows, 1)
    )
    (folder / "facts.jsonl").write_text("\n".join(lines))
    ingest(folder / "facts.jsonl", store=folder / "store")
    with Store(folder / "store").writing() as db:
        db.execute(
            """INSERT INTO document_readings BY NAME
                   SELECT 'note' AS id, 1 AS fingerprint, '' AS source, '' AS file, '' AS model, 2 AS run;
               INSERT INTO readings BY NAME
                   SELECT 'note' AS document, ? AS sentence, 0 AS sentence_start, 'lives in' AS relation,
                   'Bo Lind' AS subject_name, 0 AS subject_start, 7 AS subject_end, 'Rome' AS object,
                   'Rome' AS object_name, 17 AS object_start, 21 AS object_end, 'entity' AS datatype,
                   0.9 AS confidence, 2 AS run""",
            [SENTENCE],
        )
        promote(db)
    return folder / "store"


def beliefs(store):
    with Store(store).reading() as db:
        query = "SELECT subject, relation, object, datatype, confidence, source FROM beliefs"
        return {(*belief, source == "=me") for *belief, source in db.execute(query).fetchall()}


@pytest.mark.parametrize("format", FORMATS)
def test_ingesting_an_export_gives_the_same_beliefs(store, tmp_path, format):
    assert export(tmp_path / f"out.{format}", store=store) == len(AWKWARD) + 1
    ingest(tmp_path / f"out.{format}", store=tmp_path / "copy", strict=True)
    assert beliefs(tmp_path / "copy") == beliefs(store)
    assert load_snapshot(Store(tmp_path / "copy")).entities_named("bo lind")


def test_a_learned_belief_comes_with_its_evidence(kbread, store, tmp_path):
    assert kbread("export", "--out", tmp_path / "out.jsonl", "--store", store, "--learned").code == 0
    [belief] = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    expected = {"document": "note", "sentence": SENTENCE, "subject_text": "Bo Lind", "object_start": 17}
    assert belief.items() >= expected.items()


def test_a_snapshot_holds_learned_beliefs_only_if_asked(store):
    imported, grown = (load_snapshot(Store(store), learned=learned) for learned in (False, True))
    assert not imported.entities_named("bo lind")
    assert len(grown.beliefs_about(*grown.entities_named("bo lind"))) == 1


@pytest.mark.parametrize("format", ["ttl", "nt"])
def test_rdf_gives_evidence_in_prov(store, tmp_path, format):
    export(out := tmp_path / f"out.{format}", store=store)
    graph = rdflib.Graph().parse(out)
    assert len(graph) == len(set(pyoxigraph.parse(path=out)))
    query = "SELECT ?text { [] rdf:subject/rdfs:label 'Bo Lind' ; prov:wasDerivedFrom/prov:value ?text }"
    assert [str(text) for (text,) in graph.query(query)] == [SENTENCE]


def test_no_csv_cell_is_a_formula(store, tmp_path):
    export(tmp_path / "out.csv", store=store)
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        assert {cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))} == {
            "-3.5"
        }


def test_an_unknown_format_is_refused(store, tmp_path):
    with pytest.raises(KbreadError, match=r"\.parquet"):
        export(tmp_path / "out.docx", store=store)


@given(st.text("'=-+@ 1a:/%<é") | st.text())
def test_guards_and_iris_can_be_undone(text):
    assert unguard(guard(text)) == text
    assert from_iri(pyoxigraph.NamedNode(to_iri(text)).value) == text


TYPED = """@prefix : <http://x.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Painter rdfs:subClassOf :Person .
:ann a :Person, :Painter, :Poet, owl:NamedIndividual ; :alive true ; :height 2.0, 2 ;
    :woke "2020-01-02T07:30:00Z"^^xsd:dateTime .
"""


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_keeps_every_stated_type_and_unit(tmp_path, format):
    (tmp_path / "kb.ttl").write_text(TYPED)
    (tmp_path / "prices.csv").write_text("subject,relation,object,unit\ntea,costs,5,EUR\ntea,costs,5,USD\n")
    ingest([tmp_path / "kb.ttl", tmp_path / "prices.csv"], store=tmp_path / "store")
    export(out := tmp_path / f"out.{format}", store=tmp_path / "store")
    ingest(out, store=tmp_path / "copy", strict=True)
    with Store(tmp_path / "copy").reading() as db:
        assert db.execute("SELECT count(*) FROM documented.types WHERE stated").fetchall() == [(4,)]
        assert db.execute("SELECT unit FROM beliefs WHERE unit NOTNULL ORDER BY 1").fetchall() == [
            ("EUR",),
            ("USD",),
        ]
    assert [one.object_name for one in why("tea", store=tmp_path / "copy")] == ["5 EUR", "5 USD"]
    if format in ("ttl", "nt"):
        stated, exported = pyoxigraph.Store(), pyoxigraph.Store()
        stated.load(TYPED, pyoxigraph.RdfFormat.TURTLE)
        exported.load(path=out)
        assert set(stated.quads_for_pattern(pyoxigraph.NamedNode("http://x.org/ann"), None, None)) < set(
            exported
        )
