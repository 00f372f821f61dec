import json

import pytest
import rdflib
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.snapshots import snapshot_folder

pytestmark = pytest.mark.usefixtures("database_kept_open")


def inferred(world):
    rows = map(json.loads, world.export("jsonl", inferred=True).splitlines())
    return {(row["subject_name"], row["object_name"]) for row in rows if row["confidence"] > 0.5}


def test_an_inference_is_a_candidate_with_its_paths_and_nothing_more(town, kbread):
    def all_else():
        training_data = snapshot_folder(Store(town.store), "learned")
        return pipeline.status(store=town.store), town.export("nt"), training_data

    before = all_else()
    result = pipeline.infer(store=town.store, relations="livesIn")
    assert inferred(town) == {(f"Person {n}", f"Town {n % 12}") for n in range(36, 40)}
    assert all_else() == before

    [belief] = town.why("Person 37", "livesIn")
    assert (belief.status, belief.evidence) == ("inferred", ())
    shown = kbread("why", "Person 37", "livesIn", "--store", town.store).out
    assert "Person 37 | works for | Firm 1; Firm 1 | based in | Town 1" in shown

    graph = rdflib.Graph().parse(data=town.export("ttl", inferred=True))
    lives_in = rdflib.URIRef("http://example.org/livesIn")
    assert (None, rdflib.RDF.predicate, lives_in) in graph and (None, lives_in, None) not in graph

    stricter = pipeline.infer(store=town.store, relations="livesIn", limit=1)
    assert len(inferred(town)) == 1 and stricter.relations[0].over_limit == 3
    pipeline.undo(stricter.run, store=town.store)
    assert len(inferred(town)) == 4
    pipeline.undo(result.run, store=town.store)
    assert not inferred(town)


def test_an_inference_goes_with_its_grounds_or_when_a_belief_settles_it(town):
    town.read("Ada Roe|worksFor|:c3", "Ada Roe|worksFor|Elsewhere")
    pipeline.infer(store=town.store, relations="livesIn")
    assert town.why("Ada Roe", "livesIn")[0].object_name == "Town 3"
    pipeline.forget("Ada Roe|worksFor|:c3", store=town.store)
    assert not town.why("Ada Roe", "livesIn")
    town.read(":p36|livesIn|:t0", ":p37|livesIn|:t5")
    assert {subject for subject, _ in inferred(town)} == {"Person 38", "Person 39"}


def test_text_joins_what_beliefs_do_not(town):
    jobless = (f':q{n} a :Person ; rdfs:label "Guest {n}" ; :livesIn :t{n % 12} .' for n in range(24))
    town.ingest("\n".join(jobless) + ' :x a :Person ; rdfs:label "Xan" .')
    rows = [f"Guest {n}\tresides in\tTown {n % 12}\n" for n in range(24)] + ["Xan\tresides in\tthe Town 7\n"]
    (corpus := town.folder / "svo.tsv").write_text("".join(rows))
    assert pipeline.infer(corpus, store=town.store, relations="livesIn").triples == 25
    [belief] = town.why("Xan")
    assert (belief.object_name, belief.explanation[0].split("; ")[0]) == (
        "Town 7",
        'the text says "xan resides in town 7"',
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [(("--relation", "livesOn"), "Did you mean 'lives in'"), (("--restart", "3"), "restart cannot be 3")],
)
def test_bad_settings_are_named(town, kbread, options, message):
    ended = kbread("infer", *options, "--store", town.store)
    assert ended.code == 2 and message in ended.err


def test_the_stages_of_a_manifest_run_only_when_something_changed(town):
    (town.folder / "texts").mkdir()
    (manifest := town.folder / "manifest.toml").write_text(
        'store = "store"\n[corpus]\nfiles = "texts"\n[resolve]\n[infer]\nrelations = "livesIn"\n'
    )
    first, second = pipeline.run(manifest), pipeline.run(manifest)
    assert first.resolved and first.inferred.relations[0].candidates == 4
    assert (second.resolved, second.inferred) == (None, None)
    town.ingest(":x a :Person ; :worksFor :c2 .")
    assert pipeline.run(manifest).inferred.relations[0].candidates == 5


def test_the_command_shows_examples_with_their_grounds(town, kbread):
    shown = kbread("infer", "--relation", "livesIn", "--store", town.store).out
    assert "Person 37 | lives in | Town 1  (" in shown
    assert "Person 37 | works for | Firm 1; Firm 1 | based in | Town 1" in shown
