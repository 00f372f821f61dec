import pytest
from kbread import pipeline
from kbread.pipeline import KbreadError
from kbread.pipeline.running.manifest import load_manifest
from kbread.pipeline.training import train as training
from kbread.pipeline.training.drift import DriftCheck

pytestmark = pytest.mark.usefixtures("database_kept_open")


def test_a_run_does_only_what_is_new_and_retrains_by_its_policy(small_run):
    first, inbox = pipeline.run(small_run), small_run.with_name("inbox")
    assert first.trained and [belief.subject_name for belief in first.sample] == ["person 0"]
    again = pipeline.run(small_run)
    assert (again.ingested[0].changed, again.trained, again.read.funnel["documents"]) == (False, None, 0)
    (inbox / "more.tsv").write_text("person 1\twas born in\ttown 7\n")
    added = pipeline.run(small_run)
    assert (added.trained, added.read.funnel["documents"]) == (None, 1)
    (inbox / "double.tsv").write_text((inbox / "first.tsv").read_text().replace("visited", "painted"))
    retrained = pipeline.run(small_run)
    assert retrained.trained and retrained.read.funnel["evidence"]
    assert retrained.sample == retrained.read.gains == ()  # new evidence for old beliefs is no gain


def test_a_model_that_learns_from_its_own_beliefs_must_do_no_worse(small_run, monkeypatch):
    pipeline.run(small_run)
    store, inbox = small_run.with_name("store"), small_run.with_name("inbox")
    tried = pipeline.train(inbox, store=store, use_learned=True)
    assert tried.adopted and tried.drift.held_out > 0 and tried.coverage[0].beliefs == 20
    monkeypatch.setattr(training, "check_drift", lambda *_: DriftCheck(4, 0.9, 0.8))
    small_run.write_text(small_run.read_text() + "train = { use_learned = true, seed = 1 }\n")
    result = pipeline.run(small_run)
    assert not result.trained.adopted and result.trained.coverage[0].beliefs == 19
    assert "not adopted" in result.read.report.read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[corpus]\nfiles = "a"\n[read]\nworker = 2',
            "line 4: read.worker is not a known key. Did you mean workers",
        ),
        (
            '[corpus]\nfiles = "a"\n[schedule]\ninterval = "soon"',
            "line 4: schedule.interval: it should be a duration",
        ),
        ("[corpus]\nfiles = “a”", "line 2: this is not TOML"),
        ("", "corpus: it is missing"),
    ],
)
def test_a_bad_manifest_names_its_line_and_cause(tmp_path, text, message):
    (tmp_path / "run.toml").write_text(text)
    with pytest.raises(KbreadError, match=message):
        load_manifest(tmp_path / "run.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_manifest_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "run.toml").write_bytes('[corpus]\r\nfiles = "données"\r\n'.encode(encoding))
    assert load_manifest(tmp_path / "run.toml").corpus.files == [tmp_path / "données"]
