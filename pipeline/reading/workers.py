"""Read shards in this process or in a pool of local ones."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from functools import partial
from itertools import islice

from ...kb.errors import KbreadError, TransientError
from ...parsers.interface import Document
from .shards import Job, ShardMapper, read_shard

_log = logging.getLogger(__name__)

_RESTARTS = 3  # in a row, with no shard finished in between
_IDLE_SECONDS = 30  # after which a worker whose parent was killed ends itself
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerDiedError(TransientError):
    """Workers keep dying, or none answers."""


def local_mapper(workers: int) -> ShardMapper:
    if workers < 1:
        raise KbreadError(f"{workers} workers cannot read", cure="Ask for 1 or more.")
    return _in_process if workers == 1 else partial(_in_pool, workers)


def _in_process(job: Job, shards: Iterable[list[Document]]) -> Iterator[bytes]:
    return (read_shard(job, shard) for shard in shards)


def _in_pool(workers: int, job: Job, shards: Iterable[list[Document]]) -> Iterator[bytes]:
    # Unlike multiprocessing, loky does not run the user's script again in each worker.
    from loky import ProcessPoolExecutor

    waiting, unfinished, restarts = iter(shards), deque[list[Document]](), 0
    while True:
        pool = ProcessPoolExecutor(workers, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
        try:
            futures: deque[Future[bytes]] = deque(pool.submit(read_shard, job, shard) for shard in unfinished)
            while True:
                for shard in islice(waiting, 3 * workers - len(futures)):
                    unfinished.append(shard)
                    futures.append(pool.submit(read_shard, job, shard))
                if not futures:
                    return
                content = futures.popleft().result()
                unfinished.popleft()
                restarts = 0
                yield content
        except BrokenExecutor as error:
            if (restarts := restarts + 1) > _RESTARTS:
                cure = "Memory may be short: run again with fewer workers, and reading resumes."
                raise WorkerDiedError("worker processes keep dying", cure=cure) from error
            _log.warning("A worker died; its shard is read again")
        finally:
            pool.shutdown(kill_workers=bool(unfinished))
