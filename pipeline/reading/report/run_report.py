"""Write the one HTML file that tells what a run read and learned."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from ....kb.files import atomic_output
from ....kb.store import Store
from ...training.train import TrainResult
from ..result import ReadResult
from .rendering import environment

_EXAMPLES = 3
_REJECTS_OF_A_FILE = 20


def write_report(
    store: Store, read: ReadResult, seconds: Mapping[str, float], trained: TrainResult | None = None
) -> Path:
    examples = defaultdict(list)
    for belief in read.sample:
        examples[belief.relation].append(belief)
    with store.reading() as db:
        rejects = db.execute(
            """SELECT file, line, reason FROM corpus_rejects WHERE run = ?
               QUALIFY row_number() OVER (PARTITION BY file ORDER BY line, reason) <= ? ORDER BY ALL""",
            [read.run, _REJECTS_OF_A_FILE],
        ).fetchall()
    page = (
        environment()
        .get_template("run.html")
        .render(
            read=read,
            trained=trained,
            seconds=seconds,
            relations=[
                (gain.label, gain.new_beliefs, gain.mean_confidence, examples[gain.relation][:_EXAMPLES])
                for gain in read.gains
            ],
            rejects=rejects,
            ended=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        )
    )
    path = report_path(store, read.run)
    with atomic_output(path) as draft:
        draft.write_text(page, encoding="utf-8")
    return path


def report_path(store: Store, run: int) -> Path:
    return store.folder / "reports" / f"run-{run}.html"
