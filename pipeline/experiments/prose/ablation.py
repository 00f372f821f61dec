"""Train and test the prose reader on some tasks, whole and with parts changed."""

import logging
import time
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ....parsers import prose
from ....parsers.interface import Prior, Reader, Reading
from ...review.evaluation.evaluate import WEAKEST_MEASURED
from ...training.measures import best_threshold
from ...training.training_set import build_training_set
from ..setup import Setup
from .scoring import Judged, figures, figures_at_dev_threshold, judge_task, plot_settings, pooled, prediction
from .tasks import Task

_log = logging.getLogger(__name__)

_DEFAULT = "default"


def run_tasks(tasks: Sequence[Task], setup: Setup, dev_tasks: Sequence[Task] = ()) -> dict[str, float]:
    """The default setting's figures have plain names, and the others' start with the setting's.

    With `dev_tasks`, the default is also measured at the threshold that gives the best F1 on those.
    """
    models: dict[str, dict[str, Any]] = {_DEFAULT: {}}
    priors = {_DEFAULT: Prior()}
    if setup.option("ablation", True):
        models["no_grammar"] = {"reads_paths": False}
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
                if name == _DEFAULT:
                    longest = max(longest, time.process_time() - started)
                for setting, prior in (priors if name == _DEFAULT else {name: Prior()}).items():
                    readings = _read_test(task, reader, prior)
                    judged[setting].append(judge_task(task.test, readings))
                    predictions[setting] += [prediction(one) | {"setting": setting} for one in readings]
    results = {"longest_training_seconds": longest}
    for setting, by_task in judged.items():
        prefix = "" if setting == _DEFAULT else f"{setting}_"
        setup.write_predictions(predictions[setting], f"{prefix}predictions.jsonl")
        results |= {prefix + name: value for name, value in figures(by_task).items()}
    if dev_tasks:
        results |= figures_at_dev_threshold(judged[_DEFAULT], _choose_threshold(dev_tasks, setup.seed))
    if len(tasks) > 1:
        results |= {
            f"{task.name}_sentence_f1": figures([texts])["sentence_f1"]
            for task, texts in zip(tasks, judged[_DEFAULT], strict=True)
        }
    plot_settings(setup, judged)
    return results


def _choose_threshold(dev_tasks: Sequence[Task], seed: int) -> float:
    judged = []
    for task in dev_tasks:
        _log.info("Choosing a threshold on the dev split of %s", task.name)
        with task.knowledge() as snapshot:
            training_set = build_training_set(task.training_documents, snapshot, seed)
            reader = prose.train(training_set, snapshot, seed=seed).reader(snapshot)
            judged.append(judge_task(task.test, _read_test(task, reader, Prior())))
    return best_threshold(*pooled(judged))[0]


def _read_test(task: Task, reader: Reader, prior: Prior) -> list[Reading]:
    return reader.read([text.document for text in task.test], prior, WEAKEST_MEASURED).facts
