import json

import pytest
import rdflib
from kbread import pipeline

pytestmark = pytest.mark.usefixtures("database_kept_open")

INTEL = (
    "Intel|basedIn|Santa Clara",
    "Intel Corp.|basedIn|Santa Clara",
    "Ada Roe|worksFor|Intel Corporation",
    "Bo Lund|worksFor|Intel",
)


def names(pairs):
    return {frozenset((pair.entity_name, pair.other_name)) for pair in pairs}


def test_evidence_follows_a_merge_and_undo_parts_it(world, kbread):
    world.read(*INTEL)
    before = world.export("jsonl")
    assert len(world.resolve(dry_run=True).merged) == 2
    assert world.export("jsonl") == before

    result = world.resolve()
    [based] = world.why("Intel Corporation", "basedIn")
    assert (based.subject, len(based.evidence)) == ("new:intel", 2)
    assert based.confidence > 0.9
    shown = kbread("why", "Intel Corp.", "--store", world.store).out
    assert "same as" in shown and "merged" in shown and "legal form" in shown
    assert not world.resolve().merged

    graph = rdflib.Graph().parse(data=world.export("ttl"))
    assert len(list(graph.subject_objects(rdflib.OWL.sameAs))) == 2
    rows = map(json.loads, world.export("jsonl").splitlines())
    assert {row["subject_same_as"] for row in rows} == {None, "new:intel_corp new:intel_corporation"}

    pipeline.undo(result.run, store=world.store)
    assert world.export("jsonl") == before


def test_later_evidence_follows_and_a_merge_outlasts_the_kept_entity(world):
    world.read(*INTEL)
    world.resolve()
    world.read("Cy Marsh|worksFor|Intel Corp.")
    assert world.why("Cy Marsh")[0].object == "new:intel"
    for document in (INTEL[0], INTEL[3]):
        pipeline.forget(document, store=world.store)
    assert world.why("Cy Marsh")[0].object == world.why("Ada Roe")[0].object != "new:intel"


def test_new_entities_join_imported_ones_but_two_imported_are_only_proposed(world):
    world.ingest("""
        :a a :Company ; rdfs:label "Acme" . :b a :Company ; rdfs:label "Acme Ltd" .
        :z a :Company ; rdfs:label "Zenith" .""")
    world.read("Ada Roe|worksFor|Zenith Inc.", "Bo Lund|worksFor|Acme Limited")
    result = world.resolve()
    assert names(result.merged) == {frozenset(("Zenith", "Zenith Inc."))}
    assert names(result.proposed) == {frozenset(("Acme", "Acme Ltd"))}
    assert {pair.reason for pair in result.blocked} == {"several imported entities fit"}
    assert world.why("Ada Roe")[0].object == "http://example.org/z"
    assert [belief.status for belief in world.why("Acme", "owl:sameAs", "Acme Ltd")] == ["proposed"]


@pytest.mark.parametrize(
    ("facts", "reason"),
    [
        (("Apple|growsIn|Chile", "Apple Inc.|basedIn|Cupertino"), "categories exclude each other"),
        (("Apple|basedIn|London", "Apple Inc.|basedIn|Cupertino"), "functional values clash"),
        (("Apple Inc.|owns|Apple",), "an irreflexive relation joins them"),
    ],
)
def test_the_ontology_blocks_even_a_listed_pair(world, facts, reason):
    world.read(*facts)
    assert not world.resolve().merged
    result = world.resolve("Apple,Apple Inc.\n")
    assert not result.merged
    assert [pair.reason for pair in result.blocked] == [reason]


def test_a_part_of_a_name_needs_shared_facts(world):
    world.read("Ada Roe|worksFor|Zenith", "Roe|worksFor|Zenith", "Acme|basedIn|York", "Bolt|basedIn|New York")
    assert names(world.resolve().merged) == {frozenset(("Roe", "Ada Roe"))}


def test_seeds_join_and_part_for_good(world):
    world.read("IBM|basedIn|Armonk", "Ada Roe|worksFor|Big Blue", "Bo Lund|worksFor|IBM Corp")
    assert len(world.resolve("entity,other\nIBM,Big Blue\n").merged) == 2
    world.resolve("entity,other,same\nIBM,IBM Corp,no\n")
    assert not world.resolve().merged
    assert [world.why(name)[0].object for name in ("Ada Roe", "Bo Lund")] == ["new:ibm", "new:ibm_corp"]
    world.resolve("IBM,IBM Corp,yes\n")
    assert world.why("Bo Lund")[0].object == "new:ibm"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Intel,Intel Corp.\nIntel,Nobody\n", "line 2: no entity is called 'Nobody'"),
        ("Intel,Intel Corp.,maybe\n", "line 1: 'maybe' is neither yes nor no"),
        ("Intel,Intel Corp.,yes\nIntel Corp.,Intel,no\n", "line 2: an earlier row says the opposite"),
    ],
)
def test_a_bad_seed_is_named(world, kbread, rows, cause):
    world.read(*INTEL)
    (file := world.folder / "seeds.csv").write_text(rows)
    ended = kbread("resolve", "--seeds", file, "--store", world.store)
    assert ended.code == 2 and cause in ended.err


def test_a_store_with_no_entities(world, kbread):
    assert "Merged: 0" in kbread("resolve", "--store", world.store).out
    assert "Inferred 0" in kbread("infer", "--store", world.store).out
