"""The store's format version, and the steps that bring an older store up to it."""

import logging
import shutil
from collections.abc import Callable
from pathlib import Path

from duckdb import DuckDBPyConnection

from ..errors import KbreadError

_log = logging.getLogger(__name__)
_warned: set[tuple[Path, str]] = set()

NEW_STORE_THRESHOLD = 0.65  # the confidence that a belief needs; an older store keeps its own

Migration = Callable[[DuckDBPyConnection], object]


def _script(*names: str) -> Migration:
    return lambda db: [
        db.execute(Path(__file__).with_name(name).read_text(encoding="utf-8")) for name in names
    ]


def _correct_records(db: DuckDBPyConnection) -> None:
    if db.execute("FROM ingested_files LIMIT 1").fetchall():
        from .corrections import correct_records

        correct_records(db)


# Step n turns format n into format n + 1, and a new store takes them all. Never edit a released step.
# A step that empties `imported_version` has everything derived again, after the last step.
MIGRATIONS: list[Migration] = [
    _script("imported.sql", "learned.sql", "graph.sql", "verdicts.sql", "views.sql"),
    _script("unstated.sql"),
    _script("provenance.sql"),
    _script("publishers.sql"),
    _correct_records,
    _script("keys.sql"),
    _script("teaching.sql"),
    _script("usage.sql"),
]


def format_version(db: DuckDBPyConnection, folder: Path) -> int:
    """Return 0 for an empty database, and refuse one that a later kbread wrote."""
    if not db.execute("FROM duckdb_tables() WHERE table_name = 'store_format'").fetchall():
        return 0
    [(version,)] = db.execute("SELECT version FROM store_format").fetchall()
    if version > len(MIGRATIONS):
        cause = f"the store has format {version}, and this kbread knows formats up to {len(MIGRATIONS)}"
        raise KbreadError(cause, file=folder, cure="Upgrade kbread.")
    return version


def migrate(db: DuckDBPyConnection, folder: Path) -> None:
    """Run inside a transaction, so that a store is never left between two formats."""
    found = format_version(db, folder)
    for version in range(found, len(MIGRATIONS)):
        MIGRATIONS[version](db)
        db.execute("CREATE OR REPLACE TABLE store_format AS SELECT ?::INTEGER AS version", [version + 1])
    if found == 0:
        db.execute("UPDATE settings SET promotion_threshold = ?", [NEW_STORE_THRESHOLD])
    elif found < len(MIGRATIONS):
        _derive_if_asked(db, folder)
        warn_of_outdated_files(db, folder)


def _derive_if_asked(db: DuckDBPyConnection, folder: Path) -> None:
    if db.execute("FROM ingested_files WHERE NOT EXISTS (FROM imported_version) LIMIT 1").fetchall():
        from ..loaders import derive
        from .promotion import promote

        _log.info("Deriving the beliefs of an older store again")
        derive(db)
        promote(db)
        shutil.rmtree(
            folder / "snapshots", ignore_errors=True
        )  # they are named for the files, which are the same


def warn_of_outdated_files(db: DuckDBPyConnection, folder: Path) -> None:
    """Name each file that has to be ingested again, once in a process."""
    query = "SELECT path, outdated FROM current_files WHERE outdated IS NOT NULL ORDER BY id"
    for path, what in db.execute(query).fetchall():
        if (folder.resolve(), path) not in _warned:
            _warned.add((folder.resolve(), path))
            _log.warning("Ingest %s again: an earlier kbread may have misread %s.", path, what)
