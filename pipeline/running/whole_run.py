"""Take a manifest through every stage: ingest, supervise, train, read, promote, resolve, infer and report."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.store import Store
from ...kb.store.models import current_model
from ...parsers.interface import Prior
from ..graph.infer import InferResult
from ..graph.resolve import ResolveResult
from ..knowledge.ingest import Ingested, ingest
from ..knowledge.why import Belief
from ..reading.read import read_into
from ..reading.report.run_report import write_report
from ..reading.result import ReadResult
from ..reading.shards import ShardMapper
from ..reading.workers import local_mapper
from ..stages import Stage, Timed, directly
from ..training.train import TrainResult
from .graph_stages import infer_if_due, resolve_if_due
from .receipt import describe_files, describe_knowledge, write_receipt
from .retraining import train_if_due

if TYPE_CHECKING:
    from .manifest import Manifest


@dataclass(frozen=True)
class RunResult:
    ingested: tuple[Ingested, ...]
    trained: TrainResult | None  # None if the policy kept the model
    read: ReadResult | None  # None while there is no text to train on
    sample: tuple[Belief, ...]  # the strongest new beliefs of each relation
    resolved: ResolveResult | None = None  # these two are None if not asked for, or if nothing has changed
    inferred: InferResult | None = None
    training_note: str | None = None  # why it trained again, or why new verdicts wait


def run(manifest: StrPath, *, store: StrPath | None = None) -> RunResult:
    """Do what `kbread run` does, without Prefect. `store` overrides the manifest's."""
    from .manifest import load_manifest

    loaded = load_manifest(manifest)
    if loaded.read.dask_scheduler:
        raise KbreadError(
            "reading on Dask needs the Prefect flow", file=manifest, cure="Call kbread.flows.run instead."
        )
    return run_stages(loaded, loaded.store_folder(store), directly, local_mapper(loaded.read.workers))


def run_stages(manifest: "Manifest", folder: Path, stage: Stage, mapper: ShardMapper) -> RunResult:
    reading, store, stage = manifest.read, Store(folder), Timed(stage)
    files = describe_files(manifest)  # first, so that a file that arrives meanwhile counts as new next time
    corpus = manifest.corpus.source()
    with ExitStack() as stack:
        stage("lock", lambda: stack.enter_context(store.held("a whole run")))
        ingested = stage(
            "ingest",
            lambda: tuple(ingest(store=store.folder, **part.model_dump()) for part in manifest.knowledge),
        )
        trained, note = stage("train", lambda: train_if_due(manifest.train, corpus, store, stage))
        knowledge = describe_knowledge(manifest, store)
        read = resolved = inferred = None
        if current_model(store):
            prior = Prior(reading.prior, reading.type_bonus, reading.belief_bonus)
            read = stage(
                "read",
                lambda: read_into(corpus, store, prior, reading.threshold, mapper, stage, reading.trust),
            )
        if resolving := manifest.resolve:
            resolved = stage("resolve", lambda: resolve_if_due(resolving, store))
        if inferring := manifest.infer:
            inferred = stage("infer", lambda: infer_if_due(inferring, corpus, store))
        if read:
            write_report(store, read, stage.seconds, trained)
        write_receipt(store, files, knowledge)
        return RunResult(ingested, trained, read, read.sample if read else (), resolved, inferred, note)
