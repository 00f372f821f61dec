"""Store what one file states, or take back what one run stored. The caller holds the transaction."""

import hashlib
import json
import logging
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from ..bulk_work import bound_memory
from ..errors import KbreadError
from ..files import Tally, file_digest
from .batches import insert
from .derive import Watcher, derive_changes, unwatched
from .formats import LOADERS, detect_format
from .openke import id_tables
from .options import LoadOptions
from .rdf.bases import base_of
from .source import Source
from .statements import STATED_TABLES, StatementWriter

# In the formats that programs write, the reasons for a reject that a cut in its line can have caused.
_SIGNS_OF_A_CUT = {
    **dict.fromkeys(("ntriples", "freebase"), "not a triple"),
    **dict.fromkeys(("wikidata", "jsonl"), "not valid JSON"),
    "nell": ("expected", "the entity, relation or value is empty"),
}
_SCAFFOLDING = ("header", "bracket")  # lines that give a file its shape, and are no rows


@dataclass(frozen=True)
class LoadedFile:
    path: Path
    format: str
    rows: Tally
    skipped: bool = False  # the store holds this version already
    replaced: bool = False  # the store held an earlier version
    left_out: Counter[str] = field(default_factory=Counter)  # the claims of a Wikidata entity, by reason


def load_file(
    db: DuckDBPyConnection,
    path: Path,
    options: LoadOptions,
    *,
    run: int,
    strict: bool = False,
    project: Path | None = None,
) -> LoadedFile:
    """Add a file's statements. They take effect when `take_effect` is called.

    `project` is the folder from which the file's place is counted, for its relative IRIs.
    """
    format = options.format or detect_format(path, options)
    if format not in LOADERS:
        raise KbreadError(f"{format!r} is not a format", cure=f"Use one of {', '.join(LOADERS)}.")
    digest = "".join(map(_digest, [path, *id_tables(path)] if format == "openke" else [path]))
    settings = {name: value for name, value in asdict(options).items() if value} | {"format": format}
    fingerprint = hashlib.sha256(
        json.dumps([digest, path.name, settings], sort_keys=True).encode()
    ).hexdigest()
    location = _location(path)
    earlier = db.execute(
        "SELECT if(outdated IS NULL, fingerprint, '') FROM current_files WHERE path = ?", [location]
    ).fetchall()
    if earlier == [(fingerprint,)]:
        return LoadedFile(path, format, Tally(), skipped=True)

    [(file,)] = db.execute("SELECT coalesce(max(id), 0) + 1 FROM ingested_files").fetchall()
    logging.getLogger(__name__).info("Loading %s", path)
    bound_memory(db)
    rows = Tally(strict=strict)
    source = Source(path, digest, base_of(db, location, project), options, rows, StatementWriter(db, file))
    LOADERS[format](source)
    source.out.flush()
    _refuse_broken(source, format)
    counts = [rows.read, rows.loaded, rows.filtered, rows.rejected]
    record = [file, location, fingerprint, format, options.selective, *counts, run, source.base]
    db.execute("INSERT INTO ingested_files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)", record)
    insert(db, "ingest_rejects", [(file, line, reason, text) for _, line, reason, text in rows.rejects])
    return LoadedFile(path, format, rows, replaced=bool(earlier), left_out=source.left_out)


def take_effect(
    db: DuckDBPyConnection, files: Iterable[LoadedFile], run: int, watcher: Watcher = unwatched
) -> None:
    """Derive the knowledge, and count as filtered each row of a run's files that changed nothing."""
    idle = derive_changes(db, run, watcher)
    for file in (file for file in files if not file.skipped):
        rows, location = file.rows, _location(file.path)
        for reason, count in idle[location].items():
            rows.load(-count)
            rows.filter(reason, count)
        for reason in _SCAFFOLDING:
            del rows.filters[reason]
        db.execute(
            """UPDATE ingested_files SET rows_read = ?, rows_loaded = ?, rows_filtered = ?
               WHERE run = ? AND path = ?""",
            [rows.read, rows.loaded, rows.filtered, run, location],
        )


def _location(path: Path) -> str:
    return str(path.resolve()).encode(errors="backslashreplace").decode()


def _on_disk(path: Path) -> Path:
    """Return a file, or the zip archive that holds it."""
    return next((file for file in (path, *path.parents) if file.is_file()), path)


def _digest(path: Path) -> str:
    return file_digest(_on_disk(path))


def _refuse_broken(source: Source, format: str) -> None:
    """Refuse a file that is empty, all bad or cut short, since it would replace a sound earlier version."""
    path, rows = source.path, source.tally
    if not rows.read or (set(rows.filters) == {"empty row"} and not rows.loaded and not rows.rejected):
        cause = (
            "the file holds no triple" if format in ("turtle", "rdfxml", "jsonld") else "the file is empty"
        )
        raise KbreadError(cause, file=path, cure="Check that it is the right file.")
    if not rows.rejects:
        return
    first, last = rows.rejects[0], rows.rejects[-1]
    if not rows.loaded:
        cure = f"No row of it could be loaded as {format}; if it is in another format, use --format."
        raise KbreadError(first.reason, file=path, line=first.line, cure=cure)
    if last.line == rows.read and last.reason.startswith(_SIGNS_OF_A_CUT.get(format, ())) and source.is_cut():
        cause = f"the file is truncated: it stops in the middle of a line ({last.reason})"
        raise KbreadError(cause, file=path, line=last.line, cure="Download it again, or remove that line.")


def undo_ingest(db: DuckDBPyConnection, run: int, watcher: Watcher = unwatched) -> None:
    """Leave the imported knowledge as it would be had this run never happened."""
    [(files,)] = db.execute("SELECT list(id) FROM ingested_files WHERE run = ?", [run]).fetchall()
    derive_changes(db, run, watcher, undo=True)
    for table in (*STATED_TABLES, "ingest_rejects"):
        db.execute(f"DELETE FROM {table} WHERE file IN (SELECT unnest(?::INTEGER[]))", [files])
