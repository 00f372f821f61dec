"""Read shards on a Dask cluster. Its workers need kbread installed, and no access to the store."""

import io
import shutil
import zipfile
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any
from uuid import uuid4

from ..pipeline import KbreadError
from ..pipeline.reading.shards import Document, Job, ShardMapper, read_shard
from ..pipeline.reading.workers import WorkerDiedError

try:
    from distributed import KilledWorker, WorkerPlugin, get_worker
    from prefect_dask.task_runners import DaskTaskRunner
except ImportError as error:
    raise KbreadError(
        "reading on a cluster needs Dask", cure="Install kbread with its dask extra."
    ) from error

_WAIT_FOR_WORKERS = 60  # seconds
_SHARDS_PER_THREAD = 3


class _Delivery(WorkerPlugin):
    """Hands the model and the snapshot to each worker once, and to any that joins later."""

    def __init__(self, job: Job) -> None:
        self.name = f"kbread-{uuid4().hex}"
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for folder in (job.model, job.snapshot):
                for file in folder.rglob("*"):
                    if file.name != "training.parquet":
                        archive.write(file, file.relative_to(folder.parent))
        self._content = content.getvalue()

    def setup(self, worker: Any) -> None:
        zipfile.ZipFile(io.BytesIO(self._content)).extractall(Path(worker.local_directory, self.name))

    def teardown(self, worker: Any) -> None:
        shutil.rmtree(Path(worker.local_directory, self.name), ignore_errors=True)


def dask_mapper(address: str) -> ShardMapper:
    return partial(_on_cluster, address)


def _on_cluster(address: str, job: Job, shards: Iterable[list[Document]]) -> Iterator[bytes]:
    waiting = iter(shards)
    if (first := next(waiting, None)) is None:
        return
    waiting, delivery = chain([first], waiting), _Delivery(job)
    with DaskTaskRunner(address=address) as runner:
        try:
            client: Any = runner.client
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS)
        except (OSError, ValueError) as error:
            raise WorkerDiedError(
                f"no Dask worker answers at {address}", cure="Start the scheduler and its workers."
            ) from error
        client.register_plugin(delivery)
        futures: deque[Any] = deque()
        try:
            while True:
                room = _SHARDS_PER_THREAD * max(1, sum(client.nthreads().values())) - len(futures)
                futures += [
                    client.submit(partial(_read_on_worker, delivery.name, job, shard), pure=False)
                    for shard in islice(waiting, max(room, 0))
                ]
                if not futures:
                    return
                yield futures.popleft().result()
        except KilledWorker as error:
            raise WorkerDiedError(
                "Dask workers keep dying", cure="Give them more memory; reading resumes."
            ) from error
        finally:
            client.unregister_worker_plugin(delivery.name)


def _read_on_worker(delivery: str, job: Job, documents: list[Document]) -> bytes:
    folder = Path(get_worker().local_directory, delivery)
    return read_shard(
        replace(job, model=folder / job.model.name, snapshot=folder / job.snapshot.name), documents
    )
