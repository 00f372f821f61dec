import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.snapshots import load_snapshot
from kbread.pipeline import KbreadError

pytestmark = pytest.mark.usefixtures("database_kept_open")

NS = "http://example.org/"
INTEL, CORP = NS + "intel", NS + "corp"


@pytest.fixture
def proposed(world):
    world.ingest(
        """:intel a :Company ; rdfs:label "Intel" ; :owns :altera, :mobileye .
           :corp a :Company ; rdfs:label "Intel Corp." ; :basedIn :santa_clara ."""
    )
    world.read("Ann|worksFor|:corp", "Bob|worksFor|:corp")
    pipeline.record_verdict("new:bob", NS + "worksFor", CORP, False, store=world.store)
    [pair] = world.resolve().proposed
    assert {pair.entity, pair.other} == {CORP, INTEL}
    return world


def beliefs(world):
    rows = pipeline.beliefs(store=world.store).to_pylist()
    return {(row["subject_name"], row["object_name"]) for row in rows}


APART = {("Intel", "altera"), ("Intel", "mobileye"), ("Intel Corp.", "santa clara"), ("Ann", "Intel Corp.")}
MERGED = {("Intel", "altera"), ("Intel", "mobileye"), ("Intel", "santa clara"), ("Ann", "Intel")}


def test_beliefs_names_evidence_and_verdicts_follow_a_merge_and_come_back(proposed, kbread):
    assert beliefs(proposed) == APART and len(load_snapshot(Store(proposed.store)).entity_ids) == 5
    assert kbread("resolve", "--accept", "Intel Corp.", INTEL, "--store", proposed.store).code == 0
    proposed.ingest(":x :owns :y .")
    assert beliefs(proposed) == MERGED | {("x", "y")}
    snapshot = load_snapshot(Store(proposed.store))
    assert snapshot.entities_named("intel corp") == snapshot.entities_named("intel")
    assert [(one.status, one.explanation) for one in proposed.why(CORP, "owl:sameAs")] == [
        ("merged", ("accepted in review",))
    ]
    assert f"<{INTEL}> <http://www.w3.org/2002/07/owl#sameAs> <{CORP}>" in proposed.export("nt")

    assert kbread("resolve", "--reject", INTEL, CORP, "--store", proposed.store).code == 0
    assert beliefs(proposed) == APART | {("x", "y")} and not proposed.resolve().proposed
    pipeline.record_verdict(CORP, "owl:sameAs", INTEL, None, store=proposed.store)
    assert proposed.resolve().proposed


def test_a_new_name_that_was_merged_into_one_follows_it(proposed):
    proposed.read("Cy|worksFor|Chipzilla")
    proposed.resolve(f"Chipzilla,{CORP}\n")
    pipeline.record_verdict(CORP, "owl:sameAs", INTEL, True, store=proposed.store)
    assert beliefs(proposed) == MERGED | {("Cy", "Intel")}


def test_verdicts_on_merges_travel_as_csv(proposed):
    pipeline.record_verdict(CORP, "owl:sameAs", INTEL, True, store=proposed.store)
    file = proposed.folder / "verdicts.csv"
    assert pipeline.export_verdicts(file, store=proposed.store) == 2
    pipeline.record_verdict(CORP, "owl:sameAs", INTEL, None, store=proposed.store)
    assert beliefs(proposed) == APART
    pipeline.import_verdicts(file, store=proposed.store)
    assert beliefs(proposed) == MERGED


def test_a_verdict_that_cannot_hold_is_refused(proposed):
    proposed.ingest(":a owl:sameAs :b ; :owns :c .")
    pairs = {
        "no imported entity": ("Ann", INTEL),
        "one entity": ("Intel", INTEL),
        "owl:sameAs": (NS + "a", NS + "b"),
    }
    for cause, (one, other) in pairs.items():
        with pytest.raises(KbreadError, match=cause):
            pipeline.record_verdict(one, "owl:sameAs", other, False, store=proposed.store)
    assert len(pipeline.query("FROM verdicts", store=proposed.store)) == 1
