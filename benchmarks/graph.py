"""Measure how resolve scales, and what resolve and infer cost on a store of your own.

python benchmarks/graph.py FOLDER [--entities 20000] [--store DIR [--corpus FILE]]

The generated stores are kept in FOLDER. --store is copied there, and so is not changed.
"""

import argparse
import shutil
from pathlib import Path

import numpy as np
from kbread.pipeline import ingest
from loading import measure

_RESOLVE = """
import sys
from kbread.pipeline import resolve
result = resolve(store=sys.argv[1], dry_run=len(sys.argv) > 2)
print(f"{result.entities:,} entities, {result.compared:,} pairs compared, {len(result.proposed):,} proposed")
"""
_INFER = "import sys; from kbread.pipeline import infer; infer(sys.argv[2:], store=sys.argv[1])"
_SYLLABLES = [
    first + second for first in "bdfgklmnprstvz" for second in ("a", "e", "i", "o", "u", "an", "er")
]


def generated_store(folder: Path, entities: int) -> Path:
    """Names of two or three words, common and rare. One in ten has a variant, which shares a fact with it."""
    store, random = folder / f"generated-{entities}", np.random.default_rng(0)
    if store.exists():
        return store
    words = ["".join(random.choice(_SYLLABLES, random.integers(2, 5))).title() for _ in range(entities)]
    names: dict[str, str] = {}  # each with the name that it is a variant of
    while len(names) < entities:
        common, *rare = (entities ** random.random(1)).astype(int) - 1, *random.integers(entities, size=2)
        name = " ".join(words[word] for word in (*common, *rare[: random.integers(1, 3)]))
        names[name] = name
        if random.random() < 0.1:
            names[random.choice([f"{name} Inc.", name.partition(" ")[2], name[:-1]])] = name
    listed = list(names)
    numbers = {name: number for number, name in enumerate(listed)}
    with (table := store.with_suffix(".csv")).open("w", encoding="utf-8") as file:
        file.write("subject,relation,object\n")
        for name, original in names.items():
            file.write(f"{name},partner,{listed[numbers[original] * 7919 % entities]}\n")
            file.write(
                f"{name},relation{random.integers(20)},{listed[int(entities ** random.random()) - 1]}\n"
            )
    ingest(table, store=store)
    return store


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--entities", type=int, default=20_000)
    parser.add_argument("--store", type=Path)
    parser.add_argument("--corpus", type=Path, nargs="*", default=[])
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    if arguments.store:
        shutil.rmtree(copy := arguments.folder / "copy", ignore_errors=True)
        shutil.copytree(arguments.store, copy)
        print(f"resolve: {measure(_RESOLVE, copy)} (target: 300 s, 3 GB)", flush=True)
        print(f"infer: {measure(_INFER, copy, *arguments.corpus)} (target: 300 s, 3 GB)")
        return
    stores = [generated_store(arguments.folder, arguments.entities * times) for times in (1, 10)]
    small, large = (measure(_RESOLVE, store, "dry") for store in stores)
    print(f"resolve: {small}, then {large}: {large.over(small)} (target: 15 times)")


if __name__ == "__main__":
    main()
