"""Section 6.5: triples that state no stored belief, either labelled or because their beliefs are withheld."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, product
from pathlib import Path

import numpy as np

from ....kb.errors import KbreadError
from ....kb.files import Tally, read_table
from ....kb.packing import pack
from ....parsers.text.hashing import text_hash
from ....parsers.triples.formalism import Statement
from ....parsers.triples.terms import Terms
from ....parsers.triples.words import time_of
from ..setup import Setup
from .comparison import SETTINGS, Comparison, seeds
from .data import BUNDLED, NellData, open_data
from .inferences import with_inferences
from .parsing import PRIORS, ranked_answers
from .sentences import Sentence, Split, in_kb_sentences, referred_beliefs, split, triple_key

_TASKS = {"": "Simple", "timed_": "Time-scoped", "withheld_": "Beliefs withheld"}  # by their figures' prefix
# The grammar alone with names from the store is left out: it takes minutes.
_SYSTEMS = {name: SETTINGS[name] for name in ("default", "paper", "ccg")}
_INFERRING = _SYSTEMS | {"default": partial(ranked_answers, priors=(*PRIORS, "inferred"))}
_LABELLED_TEST_SHARE = 0.8
_WITHHELD_ONE_IN = 5


def run(setup: Setup) -> dict[str, float]:
    tasks = {prefix: Comparison() for prefix in _TASKS}
    with open_data(setup) as data:
        labelled = labelled_sentences(
            data, Path(setup.option("labels", str(BUNDLED / "out_of_kb_labels.tsv")))
        )
        present = [sentence for sentence in labelled if time_of(sentence.triple[1]) == "present"]
        believed = {prefix: in_kb_sentences(data, present_only=not prefix) for prefix in ("", "timed_")}
        relations = setup.option("inferred_relations", 20)
        terms = with_inferences(data.terms, Split(believed["timed_"], labelled), relations, setup.seed)
        for seed in seeds(setup):
            for prefix, sentences in (("", present), ("timed_", labelled)) if present else ():
                train, test = split(sentences, seed, _LABELLED_TEST_SHARE)
                tasks[prefix].run(_INFERRING, terms, Split(believed[prefix] + train, test), seed)
            reduced, parts = _withhold(data.terms, believed["timed_"], seed)
            if setup.option("infer_withheld", False):  # slow, since each split has a graph of its own
                tasks["withheld_"].run(
                    _INFERRING, with_inferences(reduced, parts, relations, seed), parts, seed
                )
            else:
                tasks["withheld_"].run(_SYSTEMS, reduced, parts, seed)
        rows = (
            task.predictions(data.terms, prefix.rstrip("_") or "simple") for prefix, task in tasks.items()
        )
        setup.write_predictions(chain.from_iterable(rows))
    figures: dict[str, float] = {"labelled_sentences": len(labelled), "present_sentences": len(present)}
    with setup.plot("precision_recall", panels=len(tasks)) as panels:
        for axes, (prefix, comparison) in zip(panels, tasks.items(), strict=True):
            comparison.draw(axes, "default", _TASKS[prefix])
            comparison.draw(axes, "paper", _TASKS[prefix], "--", ", nouns from training")
            comparison.draw_ccg(axes, _TASKS[prefix])
            figures |= comparison.figures(prefix, ("f1", "precision", "recall"))
    return figures


def labelled_sentences(data: NellData, path: Path) -> list[Sentence]:
    """Labels for triples that this corpus lacks, or whose concepts this store lacks, do not apply."""
    columns = ("key", "predicates", "first", "second")
    table = read_table(
        path, Tally(strict=True), is_header=lambda keys: set(columns) <= set(keys), format="tsv"
    )
    if not table.has_header:
        raise KbreadError(f"the columns should be {', '.join(columns)}", file=path)
    labels, sentences = {cells["key"]: cells for _, cells in table.rows}, []
    for triple in sorted(data.triples):
        if (cells := labels.get(triple_key(triple))) and not referred_beliefs(data, triple):
            forms = (
                Statement._make((*parts, time_of(triple[1])))
                for parts in product(*(cells[c].split() for c in columns[1:]))
            )
            if gold := tuple(form for form in forms if min(map(data.terms.number, form[1:3])) >= 0):
                sentences.append(Sentence(triple, gold))
    return sentences


def _withhold(terms: Terms, sentences: Sequence[Sentence], seed: int) -> tuple[Terms, Split]:
    """Take every belief between a test sentence's concepts out of the store and the training labels."""

    def pairs(sentence: Sentence) -> set[tuple[int, ...]]:
        return {tuple(sorted(map(terms.number, form[1:3]))) for form in sentence.gold}

    chosen = [
        one
        for one in sentences
        if text_hash(f"{seed} {sorted(one.triple[::2])}") // 2 % _WITHHELD_ONE_IN == 0
    ]
    withheld, snapshot = set().union(*map(pairs, chosen)), terms.snapshot
    kept = ~np.isin(
        snapshot.pairs, [pack(one, other) for pair in withheld for one, other in (pair, pair[::-1])]
    )
    reduced = replace(snapshot, beliefs=snapshot.beliefs[kept], confidences=snapshot.confidences[kept])
    return Terms(reduced), Split([one for one in sentences if not pairs(one) & withheld], chosen)
