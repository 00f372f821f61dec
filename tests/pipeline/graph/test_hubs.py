"""No step pairs all the edges of a node. If one did, these graphs would not fit their memory."""

import importlib
import tracemalloc
from contextlib import contextmanager

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.promotion import promote

pytestmark = pytest.mark.usefixtures("database_kept_open")

DEGREE = 5_000
FREEBASE = "http://rdf.freebase.com/ns/"


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setenv("KBREAD_MEMORY_LIMIT", "150MB")
    monkeypatch.setattr("kbread.kb.store.locks._SETTINGS", {"max_temp_directory_size": "1MB", "threads": 1})


@contextmanager
def within(megabytes):
    """Watch what Python and NumPy hold. Libraries are imported first, since that is slow while it watches."""
    for module in ("sklearn.linear_model", "kbread.kb.resolution.resolver", "kbread.kb.inference.candidates"):
        importlib.import_module(module)
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * 2**20
    finally:
        tracemalloc.stop()


def test_loading_freebase(tmp_path):
    triples = [("m.hub", "type.object.name", '"Hub"@en')]
    for n in range(DEGREE):
        triples += [("m.hub", "a.team.roster", f"m.c{n}"), (f"m.c{n}", "a.spell.team", "m.hub")]
        triples += [(f"m.c{n}", "a.spell.number", f'"{n}"')]
        # A hub with no name would pass for a mediator.
        triples += [(f"m.p{n}", "a.person.club", "m.nameless"), ("m.nameless", "a.club.member", f"m.p{n}")]
        triples += [(f"m.p{n}", "type.object.name", f'"Person {n}"@en')]
    lines = ("\t".join(term if term[0] == '"' else f"<{FREEBASE}{term}>" for term in one) for one in triples)
    (tmp_path / "dump.nt").write_text("\t.\n".join(lines) + "\t.\n")
    assert pipeline.ingest(tmp_path / "dump.nt", store=tmp_path / "store").counts["beliefs"] == 3 * DEGREE


def test_loading_a_hub_of_identities_and_namesakes(world):
    world.ingest(
        "".join(f':n{n} owl:sameAs :hub ; :owns :c{n} . :c{n} rdfs:label "Acme" .' for n in range(DEGREE))
    )
    (file := world.folder / "words.csv").write_text(
        "subject,relation,object\n"
        + "".join(f"Acme{'!' * (n % 70)}{'?' * (n // 70)},owns,x\n" for n in range(DEGREE))
    )
    assert pipeline.ingest(file, store=world.store).counts["entities"] == 2 * DEGREE + 2


def test_promotion_and_why(world):
    world.ingest(
        ':hub a :Company ; rdfs:label "Hub" . :met rdfs:range <http://www.w3.org/2001/XMLSchema#date> .'
    )
    with Store(world.store).writing() as db:
        db.execute(
            """INSERT INTO document_readings VALUES ('d', 1, NULL, '', '', 'm', 9, 'd', 1, NULL);
               INSERT INTO readings
               SELECT 'd', n || relation, 0, 'http://example.org/' || relation, 'http://example.org/hub',
                      'Hub', 0, 1, NULL,
                      if(relation = 'met', (DATE '1900-01-01' + 9 * n::INTEGER)::TEXT, relation || n), 2, 3,
                      if(relation = 'met', 'date', 'entity'), 0.9, NULL, 9, NULL, NULL
               FROM range($1) AS r(n), unnest(['met', 'owns', 'basedIn']) AS u(relation);""",
            [DEGREE],
        )
        db.execute(
            "INSERT INTO resolutions SELECT 'new:owns' || range, 'new:owns0', 1, NULL, [], 9 "
            "FROM range(1, ?)",
            [DEGREE // 2],
        )
        promote(db)
    assert pipeline.status(store=world.store)["learned_beliefs"] == DEGREE + (DEGREE // 2 + 1) + 1
    assert len(world.why("Hub", "met")) == DEGREE


def test_resolve_and_infer(world):
    """The hub shares each of its facts with another company, and all who work for it live in its city."""
    lines = [
        ':hub a :Company ; rdfs:label "Hub" ; :basedIn :city . :twin a :Company ; rdfs:label "Hub Ltd" .'
    ]
    lines += [
        f":hub :owns _:c{n} . [] :owns _:c{n} . [] :worksFor :hub ; :livesIn :city ."
        for n in range(DEGREE // 2)
    ]
    world.ingest("\n".join([*lines, ":new :worksFor :hub ."]))
    with within(megabytes=60):
        assert "Hub Ltd" in [pair.entity_name for pair in world.resolve().proposed]
        assert pipeline.infer(store=world.store, relations="livesIn").relations[0].candidates == 1
