"""SciER: methods, tasks and data sets, in the sentences of machine-learning papers."""

import json
import re
from collections import Counter, defaultdict
from typing import Any

from ....kb.files import read_text
from ....parsers.interface import Document
from ...review.evaluation.labels import LabelledFact, LabelledText
from ..setup import Setup
from .ablation import run_tasks
from .tasks import Task, commonest_first

_RELATIONS = {  # by domain and range
    ("dataset", "task"): "Benchmark-For",
    ("method", "dataset"): "Evaluated-With Trained-With",
    ("method", "method"): "Part-Of",
    ("task", "task"): "SubTask-Of",
    (None, None): "Compare-With SubClass-Of Synonym-Of Used-For",
}
# The text is published as tokens, with even numbers in pieces: "CIFAR - 1 0". These apply in order.
_JOINS = (
    (r"(?<=\d) (?=\d)", ""),
    (r'" (.*?) "', r'"\1"'),
    (r" (?=[,.;:!?)\]%]|'s\b)", ""),
    (r"(?<=[(\[]) ", ""),
    (" - ", "-"),
)


def run(setup: Setup) -> dict[str, float]:
    return run_tasks([load_task(setup)], setup)


def load_task(setup: Setup) -> Task:
    *training, test = ["train", "dev"] + ([] if setup.option("dev", False) else ["test"])
    task = Task("scier")
    for (domain, range_), relations in _RELATIONS.items():
        for name in relations.split():
            task.declare_relation(name, name.lower().replace("-", " "), domain, range_)
    _add_knowledge(task, [row for part in training for row in _rows(setup, part)])
    for number, row in enumerate(_rows(setup, test)):
        facts = [
            LabelledFact((_joined(subject),), task.iri("relation", relation), (_joined(object_),))
            for subject, relation, object_ in row["rel"]
        ]
        task.test.append(LabelledText(Document(f"{row['doc_id']}-{number}", _joined(row["sentence"])), facts))
    return task


def _add_knowledge(task: Task, rows: list[dict[str, Any]]) -> None:
    names, categories = defaultdict(Counter), defaultdict(Counter)
    for row in rows:
        task.training_texts.add(_joined(row["sentence"]))
        for name, category in row["ner"]:
            names[_entity(task, name)][_joined(name)] += 1
            categories[_entity(task, name)][category.lower()] += 1
        for subject, relation, object_ in row["rel"]:
            if (one := _entity(task, subject)) != (other := _entity(task, object_)):
                task.state(one, task.iri("relation", relation), other)
    for entity, counts in names.items():
        task.declare_entity(entity, commonest_first(counts), commonest_first(categories[entity])[0])


def _entity(task: Task, name: str) -> str:
    """Names that differ only in case, spaces or hyphens are one entity."""
    return task.iri("entity", name.casefold().replace(" ", "").replace("-", ""))


def _rows(setup: Setup, part: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in read_text(setup.file(f"scier/{part}.jsonl.gz")).split("\n") if line]


def _joined(tokens: str) -> str:
    for pattern, replacement in _JOINS:
        tokens = re.sub(pattern, replacement, tokens)
    return tokens
