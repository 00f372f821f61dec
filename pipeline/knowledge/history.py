"""List a store's runs, and take back a run or a document."""

import json
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.store import Store
from ...kb.store.locks import writer_is_alive
from ...kb.store.promotion import (
    mark_documents,
    mark_entities,
    mark_inferences,
    marking_imported_changes,
    promote_changes,
)

_UNDOABLE = ("ingest", "train", "read", "resolve", "infer", "judge")
_WRITTEN_BY_RUNS = (
    "models",
    "corpus_files",
    "document_readings",
    "readings",
    "unstated_relations",
    "corpus_rejects",
    "resolutions",
    "inferred_relations",
    "inferences",
    "verdicts",
    "unanswered_questions",
)
_LEARNED_CHANGES = """
    SELECT *, true AS is_fresh FROM gained_beliefs
    UNION ALL BY NAME SELECT *, false AS is_fresh FROM lost_beliefs
"""
_IMPORTED_CHANGES = "UNION ALL BY NAME FROM changed_imports"


@dataclass(frozen=True)
class RunRecord:
    id: int
    kind: str
    status: str  # running, finished, failed, interrupted or undone
    started: str  # ISO 8601, UTC
    ended: str | None
    summary: dict[str, Any]


@dataclass(frozen=True)
class Retraction:
    run: int
    beliefs_removed: int
    beliefs_added: int  # such as those that a removed one had kept out


def runs(*, store: StrPath = "kbread-store") -> list[RunRecord]:
    """Return the runs, oldest first."""
    target = Store(store)
    with target.reading() as db:
        rows = db.execute("""
            SELECT id, kind, status, strftime(started, '%Y-%m-%dT%H:%M:%SZ'),
                   strftime(ended, '%Y-%m-%dT%H:%M:%SZ'), summary
            FROM runs ORDER BY id
        """).fetchall()
    cut_short = any(row[2] == "running" for row in rows) and not writer_is_alive(target.folder)
    return [
        RunRecord(
            id_,
            kind,
            "interrupted" if status == "running" and cut_short else status,
            started,
            ended,
            json.loads(summary),
        )
        for id_, kind, status, started, ended, summary in rows
    ]


def undo(run: int, *, store: StrPath = "kbread-store") -> Retraction:
    """Take back all that a run stored, and derive the beliefs again."""
    from ...kb.loaders import undo_ingest

    target = Store(store)
    target.require()
    with target.held("undo"):
        record = next((record for record in runs(store=store) if record.id == run), None)
        if record is None:
            raise KbreadError(f"there is no run {run}", file=store, cure="`kbread runs` lists them.")
        if record.status == "undone":
            raise KbreadError(f"run {run} is undone already", file=store)
        if record.kind not in _UNDOABLE:
            raise KbreadError(
                f"run {run} is a retraction, which cannot be undone", cure="Ingest or read the files again."
            )
        with target.run("undo") as retraction, target.writing() as db:
            if record.kind == "ingest":
                undo_ingest(db, run, marking_imported_changes)
            elif record.kind == "infer":
                mark_inferences(db)
            mark_entities(db, "SELECT entity FROM resolutions WHERE run = ?", [run])
            mark_documents(db, "FROM document_readings WHERE run = ?", [run])
            # A file that later runs passed over because this one had read its documents must be opened again.
            db.execute(
                "DELETE FROM corpus_files WHERE EXISTS (FROM document_readings WHERE run = $1) AND run >= $1",
                [run],
            )
            for table in _WRITTEN_BY_RUNS:
                db.execute(f"DELETE FROM {table} WHERE run = ?", [run])
            db.execute("UPDATE runs SET status = 'undone' WHERE id = ?", [run])
            retraction.summary["undid"] = run
            return _derive_again(db, retraction.id, has_imported_changes=record.kind == "ingest")


def forget(document: str, *, store: StrPath = "kbread-store") -> Retraction:
    """Remove every reading of a document. If it stays in the corpus, the next read takes it as new."""
    target = Store(store)
    target.require()
    with target.held("forget"):
        with target.reading() as db:
            if not db.execute("FROM document_readings WHERE document_key = key_of(?)", [document]).fetchall():
                raise KbreadError(
                    f"no document has the id {document!r}",
                    file=store,
                    cure="`kbread why` shows documents' ids.",
                )
        with target.run("forget") as retraction, target.writing() as db:
            mark_documents(db, "SELECT key_of(?) AS document_key", [document])
            db.execute("DELETE FROM corpus_files")  # any of them may hold a copy that was passed over
            db.execute("DELETE FROM document_readings WHERE document_key = key_of(?)", [document])
            db.execute("DELETE FROM readings WHERE document_key = key_of(?)", [document])
            db.execute("UPDATE verdicts SET document = NULL, sentence = NULL WHERE document = ?", [document])
            db.execute("DELETE FROM ruled_sentences WHERE document = ?", [document])
            retraction.summary["forgot"] = document
            return _derive_again(db, retraction.id)


def _derive_again(db: DuckDBPyConnection, run: int, *, has_imported_changes: bool = False) -> Retraction:
    promote_changes(db)
    changes = _LEARNED_CHANGES + (_IMPORTED_CHANGES if has_imported_changes else "")
    # A fact that was imported and is now learned is neither removed nor added.
    [(removed, added)] = db.execute(f"""
        SELECT count(*) FILTER (NOT is_fresh), count(*) FILTER (is_fresh) FROM (
            SELECT bool_or(is_fresh) AS is_fresh FROM ({changes})
            GROUP BY subject, relation, object, datatype HAVING count(DISTINCT is_fresh) = 1)
    """).fetchall()
    return Retraction(run, removed, added)
