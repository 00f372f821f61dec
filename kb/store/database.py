"""Open a store to read or to write, and record its runs."""

import json
import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from ..errors import KbreadError
from . import migrations
from .lessons import inbox
from .locks import connect, sole_writer
from .shortages import explaining_shortages

# DuckDB keeps other processes' writers out, but lets two threads write at once and then refuses one.
_WRITER = threading.RLock()
_open_here = threading.local()


@dataclass
class Run:
    id: int
    kind: str
    summary: dict[str, Any] = field(default_factory=dict)  # kept with the run when it ends


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser()
        self._file = self.folder / "kbread.duckdb"

    def exists(self) -> bool:
        return self._file.is_file()

    def require(self) -> None:
        if not self.exists():
            cure = "Load a knowledge base with `kbread ingest`, or name another folder with --store."
            raise KbreadError("there is no store here", file=self.folder, cure=cure)

    @contextmanager
    def reading(self) -> Iterator[DuckDBPyConnection]:
        """Keep the block short: a writer waits for it."""
        self.require()
        with explaining_shortages(self.folder, is_writing=False):
            if not self._can_take_up_lessons():
                with self._connection(read_only=True) as db:
                    if migrations.format_version(db, self.folder) == len(migrations.MIGRATIONS):
                        yield db
                        return
            with self.writing():
                pass
            with self._connection(read_only=True) as db:
                yield db

    @contextmanager
    def writing(self) -> Iterator[DuckDBPyConnection]:
        """Yield a transaction, once the store is made, migrated and has its inbox empty. Readers wait."""
        with explaining_shortages(self.folder), _WRITER:
            if not self.exists():
                self._create()
            if inbox.waiting(self.folder):
                with self._connection(read_only=False) as db:
                    inbox.take_up(db, self.folder)
            with self._connection(read_only=False) as db:
                db.begin()
                migrations.migrate(db, self.folder)
                yield db
                db.commit()

    @contextmanager
    def held(self, purpose: str) -> Iterator[None]:
        """Keep other runs out. The thread that holds the store may hold it again."""
        if "?" in str(self.folder.resolve()):
            cause = 'DuckDB cannot write to a path with a "?" in it'
            raise KbreadError(cause, file=self.folder.resolve(), cure="Name another folder with --store.")
        with explaining_shortages(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            with sole_writer(self.folder, purpose):
                yield

    @contextmanager
    def run(self, kind: str) -> Iterator[Run]:
        """Hold the store and record a run. It must make all its changes in one transaction."""
        with self.held(kind):
            with self.writing() as db:
                db.execute("UPDATE runs SET status = 'interrupted' WHERE status = 'running'")
                [(id_,)] = db.execute("SELECT coalesce(max(id), 0) + 1 FROM runs").fetchall()
                db.execute("INSERT INTO runs VALUES (?, ?, 'running', utc_now(), NULL, '{}')", [id_, kind])
            run = Run(id_, kind)
            try:
                yield run
            except BaseException as error:
                with suppress(KbreadError, duckdb.Error):  # the first error is the one to report
                    run.summary["error"] = str(error) or type(error).__name__
                    self._end(run, "failed" if isinstance(error, Exception) else "interrupted")
                raise
            self._end(run, "finished")

    @contextmanager
    def _connection(self, *, read_only: bool) -> Iterator[DuckDBPyConnection]:
        mine = vars(_open_here).setdefault("connections", [])
        with closing(connect(self._file, read_only=read_only)) as db:
            mine.append(db)
            try:
                yield db
            finally:
                mine.remove(db)

    def _can_take_up_lessons(self) -> bool:
        """Not while this thread is reading already: the writer would wait for it for ever."""
        is_free = not getattr(_open_here, "connections", None)
        return is_free and bool(inbox.waiting(self.folder)) and os.access(self._file, os.W_OK)

    def _end(self, run: Run, status: str) -> None:
        with self.writing() as db:
            change = "UPDATE runs SET status = ?, ended = utc_now(), summary = ? WHERE id = ?"
            db.execute(change, [status, json.dumps(run.summary), run.id])

    def _create(self) -> None:
        """Build the database under another name, so that a half-made one is never found."""
        with self.held("creation"):
            if self.exists():
                return
            draft = self.folder / "draft.duckdb"
            for leftover in self.folder.glob("draft.duckdb*"):
                leftover.unlink()
            with closing(connect(draft, read_only=False)) as db:
                db.begin()
                migrations.migrate(db, self.folder)
                db.commit()
                db.execute("CHECKPOINT")
            draft.rename(self._file)
