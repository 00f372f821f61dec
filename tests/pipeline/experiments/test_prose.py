import gzip
import json

import pytest
from kbread import pipeline
from kbread.parsers.interface import Argument, Document, Reading
from kbread.pipeline.experiments.prose import cdr, open_text, scier
from kbread.pipeline.experiments.prose.ablation import run_tasks
from kbread.pipeline.experiments.prose.scoring import figures, figures_at_dev_threshold, judge_task
from kbread.pipeline.experiments.setup import Setup
from kbread.pipeline.review.evaluation.labels import LabelledFact, LabelledText


def reading(subject, object_, confidence):
    arguments = Argument(0, len(subject), subject), Argument(len(subject), len(subject + object_), object_)
    return Reading("d", subject + object_, 0, "r", *arguments, confidence)


@pytest.mark.parametrize(("lists_pronouns", "precision"), [(False, 1), (True, 0.5)])
def test_optional_facts_count_for_nothing_and_pronouns_only_where_they_are_listed(lists_pronouns, precision):
    facts = [
        LabelledFact(("Ada",), "r", (town,), optional=town == "Bern") for town in ("Oslo", "Rome", "Bern")
    ]
    text = LabelledText(Document("d", ""), facts, lists_pronouns=lists_pronouns)
    readings = [
        reading("Ada", "Oslo", 0.9),
        reading("Ada", "Bern", 0.8),
        reading("She", "Lima", 0.7),
        reading("Ada", "Rome", 0.3),
    ]
    judged = [judge_task([text], readings)]
    found = figures(judged)
    assert (found["precision"], found["recall"]) == (precision, 0.5)
    assert found["best_f1"] == pytest.approx(0.8 if lists_pronouns else 1)
    assert figures_at_dev_threshold(judged, 0.3)["f1_at_dev_threshold"] == pytest.approx(found["best_f1"])


@pytest.mark.parametrize(
    ("module", "needed", "texts", "facts"),
    [
        (cdr, ["cdr"], 500, 767),
        (scier, ["scier"], 713, 1120),
        (open_text, ["knowledgenet", "wikipedia"], 1500, 668),
    ],
)
def test_the_dev_tasks_have_their_texts_and_facts(module, needed, texts, facts, public_file, tmp_path):
    [data] = {public_file(folder).parent for folder in needed}
    task = module.load_task(Setup(data, tmp_path, options={"dev": True}))
    assert (len(task.test), sum(len(text.expected) for text in task.test)) == (texts, facts)


@pytest.fixture
def tiny_scier(tmp_path):
    (tmp_path / "scier").mkdir()
    for part, numbers in (("train", range(40)), ("dev", range(40, 50)), ("test", range(50, 60))):
        rows = []
        for n in numbers:
            stem = "".join(chr(ord("a") + int(digit)) for digit in f"{n:02}")
            method, data = f"Zor{stem}Net", f"Quil{stem}Set"
            row = {"doc_id": "paper", "ner": [[method, "Method"], [data, "Dataset"]]}
            stated = {"sentence": f"We trained {method} on {data} .", "rel": [[method, "Trained-With", data]]}
            rows.append(json.dumps(row | stated))
        (tmp_path / "scier" / f"{part}.jsonl.gz").write_bytes(gzip.compress("\n".join(rows).encode()))
    return tmp_path


def test_an_experiment_reports_each_ablation(tiny_scier):
    results = pipeline.experiment("scier", data=tiny_scier, out=tiny_scier / "out")
    for setting in ("", "no_grammar_", "uniform_prior_", "type_prior_"):
        assert results[f"{setting}average_precision"] > 0.8


def test_the_threshold_is_chosen_on_the_dev_split(tiny_scier):
    setup = Setup(tiny_scier, tiny_scier / "out", options={"ablation": False})
    dev = scier.load_task(Setup(tiny_scier, setup.out, options={"dev": True}))
    results = run_tasks([dev], setup, [dev])
    assert results["f1_at_dev_threshold"] == pytest.approx(results["best_f1"]) and results["best_f1"] > 0.8
