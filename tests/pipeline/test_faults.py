import os
import resource
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from kbread import pipeline
from kbread.kb.store import Store, StoreBusyError, locks
from kbread.pipeline import KbreadError
from kbread.pipeline.reading import read as reading
from kbread.pipeline.reading import workers


@pytest.fixture
def corpus(demo_files, tmp_path, monkeypatch):
    """Several shards' worth of documents."""
    monkeypatch.setattr(reading, "SHARD_CHARACTERS", 1500)
    (path := tmp_path / "corpus.tsv").write_text("text\n" + (demo_files / "sentences.txt").read_text())
    return path


@pytest.fixture
def undisturbed(trained, corpus, tmp_path):
    pipeline.read(corpus, store=shutil.copytree(trained, tmp_path / "calm"))
    return beliefs(tmp_path / "calm")


def beliefs(store):
    return pipeline.beliefs(store=store).drop_columns("run")


def test_a_kill_inside_the_commit_leaves_nothing_and_the_next_run_reads_no_shard_again(
    trained, corpus, undisturbed, monkeypatch
):
    script = (
        "import os, sys; from kbread.pipeline.reading import read; read.SHARD_CHARACTERS = 1500;"
        "read._summarise = lambda *_: os.kill(os.getpid(), 9); read.read(sys.argv[1], store=sys.argv[2])"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, corpus, trained], check=False).returncode
        == -signal.SIGKILL
    )
    assert (pipeline.runs(store=trained)[-1].status, pipeline.status(store=trained)["evidence"]) == (
        "interrupted",
        0,
    )
    monkeypatch.setattr(workers, "read_shard", None)
    pipeline.read(corpus, store=trained)
    assert beliefs(trained) == undisturbed


@pytest.mark.parametrize("room", [100, 30_000])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(trained, corpus, undisturbed, room):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        with pytest.raises(KbreadError) as caught:
            pipeline.read(corpus, store=trained)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert "space" in str(caught.value)
    pipeline.read(corpus, store=trained)
    assert beliefs(trained) == undisturbed


def test_workers_give_the_same_beliefs_though_one_dies(trained, corpus, undisturbed, monkeypatch, caplog):
    import loky

    pools, submit = [], loky.ProcessPoolExecutor.submit

    def submit_and_kill_once(pool, *work):
        future = submit(pool, *work)
        pools.append(pool)
        if len(pools) == 3:
            os.kill(min(pool._processes), signal.SIGKILL)
        return future

    monkeypatch.setattr(loky.ProcessPoolExecutor, "submit", submit_and_kill_once)
    pipeline.read(corpus, store=trained, workers=2)
    assert "A worker died" in caplog.text
    assert beliefs(trained) == undisturbed


def test_during_a_read_others_may_look_and_a_second_writer_is_told_who_holds_the_store(
    trained, corpus, tmp_path, monkeypatch
):
    monkeypatch.setattr(locks, "WRITER_PATIENCE", 0.1)
    read_shard, seen = workers.read_shard, []

    def look():
        seen.append(
            (pipeline.status(store=trained)["evidence"], pipeline.export(tmp_path / "all.csv", store=trained))
        )
        assert pipeline.why("Sony", store=trained)
        with (
            pytest.raises(StoreBusyError, match=rf"held by read \(process {os.getpid()}"),
            Store(trained).held("other"),
        ):
            pass

    def look_then_read(*work):
        if not seen:
            with ThreadPoolExecutor() as other:
                other.submit(look).result()
        return read_shard(*work)

    monkeypatch.setattr(workers, "read_shard", look_then_read)
    pipeline.read(corpus, store=trained)
    assert seen == [(0, 210)]
