"""Measure reading: against spaCy's sentence splitter, with two workers, and as the corpus grows.

    python benchmarks/reading_speed.py STORE FOLDER [--only spacy workers scale commands]

STORE holds a trained model, and FOLDER holds many files of text. Every figure is a ratio within one run.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from kbread import pipeline
from kbread.pipeline.corpora import read_corpus


def words_in(files: list[Path]) -> int:
    return sum(len(document.text.split()) for document in read_corpus(files))


def against_spacy(store: Path, files: list[Path], out: Path) -> None:
    """Both are warmed up first. They take turns file by file, so that a busy machine slows both."""
    import spacy

    nlp, files = spacy.blank("en"), files[: max(2, len(files) // 10)]
    nlp.add_pipe("sentencizer")
    theirs = ours = 0.0
    for file in files:
        texts, started = [document.text for document in read_corpus(file)], time.process_time()
        sum(1 for doc in nlp.pipe(texts) for _ in doc.sents)
        middle = time.process_time()
        pipeline.extract(file, out, store=store)
        if file != files[0]:
            theirs, ours = theirs + middle - started, ours + time.process_time() - middle
    words = words_in(files[1:])
    print(
        f"words a second: spaCy {words / theirs:,.0f}, kbread {words / ours:,.0f}; ratio {theirs / ours:.2f}"
    )


def extract(store: Path, files: list[Path], out: Path, workers: int) -> float:
    started = time.monotonic()
    command = ["extract", *files, "--store", store, "--out", out, "--workers", workers]
    subprocess.run([sys.executable, "-m", "kbread.cli", *map(str, command)], check=True, capture_output=True)
    return time.monotonic() - started


def whole_corpus(store: Path, files: list[Path], out: Path, parts: list[str]) -> None:
    """Start-up is included."""
    one = extract(store, files, out, 1)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    print(f"one worker: {one:.0f} s, {peak:.2f} GB at most")
    if "scale" in parts:
        tenth = extract(store, files[::10], out, 1)
        print(f"{words_in(files) / words_in(files[::10]):.1f} times the words, {one / tenth:.1f} the time")
    if "workers" in parts:
        print(f"two workers are {one / extract(store, files, out, 2):.2f} times as fast")


def commands(store: Path) -> None:
    [name] = pipeline.query(
        "SELECT subject FROM beliefs GROUP BY ALL ORDER BY count(*) DESC LIMIT 1", store=store
    )[0].to_pylist()
    for command in (["status"], ["why", name]):
        times = []
        for _ in range(3):
            started = time.monotonic()
            subprocess.run(
                [sys.executable, "-m", "kbread.cli", *command, "--store", store],
                check=True,
                capture_output=True,
            )
            times.append(time.monotonic() - started)
        print(f"{command[0]}: {min(times):.2f} s on {json.dumps(pipeline.status(store=store))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("store", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=["spacy", "workers", "scale", "commands"])
    arguments = parser.parse_args()
    files = sorted(arguments.folder.iterdir())
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "facts.jsonl")
        if {"workers", "scale"} & set(arguments.only):
            whole_corpus(arguments.store, files, out, arguments.only)
        if "spacy" in arguments.only:
            against_spacy(arguments.store, files, out)
    if "commands" in arguments.only:
        commands(arguments.store)


if __name__ == "__main__":
    main()
