"""Kill a whole run at random moments, and check that running again ends as an undisturbed run does.

python benchmarks/faults.py MANIFEST [--kills 20]
"""

import argparse
import multiprocessing
import tempfile
import time
from pathlib import Path
from random import Random

from kbread import pipeline
from kbread.kb.store import Store

# Each run is forked from a process that has done the slow imports, so that the kills fall in the work.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    ["kbread.pipeline.running.manifest", "kbread.parsers.prose", "scipy.optimize"]
)


def run(manifest: Path, store: Path, kill_after: float | None = None) -> float:
    process = _PROCESSES.Process(target=pipeline.run, args=[manifest], kwargs={"store": store})
    process.start()
    started = time.monotonic()
    process.join(kill_after)
    process.kill()
    process.join()
    assert process.exitcode == 0 or (kill_after is not None and process.exitcode == -9)
    return time.monotonic() - started


def beliefs(store: Path, condition: str = "true") -> list[dict]:
    return pipeline.query(
        f"SELECT * EXCLUDE run FROM beliefs WHERE {condition} ORDER BY ALL", store=store
    ).to_pylist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("--kills", type=int, default=20)
    arguments, random = parser.parse_args(), Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        seconds = run(arguments.manifest, calm := Path(scratch, "calm"))
        whole_steps = [[], beliefs(calm, "NOT learned"), beliefs(calm)]
        for number in range(arguments.kills):
            store, moment = Path(scratch, str(number)), seconds * (number + random.random()) / arguments.kills
            run(arguments.manifest, store, moment)
            exists = Store(store).exists()
            last = [f"{one.kind} {one.status}" for one in pipeline.runs(store=store)][-1:] if exists else []
            assert not exists or beliefs(store) in whole_steps, "a step is half written"
            run(arguments.manifest, store)
            assert beliefs(store) == whole_steps[-1], "the beliefs differ"
            print(f"killed at {moment:4.1f} s, {last[0] if last else 'before any run'}: the same beliefs")


if __name__ == "__main__":
    main()
