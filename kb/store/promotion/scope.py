"""Mark what a transaction has changed, for `promote_changes`. Mark a row before deleting it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection


def run_script(db: DuckDBPyConnection, name: str) -> None:
    db.execute((Path(__file__).parent / name).read_text(encoding="utf-8"))


def has_rows(db: DuckDBPyConnection, table: str) -> bool:
    return bool(db.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchall())


def mark_documents(db: DuckDBPyConnection, query: str, parameters: Sequence[object] = ()) -> None:
    """Have the evidence of documents derived again. The query gives their `document_key`."""
    run_script(db, "scope.sql")
    db.execute(f"INSERT INTO stale_documents SELECT DISTINCT document_key FROM ({query})", parameters)


def mark_facts(db: DuckDBPyConnection, query: str, parameters: Sequence[object] = ()) -> None:
    """Have facts weighed and checked again. The query gives their `fact_key`."""
    run_script(db, "scope.sql")
    db.execute(f"INSERT INTO stale_facts SELECT DISTINCT fact_key FROM ({query})", parameters)


def mark_entities(db: DuckDBPyConnection, query: str, parameters: Sequence[object] = ()) -> None:
    """Have the namesakes, merges and inferences of entities derived again. The query gives their ids."""
    run_script(db, "scope.sql")
    db.execute(
        f"INSERT INTO stale_entities SELECT DISTINCT key_of(id) FROM ({query}) AS marked(id)", parameters
    )


def mark_inferences(db: DuckDBPyConnection) -> None:
    """Have all inferred candidates derived again."""
    mark_entities(db, "SELECT subject FROM inferences UNION SELECT subject FROM inferred_candidates")


@contextmanager
def looking_up_keys(db: DuckDBPyConnection) -> Iterator[None]:
    """Have a semi-join filter its left side by the keys on its right.

    DuckDB overestimates a set of keys that comes from a large table, and would hash the whole left side.
    """
    db.execute("SET disabled_optimizers = 'build_side_probe_side'")
    yield
    db.execute("RESET disabled_optimizers")


@contextmanager
def marking_imported_changes(db: DuckDBPyConnection, is_scoped: bool = False) -> Iterator[None]:
    """Mark what depends on the imported knowledge that the block changes.

    If it `is_scoped`, it changes only the entities in the temporary table `scope`, and facts between them.
    This leaves the temporary table `changed_imports`, of the facts that were gained or lost.
    """
    run_script(db, "scope.sql")
    for column in ("id", "entity_key"):
        test = f"one IN (SELECT {column} FROM scope)" if is_scoped else "true"
        db.execute(f"CREATE OR REPLACE TEMP MACRO is_watched_{column}(one) AS {test}")
    run_script(db, "imported_before.sql")
    yield
    with looking_up_keys(db):
        run_script(db, "imported_changes.sql")
        run_script(db, "changed_names.sql")
