"""Show `kbread serve` firing twice against a real Prefect server, and reading a file added in between.

python benchmarks/schedule.py
"""

import shutil
import signal
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path

from kbread import pipeline
from kbread.kb.store import Store

MANIFEST = """
knowledge.files = ["ontology.ttl", "facts.csv"]
corpus.files = "inbox"
schedule.interval = "30s"
"""


def wait_for_documents(store: Path, count: int, server: subprocess.Popen) -> None:
    deadline = time.monotonic() + 600
    while not Store(store).exists() or pipeline.status(store=store)["documents"] < count:
        assert server.poll() is None and time.monotonic() < deadline, "the schedule did not fire"
        time.sleep(2)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(str(files("kbread.data_manifests") / "demo"), Path(scratch, "work"))
        store, inbox = folder / "kbread-store", folder / "inbox"
        inbox.mkdir()
        (folder / "sentences.txt").rename(inbox / "first.txt")
        (folder / "manifest.toml").write_text(MANIFEST)
        server = subprocess.Popen([sys.executable, "-m", "kbread.cli", "serve", "manifest.toml"], cwd=folder)
        try:
            wait_for_documents(store, 1, server)
            (inbox / "second.txt").write_text("Zenith Boats was founded by Ada Quill in 1901.")
            wait_for_documents(store, 2, server)
            time.sleep(10)
        finally:
            server.send_signal(signal.SIGINT)
            print(f"Ctrl-C ended it with code {server.wait(120)}")
        for run in pipeline.runs(store=store):
            print(run.id, run.kind, run.status, run.started, run.summary.get("funnel", ""))
        print([belief.object_name for belief in pipeline.why("Zenith Boats", store=store)])


if __name__ == "__main__":
    main()
