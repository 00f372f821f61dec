"""Run a manifest on its schedule."""

import logging
import re
from contextlib import suppress
from pathlib import Path
from zlib import crc32

import prefect
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.client.schemas.schedules import CronSchedule, IntervalSchedule
from prefect.types.entrypoint import EntrypointType
from pydantic import ValidationError

from ..pipeline import KbreadError
from ..pipeline.running.manifest import Schedule, StrPath, load_manifest
from .grow import grow
from .server import prefect_server

_log = logging.getLogger(__name__)


def serve(manifest: StrPath, *, store: StrPath | None = None, port: int | None = None) -> None:
    """Run until interrupted. The manifest is read again for each run, its schedule only now."""
    path, loaded = Path(manifest).expanduser().resolve(), load_manifest(manifest)
    schedule = _prefect_schedule(loaded.schedule, path)
    folder = loaded.store_folder(store).resolve()
    with suppress(KeyboardInterrupt), prefect_server(folder / "prefect", port) as url:
        deployment = grow.to_deployment(
            name=f"{re.sub(r'[^A-Za-z0-9]+', '-', path.stem)}-{crc32(bytes(folder)):08x}",
            schedules=[schedule],
            parameters={"manifest": str(path), "store": str(folder)},
            entrypoint_type=EntrypointType.MODULE_PATH,  # a file path would break relative imports
            # A run that is due while another is going is dropped: the next one reads all that it would have.
            concurrency_limit=ConcurrencyLimitConfig(
                limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
            ),
        )
        _log.warning("Serving %s. Runs appear at %s. Ctrl-C stops.", path.name, url.removesuffix("/api"))
        prefect.serve(deployment, limit=2, print_starting_message=False)  # pyright: ignore[reportArgumentType]


def _prefect_schedule(schedule: Schedule | None, path: Path) -> CronSchedule | IntervalSchedule:
    if schedule is None:
        raise KbreadError(
            "there is no schedule",
            file=path,
            cure='Add a [schedule] with cron = "0 3 * * *" or interval = "6h".',
        )
    try:
        if schedule.interval:
            return IntervalSchedule(interval=schedule.interval, timezone=schedule.timezone)
        return CronSchedule(cron=schedule.cron or "", timezone=schedule.timezone)
    except ValidationError as error:
        raise KbreadError(
            f"schedule: {error.errors()[0]['msg'].removeprefix('Value error, ')[:200]}", file=path
        ) from None
