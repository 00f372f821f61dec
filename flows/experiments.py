"""The flow behind `kbread experiment --flow`."""

from collections.abc import Mapping
from typing import Any

from prefect import flow
from prefect.artifacts import create_table_artifact

from .. import pipeline
from ..pipeline.experiments.datasets.catalogue import DEFAULT_FOLDER
from ..pipeline.running.manifest import StrPath
from .grow import as_task
from .server import flow_session


@flow(name="kbread-experiment", flow_run_name="{name}", persist_result=False)
def reproduce(name: str, data: str, out: str | None, seed: int, options: dict[str, Any]) -> dict[str, float]:
    results = as_task(name, lambda: pipeline.experiment(name, data=data, out=out, seed=seed, options=options))
    create_table_artifact(
        [{"figure": key, "value": value} for key, value in results.items()], "kbread-results"
    )
    return results


def experiment(
    name: str,
    *,
    data: StrPath = DEFAULT_FOLDER,
    out: StrPath | None = None,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
) -> dict[str, float]:
    """Do what `kbread.pipeline.experiment` does, as a flow whose figures are an artifact."""
    with flow_session():
        return reproduce(name, str(data), None if out is None else str(out), seed, dict(options or {}))
