"""Derive evidence, new entities and learned beliefs from the current readings and the ontology.

Each step derives the rows that are marked as stale, and marks what depends on them for the steps after it.
The full derivation is the same steps with empty tables and everything marked. See docs/store.md.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

from ...values import name_key
from .contests import hold_contests
from .merges import derive_merges
from .namesakes import namesakes
from .scope import (
    has_rows,
    looking_up_keys,
    mark_documents,
    mark_entities,
    mark_facts,
    mark_inferences,
    marking_imported_changes,
    run_script,
)

__all__ = [
    "mark_documents",
    "mark_entities",
    "mark_facts",
    "mark_inferences",
    "marking_imported_changes",
    "new_entity_id",
    "promote",
    "promote_changes",
    "promoting_imported_changes",
]

DERIVED_TABLES = (
    "new_roles",
    "new_senses",
    "proposed_entities",
    "merged_entities",
    "applied_verdicts",
    "applied_rulings",
    "evidence",
    "candidates",
    "learned_entities",
    "inferred_candidates",
)


def promote(db: DuckDBPyConnection) -> None:
    """Derive everything anew, inside the caller's transaction. The order of past runs hardly matters."""
    for table in DERIVED_TABLES:
        db.execute(f"DELETE FROM {table}")
    for table, id_ in (("document_readings", "id"), ("readings", "document")):
        key = f"key_of({id_})"
        db.execute(f"UPDATE {table} SET document_key = {key} WHERE document_key IS DISTINCT FROM {key}")
    mark_documents(db, "FROM document_readings")
    mark_entities(db, "SELECT id FROM same_entities")
    mark_inferences(db)
    promote_changes(db)


def promote_changes(db: DuckDBPyConnection) -> None:
    """Derive what the marked rows and changed verdicts or rulings can affect, in the caller's transaction.

    It leaves the temporary views `gained_beliefs` and `lost_beliefs`, and the table `former_names`.
    """
    run_script(db, "scope.sql")
    with looking_up_keys(db):
        if has_rows(db, "stale_documents") or has_rows(db, "stale_entities"):
            _derive_evidence(db)
        if has_rows(db, "rulings") or has_rows(db, "applied_rulings"):
            run_script(db, "rulings.sql")
        for script in ("verdicts.sql", "entities.sql", "checks.sql"):
            run_script(db, script)
        hold_contests(db)
        run_script(db, "beliefs.sql")
        if has_rows(db, "inferences") or has_rows(db, "inferred_candidates"):
            run_script(db, "inferences.sql")
    db.execute("DROP TABLE stale_documents; DROP TABLE stale_facts; DROP TABLE stale_entities")


@contextmanager
def promoting_imported_changes(db: DuckDBPyConnection, is_scoped: bool) -> Iterator[None]:
    """Derive what depends on the imported knowledge that the block changes."""
    if any(has_rows(db, table) for table in ("document_readings", "verdicts", "inferences")):
        with marking_imported_changes(db, is_scoped):
            yield
        promote_changes(db)
    else:  # nothing depends on it, so spare the comparison
        yield
        promote(db)


def _derive_evidence(db: DuckDBPyConnection) -> None:
    were_entities_marked = has_rows(db, "stale_entities")
    run_script(db, "readings.sql")
    db.register("namesakes", namesakes(db))
    run_script(db, "senses.sql")
    db.unregister("namesakes")
    if were_entities_marked or has_rows(db, "resolved_newcomers"):
        derive_merges(db)
    if has_rows(db, "moved_senses"):
        run_script(db, "moves.sql")
    run_script(db, "evidence.sql")


def new_entity_id(name: str) -> str:
    """Return the id of an entity that only text names. readings.sql holds its twin."""
    return "new:" + (name_key(name).replace(" ", "_") or name)
