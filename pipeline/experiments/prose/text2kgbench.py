"""Text2KGBench's Wikidata-TekGen: its training rows give beliefs and unlabelled text."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ....kb.files import read_text
from ....parsers.interface import Argument, Document, Reading
from ....parsers.text.literals import whole_literal
from ...review.evaluation.labels import LabelledFact, LabelledText
from ..setup import Setup
from .ablation import chooses_threshold, run_tasks
from .scoring import figures, judge_task
from .tasks import Task, date_literal, with_few_facts

_WIKIDATA = "http://www.wikidata.org/entity/"
_RELATIONS = "https://cenguix.github.io/Text2KGBench/{}/relations#"


def run(setup: Setup) -> dict[str, float]:
    ontologies = sorted(setup.file("text2kgbench/ontologies/owl").glob("*.ttl"))
    dev = setup.option("dev", False)
    dev_tasks = [load_task(setup, one, dev=True) for one in ontologies] if chooses_threshold(setup) else []
    tasks = [load_task(setup, ontology, dev=dev) for ontology in ontologies]
    published = {} if dev else vicuna_figures(setup, tasks)
    return run_tasks(tasks, setup, dev_tasks) | published


def vicuna_figures(setup: Setup, tasks: Sequence[Task]) -> dict[str, float]:
    """Score the answers that the benchmark's authors published for Vicuna-13B, as kbread's are scored."""
    measured = figures([judge_task(task.test, _vicuna_readings(setup, task.name)) for task in tasks])
    return {f"vicuna_{name}": measured[name] for name in ("precision", "recall", "f1", "sentence_f1")}


def _vicuna_readings(setup: Setup, name: str) -> Iterator[Reading]:
    relations = {label.replace(" ", "_"): id_ for label, id_ in _relations(setup, name).items()}
    for row in _rows(setup, f"vicuna-13b/{name}_llm_responses.jsonl.gz"):
        for subject, relation, object_ in (map(str.strip, triple) for triple in row["triples"]):
            one, other = Argument(0, 0, subject), Argument(0, 0, _date(object_) or object_)
            yield Reading(row["id"], "", 0, relations.get(relation, relation), one, other, 1.0)


def _rows(setup: Setup, file: str) -> list[dict[str, Any]]:
    lines = read_text(setup.file(f"text2kgbench/{file}")).split("\n")
    return [json.loads(line) for line in lines if line.strip()]


def _relations(setup: Setup, name: str) -> dict[str, str]:
    """Return the id for each label."""
    file = setup.file(f"text2kgbench/ontologies/{name.removeprefix('ont_')}_ontology.json")
    listed = json.loads(read_text(file))["relations"]
    return {relation["label"].strip(): _RELATIONS.format(name) + relation["pid"] for relation in listed}


def load_task(setup: Setup, ontology: Path, *, dev: bool) -> Task:
    """With `dev` the test is half of the validation rows, for tuning."""
    name = ontology.stem

    def rows(part: str) -> list[dict[str, Any]]:
        return _rows(setup, f"{part}/{name}_{part}.jsonl")

    task, prefix, relations = Task(name, [ontology]), _RELATIONS.format(name), _relations(setup, name)
    for row in _dev_rows(name, rows("validation")[::2]) if dev else rows("ground_truth"):
        facts = [
            LabelledFact(
                (one["sub"],),
                relations.get(one["rel"].strip()) or one["rel"],
                (_date(one["obj"]) or one["obj"],),
            )
            for one in row["triples"]
        ]
        task.test.append(
            LabelledText(Document(row["id"], row["sent"]), facts, frozenset(fact.relation for fact in facts))
        )
    tested = {text.document.text for text in task.test}
    for row in rows("train") + rows("validation"):
        if row["sent"] not in tested:
            task.training_texts.add(row["sent"])
            subject, relation = task.named(_WIKIDATA + row["sub"], row["sub_label"]), prefix + row["rel"]
            if date := _date(row["obj_label"]):
                task.state(subject, relation, date_literal(date))
            elif re.fullmatch(r"Q\d+", row["obj"] or ""):
                task.state(subject, relation, task.named(_WIKIDATA + row["obj"], row["obj_label"]))
    facts_kept = setup.option("facts", -1)
    return task if facts_kept < 0 else with_few_facts(task, facts_kept)


def _dev_rows(name: str, validation: list[dict[str, Any]]) -> list[dict[str, Any]]:
    triples = defaultdict(list)
    for row in validation:
        triples[row["sent"]].append({part: row[f"{part}_label"] for part in ("sub", "rel", "obj")})
    return [
        {"id": f"{name}_dev_{n}", "sent": text, "triples": stated}
        for n, (text, stated) in enumerate(triples.items())
    ]


def _date(label: str) -> str | None:
    """The first of January stands for a bare year."""
    value = whole_literal(label) if re.fullmatch(r"\d\d \w+ \d{4}", label) else None
    return value.text.removesuffix("-01-01") if value else None
