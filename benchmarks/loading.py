"""Measure ingest on generated dumps.

python benchmarks/loading.py FOLDER [nell] [freebase] [long] [small] [parse] [--scale 0.1]

The dumps are kept in FOLDER for the next run. Each step has a process of its own, for its peak memory.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from generated_dumps import freebase_dump, nell_dump

NELL_BELIEFS, NELL_CONCEPTS = 2_200_000, 1_800_000
FREEBASE_LINES = 1_000_000
_INGEST = """
import sys
from kbread.pipeline.knowledge.ingest import ingest
ingest(sys.argv[1], store=sys.argv[2], strict=True)
"""
_READ_INTO_TABLE = """
import duckdb, sys
with duckdb.connect(sys.argv[2]) as db:
    db.execute("SET enable_progress_bar = false")
    db.execute("CREATE TABLE dump AS FROM read_csv(?, delim = '\t', quote = '', header = 1)", [sys.argv[1]])
"""
_COMMON_FACTS = """
    SELECT subject_name, 'is ' || regexp_replace(relation_label, '[^a-z]', '', 'g') || ' of', object_name
    FROM beliefs
    WHERE relation IN (SELECT relation FROM beliefs GROUP BY ALL ORDER BY count(*) DESC, 1 LIMIT 20)
    ORDER BY hash(subject, object) LIMIT 1500
"""
# Each store parses sentences about its own entities. Opening the store is left out.
_PARSE = f"""
import sys, time
from kbread import pipeline
from kbread.kb.store import Store
from kbread.parsers.interface import Prior
from kbread.pipeline.reading.shards import Job
facts = pipeline.query({_COMMON_FACTS!r}, store=sys.argv[1]).to_pylist()
sentences, reader = [" ".join(fact.values()) for fact in facts], Job.of(Store(sys.argv[1]), Prior(), 0).reader
reader.parse(sentences[0], Prior(), 5)
started = time.process_time()
for sentence in sentences[1:101]:
    reader.parse(sentence, Prior(), 5)
print((time.process_time() - started) / 100)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} CPU-s, {self.gigabytes:.2f} GB"

    def over(self, other: "Cost") -> str:
        wall, cpu = self.seconds / other.seconds, self.cpu_seconds / other.cpu_seconds
        return f"{wall:.1f} times the time, {cpu:.1f} times the CPU"


def measure(script: str, *arguments: object) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-c", script, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("the step failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak / 1e9)


def ingested(dump: Path) -> Cost:
    shutil.rmtree(dump.with_suffix(".store"), ignore_errors=True)
    cost = measure(_INGEST, dump, dump.with_suffix(".store"))
    print(f"ingest {dump.name}: {cost}", flush=True)
    return cost


def scaled_nell(folder: Path, scale: float) -> Path:
    return nell_dump(folder, round(NELL_BELIEFS * scale), round(NELL_CONCEPTS * scale))


def nell(folder: Path, scale: float) -> None:
    dump, table = scaled_nell(folder, scale), folder / "table.duckdb"
    table.unlink(missing_ok=True)
    baseline = measure(_READ_INTO_TABLE, dump, table)
    table.unlink()
    print(f"DuckDB reads its {dump.stat().st_size / 1e9:.2f} GB into a table: {baseline}", flush=True)
    print(f"NELL: {ingested(dump).over(baseline)} (target: 8 times, under 3 GB)")


def freebase(folder: Path, scale: float) -> None:
    small, large = (
        ingested(freebase_dump(folder, round(FREEBASE_LINES * scale) * times)) for times in (1, 10)
    )
    print(f"Freebase: {large.over(small)} (target: 12 times, under 2 GB)")


def long(folder: Path, scale: float) -> None:
    ingested(freebase_dump(folder, round(30 * FREEBASE_LINES * scale)))


def small(folder: Path, scale: float) -> None:
    """Ingest one fact, in words, into a store that has read a document, so that promotion is timed too."""
    from kbread import pipeline
    from kbread.kb.store import Store
    from kbread.kb.store.snapshots import snapshot_folder

    def seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
        started = time.process_time()
        work(*arguments, **options)
        return time.process_time() - started

    for share in (0.01, 1):
        dump, table = scaled_nell(folder, scale * share), folder / "fact.csv"
        if not (store := dump.with_suffix(".store")).exists():
            ingested(dump)
        query = "SELECT relation_label, object_name FROM beliefs LIMIT 1"
        [belief] = pipeline.query(query, store=store).to_pylist()
        with Store(store).writing() as db:
            db.execute(
                "INSERT INTO document_readings (id, source, file, model, run) VALUES ('', '', '', '', 1)"
            )
        table.write_text(
            "subject,relation,object\nAda Quill,{relation_label},{object_name}\n".format(**belief)
        )
        costs = [
            (
                seconds(pipeline.ingest, table, store=store),
                seconds(pipeline.undo, pipeline.runs(store=store)[-1].id, store=store),
            )
            for _ in range(3)
        ]
        ingest, undo = map(statistics.median, zip(*costs, strict=True))
        shutil.rmtree(store / "snapshots", ignore_errors=True)
        snapshot = seconds(snapshot_folder, Store(store))
        print(f"{dump.name}: one fact {ingest:.1f} CPU-s, undo {undo:.1f}, next snapshot {snapshot:.1f}")


def parse(folder: Path, scale: float) -> None:
    """The small store is the large one's shape at a hundredth of its size, and both use one model."""
    from kbread import pipeline

    dumps = [scaled_nell(folder, scale * share) for share in (0.01, 1)]
    stores = [dump.with_suffix(".store") for dump in dumps]
    for dump, store in zip(dumps, stores, strict=True):
        pipeline.ingest(dump, store=store)
    facts = pipeline.query(_COMMON_FACTS, store=stores[0]).to_pylist()
    for kind, separator, end in (("triples", "\t", ""), ("prose", " ", ".")):
        lines = [separator.join(fact.values()) + end for fact in facts]
        (corpus := folder / "corpus.txt").write_text("\n".join(lines))
        pipeline.train(corpus, store=stores[0])
        _share_model(*stores)
        small, large = (
            float(subprocess.check_output([sys.executable, "-c", _PARSE, store])) for store in stores
        )
        print(f"{kind}: {small * 1000:.1f} ms, then {large * 1000:.1f}: {large / small:.2f} times")


def _share_model(source: Path, target: Path) -> None:
    from kbread.kb.store import Store
    from kbread.kb.store.models import current_model, model_folder

    model = current_model(Store(source))
    shutil.copytree(model, model_folder(Store(target), model.name), dirs_exist_ok=True)
    with Store(target).run("train") as run, Store(target).writing() as db:
        db.execute("INSERT INTO models VALUES (?, ?)", [model.name, run.id])


def main() -> None:
    benchmarks = {"nell": nell, "freebase": freebase, "long": long, "small": small, "parse": parse}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(benchmarks)}; by default all")
    parser.add_argument("--scale", type=float, default=1.0)
    arguments = parser.parse_args()
    for name in arguments.names or benchmarks:
        benchmarks[name](arguments.folder, arguments.scale)


if __name__ == "__main__":
    main()
