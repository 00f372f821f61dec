"""Text2KGBench's Wikidata-TekGen: its training rows give beliefs and unlabelled text."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from ....kb.files import read_text
from ....parsers.interface import Document
from ....parsers.text.literals import whole_literal
from ...review.evaluation.labels import LabelledFact, LabelledText
from ..setup import Setup
from .ablation import run_tasks
from .tasks import Task, date_literal

_WIKIDATA = "http://www.wikidata.org/entity/"


def run(setup: Setup) -> dict[str, float]:
    ontologies = sorted(setup.file("text2kgbench/ontologies/owl").glob("*.ttl"))
    dev = setup.option("dev", False)
    dev_tasks = [] if dev else [load_task(setup, ontology, dev=True) for ontology in ontologies]
    return run_tasks([load_task(setup, ontology, dev=dev) for ontology in ontologies], setup, dev_tasks)


def load_task(setup: Setup, ontology: Path, *, dev: bool) -> Task:
    """With `dev` the test is half of the validation rows, for tuning."""
    name = ontology.stem

    def rows(part: str) -> list[dict[str, Any]]:
        lines = read_text(setup.file(f"text2kgbench/{part}/{name}_{part}.jsonl")).split("\n")
        return [json.loads(line) for line in lines if line.strip()]

    task, prefix = Task(name, [ontology]), f"https://cenguix.github.io/Text2KGBench/{name}/relations#"
    schema = json.loads(
        read_text(setup.file(f"text2kgbench/ontologies/{name.removeprefix('ont_')}_ontology.json"))
    )
    relations = {relation["label"].strip(): prefix + relation["pid"] for relation in schema["relations"]}
    for row in _dev_rows(name, rows("validation")[::2]) if dev else rows("ground_truth"):
        facts = [
            LabelledFact(
                (one["sub"],),
                relations.get(one["rel"].strip(), one["rel"]),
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
    return task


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
