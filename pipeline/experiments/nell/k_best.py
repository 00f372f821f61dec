"""Section 6.4: area under the curve and parse time as k grows, under the uniform prior."""

import logging
import time
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import numpy as np
import pyarrow as pa

from ....kb.snapshot import Groups, Snapshot
from ....parsers.triples.terms import Terms
from ..setup import Setup
from .comparison import Comparison, seeds
from .data import open_data
from .parsing import Prediction, Setting, TrainedGrammar
from .sentences import Sentence, describe_set, in_kb_sentences, split

_log = logging.getLogger(__name__)

_PAPERS_CONCEPTS = 1_786_741
_KS = [10**power for power in range(9)]
_SETTINGS = {"grammar": Setting(), "paper": Setting(store_names=False)}
_GROWTH = 4


def run(setup: Setup) -> dict[str, float]:
    exact = Comparison()
    seconds: dict[tuple[str, str], list[float]] = defaultdict(list)
    with open_data(setup) as data:
        sentences = in_kb_sentences(data, present_only=True)
        terms = Terms(_padded(data.terms.snapshot, setup.option("concepts", _PAPERS_CONCEPTS)))
        for seed in seeds(setup):
            train, test = split(sentences, seed)
            for name, setting in _SETTINGS.items():
                _log.info("Seed %s: %s", seed, name)
                trained = TrainedGrammar(terms, train, setting, seed)
                for k, found in zip(
                    _KS, zip(*(_answers(trained, one) for one in test), strict=True), strict=True
                ):
                    exact.answers[name, f"k{k}"].append([answer for answer, _ in found])
                    seconds[name, f"k{k}"] += [taken for _, taken in found]
        setup.write_predictions(exact.predictions(terms, "simple"))
    figures = exact.figures(names=["auc"]) | Comparison(True, exact.answers).figures("ambiguous_", ["auc"])
    figures |= {f"{name}_ms_{k}": 1000 * fmean(times) for (name, k), times in seconds.items()}
    with setup.plot("k", panels=2) as (left, right):
        for prefix, name, colour in (
            ("grammar_", "names from the store", "firebrick"),
            ("paper_", "nouns from training", "teal"),
        ):
            left.plot(_KS, [figures[f"{prefix}auc_k{k}"] for k in _KS], "o-", color=colour, label=name)
            left.plot(
                _KS,
                [figures[f"ambiguous_{prefix}auc_k{k}"] for k in _KS],
                "o--",
                color=colour,
                label=f"{name}, sets credited",
            )
            right.plot(_KS, [figures[f"{prefix}ms_k{k}"] for k in _KS], "o-", color=colour, label=name)
        left.set(xscale="log", xlabel="k", ylabel="area under the curve", ylim=(0, 1))
        right.set(xscale="log", xlabel="k", ylabel="milliseconds a sentence")
    return describe_set(sentences) | {"stored_concepts": terms.snapshot.entity_count} | figures


def _answers(trained: TrainedGrammar, sentence: Sentence) -> list[tuple[Prediction, float]]:
    """For each k, ask for more sets until they hold k statements. Return the answer and the last time."""
    found, sets, best, taken, held = [], 2, [], 0.0, 0
    for k in _KS:
        while held < k and (not best or len(best) == sets // _GROWTH):
            started = time.process_time()
            best = trained.best_sets(sentence, "uniform", sets)
            taken, held, sets = (
                time.process_time() - started,
                sum(trained.triples.size(one.forms) for one in best),
                sets * _GROWTH,
            )
            if not best:
                break
        found.append((trained.summarise(sentence, best, k), taken))
    return found


def _padded(snapshot: Snapshot, concepts: int) -> Snapshot:
    """Add concepts with names of their own and no beliefs, each with the categories of a real one."""
    real, extra = snapshot.entity_count, max(0, concepts - snapshot.entity_count)
    # The last character of Unicode keeps ids and names sorted.
    names = pa.array((f"\U0010ffff {number:09}" for number in range(extra)), pa.string())

    def longer(texts: pa.Array) -> pa.Array:
        return pa.concat_arrays([texts, names.cast(texts.type)])

    def extended(groups: Groups, sizes: np.ndarray, members: np.ndarray) -> Groups:
        starts = np.append(groups.starts, groups.starts[-1] + np.cumsum(sizes))
        return Groups(starts, np.append(groups.members, members).astype(np.int32))

    sizes, beliefs = np.resize(np.diff(snapshot.categories.starts), extra), np.array(snapshot.beliefs)
    beliefs[beliefs[:, 2] >= real, 2] += extra  # values are numbered after the entities
    return replace(
        snapshot,
        entity_ids=longer(snapshot.entity_ids),
        entity_names=longer(snapshot.entity_names),
        name_keys=longer(snapshot.name_keys),
        bearers=extended(snapshot.bearers, np.ones(extra, int), real + np.arange(extra)),
        categories=extended(snapshot.categories, sizes, np.resize(snapshot.categories.members, sizes.sum())),
        stated=np.resize(snapshot.stated, real + extra),
        beliefs=beliefs,
    )
