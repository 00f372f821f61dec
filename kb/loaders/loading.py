"""Store what one file states, or take back what one run stored. The caller holds the transaction."""

import hashlib
import io
import json
import logging
from dataclasses import asdict, dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from ..bulk_work import bound_memory
from ..errors import KbreadError
from ..files import Tally, file_digest, open_binary
from .batches import insert
from .derive import derive
from .formats import LOADERS, detect_format
from .openke import id_tables
from .options import LoadOptions
from .source import Source
from .statements import StatementWriter

_STATED_TABLES = ("stated_facts", "stated_names", "stated_categories", "stated_axioms", "ingest_rejects")
_WRITTEN_BY_PROGRAMS = ("ntriples", "freebase", "nell", "wikidata", "jsonl")


@dataclass(frozen=True)
class LoadedFile:
    path: Path
    format: str
    rows: Tally
    skipped: bool = False  # the store holds this version already
    replaced: bool = False  # the store held an earlier version


def load_file(
    db: DuckDBPyConnection, path: Path, options: LoadOptions, *, run: int, strict: bool = False
) -> LoadedFile:
    """Add a file's statements. They take effect when `derive` is called."""
    format = options.format or detect_format(path, options)
    if format not in LOADERS:
        raise KbreadError(f"{format!r} is not a format", cure=f"Use one of {', '.join(LOADERS)}.")
    digest = "".join(map(_digest, [path, *id_tables(path)] if format == "openke" else [path]))
    settings = {name: value for name, value in asdict(options).items() if value} | {"format": format}
    fingerprint = hashlib.sha256(
        json.dumps([digest, path.name, settings], sort_keys=True).encode()
    ).hexdigest()
    location = str(path.resolve()).encode(errors="backslashreplace").decode()
    earlier = db.execute("SELECT fingerprint FROM current_files WHERE path = ?", [location]).fetchall()
    if earlier == [(fingerprint,)]:
        return LoadedFile(path, format, Tally(), skipped=True)

    [(file,)] = db.execute("SELECT coalesce(max(id), 0) + 1 FROM ingested_files").fetchall()
    logging.getLogger(__name__).info("Loading %s", path)
    bound_memory(db)
    rows = Tally(strict=strict)
    source = Source(path, digest, options, rows, StatementWriter(db, file))
    LOADERS[format](source)
    source.out.flush()
    _refuse_broken(path, format, rows)
    counts = [rows.read, rows.loaded, rows.filtered, rows.rejected]
    record = [file, location, fingerprint, format, options.selective, *counts, run]
    db.execute("INSERT INTO ingested_files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", record)
    insert(db, "ingest_rejects", [(file, line, reason, text) for _, line, reason, text in rows.rejects])
    return LoadedFile(path, format, rows, replaced=bool(earlier))


def _on_disk(path: Path) -> Path:
    """Return a file, or the zip archive that holds it."""
    return next((file for file in (path, *path.parents) if file.is_file()), path)


def _digest(path: Path) -> str:
    return file_digest(_on_disk(path))


def _refuse_broken(path: Path, format: str, rows: Tally) -> None:
    """Refuse a file that is empty, all bad or cut short, since it would replace a sound earlier version."""
    if not rows.read or (set(rows.filters) == {"empty row"} and not rows.loaded and not rows.rejected):
        raise KbreadError("the file is empty", file=path, cure="Check that it is the right file.")
    if not rows.rejects:
        return
    first, last = rows.rejects[0], rows.rejects[-1]
    if not rows.loaded:
        cure = f"No row of it could be loaded as {format}; if it is in another format, use --format."
        raise KbreadError(first.reason, file=path, line=first.line, cure=cure)
    if format in _WRITTEN_BY_PROGRAMS and last.line == rows.read and _stops_in_mid_line(path):
        cause = f"the file is truncated: it stops in the middle of a line ({last.reason})"
        raise KbreadError(cause, file=path, line=last.line, cure="Download it again, or remove that line.")


def _stops_in_mid_line(path: Path) -> bool:
    with open_binary(path) as stream:
        if not stream.seekable():  # a decompressor notices by itself
            return False
        stream.seek(max(0, stream.seek(0, io.SEEK_END) - 4))
        return not stream.read().rstrip(b"\0").endswith((b"\n", b"\r"))


def undo_ingest(db: DuckDBPyConnection, run: int) -> None:
    """Leave the imported knowledge as it would be had this run never happened."""
    if db.execute("FROM ingested_files WHERE run = ?", [run]).fetchall():
        for table in _STATED_TABLES:
            db.execute(
                f"DELETE FROM {table} WHERE file IN (SELECT id FROM ingested_files WHERE run = ?)", [run]
            )
        db.execute("DELETE FROM ingested_files WHERE run = ?", [run])
        derive(db)
