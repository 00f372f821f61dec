import json

from kbread import pipeline
from kbread.parsers.interface import Prior


def test_an_inference_lies_between_a_type_correct_statement_and_a_belief():
    prior = Prior("inferred")
    levels = [
        prior.bonus(True, False),
        prior.bonus(True, False, 0.2),
        prior.bonus(True, False, 0.9),
        prior.bonus(True, True),
    ]
    assert levels == sorted(set(levels))
    assert prior.bonus(True, False, 0.001) == Prior("kb").bonus(True, False, 0.9) == prior.type_bonus


def test_it_chooses_between_namesakes_but_makes_no_evidence(town, kbread):
    """Two towns are called Springfield. The better known is not the one that Xan's company is in."""
    town.ingest("""
        :big a :City ; rdfs:label "Springfield" . :small a :City ; rdfs:label "Springfield" .
        :f1 a :Company ; :basedIn :big . :f2 a :Company ; :basedIn :big . :f3 a :Company ; :basedIn :small .
        :m a :Person ; :livesIn :big ; :worksFor :f1 . :n a :Person ; :livesIn :big ; :worksFor :f2 .
        :x a :Person ; rdfs:label "Xan" ; :worksFor :f3 .""")
    rows = [
        f"Person {n}\tlives in\tTown {n % 12}\nPerson {n}\tvisited\tTown {(n + 5) % 12}\n" for n in range(36)
    ]
    (training := town.folder / "training.tsv").write_text("".join(rows))
    (text := town.folder / "text.tsv").write_text("Xan\tlives in\tSpringfield\nXan\tvisited\tSpringfield\n")
    pipeline.train(training, store=town.store)
    pipeline.infer(store=town.store, relations="livesIn")

    def homes(prior):
        out = town.folder / "facts.jsonl"
        # With two namesakes, neither reading is likely.
        options = ("--prior", prior, "--min-confidence", 0.1, "--store", town.store)
        assert kbread("extract", text, "--out", out, *options).code == 0
        return [json.loads(line)["object"].rpartition("/")[2] for line in out.read_text().splitlines()]

    assert (homes("kb"), homes("inferred")) == (["big"], ["small"])
