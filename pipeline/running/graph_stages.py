"""Resolve and infer as stages of a whole run. Each is passed over while nothing that it sees has changed."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ...kb.files import expand_paths
from ...kb.store import Store
from ..corpora.corpus import CorpusSource
from ..graph.infer import InferenceOptions, InferResult, infer_into, inference_inputs
from ..graph.resolve import ResolveResult, resolution_inputs, resolve
from ..knowledge.history import RunRecord, runs

if TYPE_CHECKING:
    from .manifest import Infer, Resolve


def resolve_if_due(settings: "Resolve", store: Store) -> ResolveResult | None:
    if not _is_due(store, "resolve", resolution_inputs(**settings.model_dump())):
        return None
    return resolve(store=store.folder, **settings.model_dump())


def infer_if_due(settings: "Infer", corpus: CorpusSource, store: Store) -> InferResult | None:
    corpus = replace(corpus, files=expand_paths(settings.files)) if settings.files else corpus
    options = InferenceOptions(
        tuple(settings.relations), **settings.model_dump(exclude={"files", "relations"})
    )
    return (
        infer_into(corpus, store, options)
        if _is_due(store, "infer", inference_inputs(corpus, options))
        else None
    )


def _is_due(store: Store, kind: str, inputs: list[str]) -> bool:
    for record in reversed(runs(store=store.folder)):
        if record.status == "finished" and record.kind == kind:
            return record.summary["inputs"] != inputs
        if record.status == "finished" and _may_have_changed_beliefs(record):
            return True
    return True


def _may_have_changed_beliefs(record: RunRecord) -> bool:
    match record.kind:
        case "ingest":
            return record.summary["files"] > 0
        case "read":
            funnel, skipped = record.summary["funnel"], record.summary["skipped"]
            return any(funnel.values()) or "documents gone from their file" in skipped
        case "resolve":
            return record.summary["merged"] + record.summary["blocked"] > 0
    return record.kind not in ("train", "infer")
