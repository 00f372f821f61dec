"""Find the documents that the store has not yet read in this way."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...kb.files import Tally
from ...kb.store import Store
from ...parsers.interface import Document
from ...parsers.text.hashing import text_hash
from ..corpora.batching import batches
from ..corpora.corpus import CorpusSource
from .shards import SHARD_CHARACTERS, Job

_log = logging.getLogger(__name__)

DOCUMENT_COLUMNS = pa.schema(
    {
        "id": pa.string(),
        "fingerprint": pa.int64(),
        "title": pa.string(),
        "source": pa.string(),
        "file": pa.string(),
    }
    | {"position": pa.int64(), "is_new": pa.bool_()}
)


class Changes:
    def __init__(self, store: Store, job: Job, corpus: CorpusSource, tally: Tally) -> None:
        self._store, self._job, self._corpus, self._tally = store, job, corpus, tally
        with store.reading() as db:
            known = dict(
                db.execute(
                    "SELECT path, arg_max(fingerprint, run) FROM corpus_files GROUP BY path"
                ).fetchall()
            )
        # The size and time are taken before reading, so a file that is still growing is read again.
        stats = {file: file.stat() for file in corpus.files}
        marks = {
            file: f"{stat.st_size} {stat.st_mtime_ns} {corpus.reading_options} {job.key}"
            for file, stat in stats.items()
        }
        self.files = {file: mark for file, mark in marks.items() if known.get(str(file.resolve())) != mark}

    def documents(self, listing: Path) -> Iterator[Document]:
        """Yield new and changed documents, their fingerprints as ids. List all that were met in Parquet."""
        from pyarrow import parquet

        position = 0
        with parquet.ParquetWriter(listing, DOCUMENT_COLUMNS) as writer:
            for file in self.files:
                documents = replace(self._corpus, files=[file]).documents(self._tally)
                for batch in batches(documents, SHARD_CHARACTERS):
                    _log.info("Reading %s: %s documents so far", file.name, f"{position:,}")
                    fingerprints = np.array([self._fingerprint(document) for document in batch], np.int64)
                    places = self._known.searchsorted(fingerprints) % len(self._known)
                    is_new = self._known[places] != fingerprints
                    ids, titles, sources = zip(
                        *((document.id, document.title, document.source) for document in batch), strict=True
                    )
                    columns = [
                        list(ids),
                        fingerprints,
                        list(titles),
                        list(sources),
                        [str(file.resolve())] * len(batch),
                    ]
                    writer.write_table(
                        pa.table(
                            [*columns, position + np.arange(len(batch)), is_new], schema=DOCUMENT_COLUMNS
                        )
                    )
                    position += len(batch)
                    for number in np.flatnonzero(is_new).tolist():
                        yield batch[number]._replace(id=str(fingerprints[number]))

    def _fingerprint(self, document: Document) -> int:
        links = [tuple(anchor) for anchor in document.anchors]
        content = (document.id, document.text, document.title, document.aliases, links, document.triple)
        return text_hash(f"{self._job_key} {content!a}")

    @cached_property
    def _job_key(self) -> str:
        return self._job.key

    @cached_property
    def _known(self) -> np.ndarray:
        with self._store.reading() as db:
            query = "SELECT fingerprint FROM documents UNION ALL SELECT 0 ORDER BY 1"
            return np.asarray(db.execute(query).fetchnumpy()["fingerprint"])
