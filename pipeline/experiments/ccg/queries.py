"""How often a phrase from held-out text gets exactly its logical form."""

from collections.abc import Iterator, Sequence
from typing import Any

from ....kb.errors import KbreadError
from ....kb.snapshot import Snapshot
from ....parsers.ccg import CcgModel
from ....parsers.ccg.questions import QuestionParser
from ....parsers.ccg.weak.training import Trainer
from ...training.training_set import build_training_set
from ..prose.knowledgenet import load_task
from ..setup import Setup
from .query_set import Query, labelled_queries, short_name


def run(setup: Setup) -> dict[str, float]:
    """`precision` and `recall` are of the test half, by the model that needs no dependency parses."""
    task, results, rows = load_task(setup), {}, []
    pipelines: dict[str, str | None] = {"": None}
    if spacy_model := setup.option("spacy_model", ""):
        pipelines["parse_"] = spacy_model
    with task.knowledge() as snapshot:
        queries = labelled_queries(task.test, snapshot.ontology)
        training_set = build_training_set(task.training_documents, snapshot, setup.seed)
        for prefix, pipeline in pipelines.items():
            model = Trainer(training_set, snapshot, setup.seed, pipeline).train(
                "parse" if pipeline else "parse-dep"
            )
            judged = list(judge(model, snapshot, queries))
            rows += [row | {"variant": model.scorer.variant} for row in judged]
            for half, name in (("test", prefix), ("tuning", f"{prefix}tuning_")):
                in_half = [row for row in judged if row["half"] == half]
                right, parsed = sum(row["right"] for row in in_half), sum("form" in row for row in in_half)
                results |= {f"{name}precision": right / max(parsed, 1), f"{name}recall": right / len(in_half)}
    setup.write_predictions(rows)
    return {"queries": len(queries), **results}


def judge(model: CcgModel, snapshot: Snapshot, queries: Sequence[Query]) -> Iterator[dict[str, Any]]:
    parser = QuestionParser(model, snapshot)
    for text, half, expected in queries:
        row = {"query": text, "half": half, "expected": expected.show(short_name)}
        try:
            form = parser.parse(text, allow_new_names=True).form
        except KbreadError as error:
            yield row | {"right": False, "error": error.cause}
        else:
            yield row | {"right": form.equivalent(expected, snapshot.ontology), "form": form.show(short_name)}
