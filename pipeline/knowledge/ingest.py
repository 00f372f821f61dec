"""Load ontologies and beliefs into a store."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from ...kb.files import Tally, archive_members, expand_paths
from ...kb.files.paths import StrPath
from ...kb.loaders import LoadedFile, LoadOptions, load_file, take_effect
from ...kb.store import Store
from ...kb.store.migrations import warn_of_outdated_files
from ...kb.store.promotion import promoting_imported_changes

_log = logging.getLogger(__name__)
_COUNTED = {
    "categories": "categories",
    "relations": "relations",
    "entities": "entities",
    "beliefs": "imported_beliefs",
}


@dataclass(frozen=True)
class Ingested:
    run: int
    files: tuple[LoadedFile, ...]
    counts: dict[str, int]  # of the imported categories, relations, entities and beliefs now in the store

    @property
    def changed(self) -> bool:
        return not all(file.skipped for file in self.files)

    @property
    def rows(self) -> Tally:
        total = Tally()
        for file in self.files:
            total.add(file.rows)
        return total


def ingest(
    files: StrPath | Iterable[StrPath],
    *,
    store: StrPath = "kbread-store",
    format: str | None = None,
    encoding: str | None = None,
    min_confidence: float = 0.0,
    language: str | None = None,
    relations: Iterable[str] = (),
    domains: Iterable[str] = (),
    mapping: StrPath | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    decimal: Literal[".", ","] | None = None,
    strict: bool = False,
) -> Ingested:
    """Load files, folders and globs: all of them, or on an error none.

    A file that the store holds already is skipped, and a changed one replaces its earlier version.
    docs/formats/knowledge-bases.md describes the formats and options.
    """
    options = LoadOptions(
        format,
        encoding,
        min_confidence,
        language,
        _names(relations),
        _names(domains),
        dict(columns or {}),
        date_order,
        decimal,
    )
    jobs = {member: options for path in expand_paths(files) for member in archive_members(path)}
    jobs |= dict.fromkeys(expand_paths(mapping or ()), LoadOptions(format="mapping", encoding=encoding))
    target = Store(store)
    with target.run("ingest") as run, target.writing() as db:
        project = target.folder.resolve().parent
        loaded = tuple(
            load_file(db, path, how, run=run.id, strict=strict, project=project) for path, how in jobs.items()
        )
        if not all(file.skipped for file in loaded):
            _log.info("Deriving the ontology, beliefs and entities")
            take_effect(db, loaded, run.id, promoting_imported_changes)
        warn_of_outdated_files(db, target.folder)
        counts = {
            kind: db.execute(f"SELECT count(*) FROM {table}").fetchall()[0][0]
            for kind, table in _COUNTED.items()
        }
        result = Ingested(run.id, loaded, counts)
        run.summary |= {"files": sum(not file.skipped for file in loaded), "rows_read": result.rows.read}
        run.summary |= {
            f"rows_{fate}": getattr(result.rows, fate) for fate in ("loaded", "filtered", "rejected")
        }
    return result


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(sorted(set(names)))
