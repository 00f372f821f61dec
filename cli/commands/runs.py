from dataclasses import asdict
from typing import Any

from ..console import say_json, say_table
from ..options import DEFAULT_STORE, JsonOption, StoreOption
from . import HISTORY

GROUP = HISTORY


def runs(store: StoreOption = DEFAULT_STORE, json: JsonOption = False) -> None:
    """List the runs, oldest first."""
    from ... import pipeline

    records = pipeline.runs(store=store)
    if json:
        say_json(list(map(asdict, records)))
    else:
        rows = [
            (record.id, record.kind, record.status, record.started, _gist(record.summary))
            for record in records
        ]
        say_table([("run", "kind", "status", "started", ""), *rows])


def _gist(summary: dict[str, Any]) -> str:
    counts = summary.get("funnel", summary)
    return ", ".join(f"{name}: {value}" for name, value in counts.items() if isinstance(value, int | str))
