"""Remove a quarter of the entity pairs that triples join, train, and see what their triples are read as.

    python benchmarks/held_out_pairs.py STORE SVO [--seeds 0 1 2]

STORE holds the knowledge base. If it has a model too, this also prints how fast `extract` reads SVO.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from kbread import pipeline
from kbread.kb.snapshot import Snapshot
from kbread.kb.store import Store
from kbread.kb.store.models import current_model
from kbread.kb.store.snapshots import load_snapshot
from kbread.parsers import triples
from kbread.parsers.interface import Prior, TrainingSet
from kbread.pipeline.corpora import read_corpus
from kbread.pipeline.training.holdout import choose_held_out, fact_of, without
from kbread.pipeline.training.training_set import build_training_set


def top_reading_accuracy(training_set: TrainingSet, snapshot: Snapshot, seed: int) -> float:
    held_out = choose_held_out(training_set, snapshot, 0.25, seed)
    reduced_set, reduced = without(training_set, snapshot, held_out)
    removed = defaultdict(set)
    for match in training_set.matches:
        if (fact := fact_of(snapshot, match.subject, match.relation, match.object)) in held_out:
            removed[training_set.documents[match.document]].add(fact[1])
    # A namesake pair that is still believed would give the relation away.
    for match in reduced_set.matches:
        removed.pop(training_set.documents[match.document], None)
    reader = triples.train(reduced_set, reduced, seed=seed).reader(reduced)
    read_as = {fact.document: fact.relation for fact in reader.read(list(removed), Prior(), 0).facts}
    accuracy = fmean(read_as.get(document.id) in relations for document, relations in removed.items())
    print(f"seed {seed}: {accuracy:.3f} of {len(removed)} triples")
    return accuracy


def extraction_rate(store: Path, svo: Path) -> float:
    """From the file to the facts, in one process whose model is loaded already."""
    pipeline.parse("it is loaded", store=store)
    with tempfile.TemporaryDirectory() as scratch:
        started = time.process_time()
        result = pipeline.extract(svo, Path(scratch, "facts.jsonl"), store=store)
        return result.funnel["documents"] / (time.process_time() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("store", type=Path)
    parser.add_argument("svo", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    arguments = parser.parse_args()
    if current_model(Store(arguments.store)):
        print(f"{extraction_rate(arguments.store, arguments.svo):,.0f} triples a second", flush=True)
    snapshot = load_snapshot(Store(arguments.store))
    training_set = build_training_set(read_corpus(arguments.svo), snapshot, 0)
    print(
        f"mean: {fmean(top_reading_accuracy(training_set, snapshot, seed) for seed in arguments.seeds):.3f}"
    )


if __name__ == "__main__":
    main()
