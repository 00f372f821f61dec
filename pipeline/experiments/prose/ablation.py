"""Train and test the prose reader on some tasks, whole and with parts changed."""

import logging
import time
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ....parsers import prose
from ....parsers.interface import Prior
from ...review.evaluation.evaluate import WEAKEST_MEASURED
from ...training.training_set import build_training_set
from ..setup import Setup
from .scoring import Judged, figures, judge_task, plot_settings, prediction
from .tasks import Task

_log = logging.getLogger(__name__)

_DEFAULT = "default"


def run_tasks(tasks: Sequence[Task], setup: Setup) -> dict[str, float]:
    """The default setting's figures have plain names, and the others' start with the setting's."""
    models: dict[str, dict[str, Any]] = {_DEFAULT: {}}
    priors = {_DEFAULT: Prior()}
    if setup.option("ablation", True):
        models["grammar_alone"] = {"rerank": False}
        priors |= {"uniform_prior": Prior("uniform"), "type_prior": Prior("type")}
    if spacy_model := setup.option("spacy_model", ""):
        models["spacy"] = {"spacy_model": spacy_model}
    judged: dict[str, list[list[Judged]]] = defaultdict(list)
    predictions, longest = defaultdict(list), 0.0
    for task in tasks:
        with task.knowledge() as snapshot:
            training_set = build_training_set(task.training_documents, snapshot, setup.seed)
            for name, options in models.items():
                _log.info("Training on %s: %s", task.name, name)
                started = time.process_time()
                reader = prose.train(training_set, snapshot, seed=setup.seed, **options).reader(snapshot)
                longest = max(longest, (time.process_time() - started) * (name == _DEFAULT))
                for setting, prior in (priors if name == _DEFAULT else {name: Prior()}).items():
                    readings = reader.read(
                        [text.document for text in task.test], prior, WEAKEST_MEASURED
                    ).facts
                    judged[setting].append(judge_task(task.test, readings))
                    predictions[setting] += [prediction(one) | {"setting": setting} for one in readings]
    results = {"longest_training_seconds": longest}
    for setting, own in judged.items():
        prefix = "" if setting == _DEFAULT else f"{setting}_"
        setup.write_predictions(predictions[setting], f"{prefix}predictions.jsonl")
        results |= {prefix + name: value for name, value in figures(own).items()}
    if len(tasks) > 1:
        results |= {
            f"{t.name}_sentence_f1": figures([own])["sentence_f1"]
            for t, own in zip(tasks, judged[_DEFAULT], strict=True)
        }
    plot_settings(setup, judged)
    return results
