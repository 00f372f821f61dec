"""Relations that the text does not state, and the estimates of precision."""

import json
from statistics import fmean

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.models import current_model
from kbread.parsers.interface import Quality
from kbread.pipeline import KbreadError
from kbread.pipeline.review.queue import next_questions
from kbread.pipeline.training.parsers import merge_qualities

pytestmark = pytest.mark.usefixtures("database_kept_open")

BASED_IN = "https://example.org/demo/headquarteredIn"
BASED = "Zenith Boats is headquartered in Tokyo."
UNSTATED = "the text does not state this relation"


def hold_unstated(store, is_unstated=True):
    """Change what training found, since the demo's text states every relation."""
    file = current_model(Store(store)) / "quality.json"
    saved = json.loads(file.read_text())
    saved[BASED_IN] = Quality(0.2, 0, ("X <b>and</b> Y",), is_unstated)
    file.write_text(json.dumps(saved))


def reasons(store):
    return [belief.reason for belief in pipeline.why("Zenith Boats", store=store)]


@pytest.fixture
def text(tmp_path):
    (file := tmp_path / "a.txt").write_text(BASED)
    return file


@pytest.fixture
def held(trained, text):
    hold_unstated(trained)
    result = pipeline.read(text, store=trained, threshold=1)
    assert result.rejections == {UNSTATED: 1} and result.estimated_precision is None
    return trained


def test_an_unstated_fact_waits_for_a_verdict_which_overrules_it(held):
    [question], _ = next_questions(Store(held), 5)
    [fact] = question.facts
    pipeline.record_verdict(fact.subject, fact.relation, fact.object, True, store=held)
    assert reasons(held) == [None]
    pipeline.record_verdict(fact.subject, fact.relation, fact.object, None, store=held)
    assert reasons(held) == [UNSTATED]


def test_trust_ignores_confidence_and_lasts_until_it_is_cleared(held, text, kbread):
    printed = kbread("read", text, "--store", held, "--trust", "headquartered in").out
    assert reasons(held) == [None] and "Estimated precision" in printed
    kbread("read", text, "--store", held)
    assert reasons(held) == [None]
    kbread("read", text, "--store", held, "--trust-none")
    assert reasons(held) == [UNSTATED]


def test_a_trusted_fact_must_pass_the_other_checks(held, text):
    text.write_text("Sony is headquartered in Munich.")
    result = pipeline.read(text, store=held, trust=BASED_IN)
    assert result.rejections == {"functional relation has another object": 1}


def test_a_manifest_can_trust(held, text):
    (manifest := text.with_name("run.toml")).write_text(
        'corpus.files = "a.txt"\ntrain.retrain = "never"\nread.trust = ["headquartered in"]\n'
    )
    assert pipeline.run(manifest, store=held).read.funnel["new beliefs"] == 1


def test_an_unknown_relation_is_refused_before_a_run_starts(trained, text):
    before = pipeline.runs(store=trained)
    with pytest.raises(KbreadError, match="Did you mean 'headquartered in'"):
        pipeline.read(text, store=trained, trust=["headquarterd in"])
    assert pipeline.runs(store=trained) == before


@pytest.mark.parametrize("how", ["undo", "forget"])
def test_evidence_from_another_model_lifts_the_reason_until_it_is_taken_back(held, tmp_path, how):
    hold_unstated(held, False)
    (file := tmp_path / "b.jsonl").write_text(json.dumps({"id": "b", "text": BASED}))
    second = pipeline.read(file, store=held, threshold=0.2)
    assert reasons(held) == [None]
    pipeline.undo(second.run, store=held) if how == "undo" else pipeline.forget("b", store=held)
    assert reasons(held) == [UNSTATED]


def test_training_and_its_report_show_wordings_and_unstated_relations(trained, demo_files, kbread):
    hold_unstated(trained)
    printed = kbread("train", demo_files / "sentences.txt", "--store", trained).out
    assert "X <b>and</b> Y" in printed and "The text does not state: headquartered in" in printed
    with Store(trained).writing() as db:
        db.execute("DELETE FROM models")  # so that the run takes the same model up again, and reports on it
    page = pipeline.run(demo_files / "manifest.toml", store=trained).read.report.read_text()
    assert "X &lt;b&gt;and&lt;/b&gt; Y" in page and "The text does not state: headquartered in" in page


def test_a_read_estimates_the_precision_of_what_it_added(trained, demo_files):
    result = pipeline.read(demo_files / "sentences.txt", store=trained)
    confidences = pipeline.beliefs(store=trained, learned=True)["confidence"].to_pylist()
    assert result.estimated_precision == pytest.approx(fmean(confidences), abs=1e-4)
    assert f"{result.estimated_precision:.2f}</strong>" in result.report.read_text()


def test_a_relation_is_unstated_only_if_no_part_can_read_it():
    unstated, rare = Quality(0.2, 0, ("X, Y",), True), Quality(0.0, 0, (), False)
    good, fair = Quality(0.9, 30, ("X in Y",), False), Quality(0.7, 10, ("X at Y", "X in Y"), False)
    assert merge_qualities([unstated, good]) == good
    assert merge_qualities([rare, unstated]) == unstated
    assert merge_qualities([fair, good]) == Quality(0.85, 40, ("X in Y", "X at Y"), False)
