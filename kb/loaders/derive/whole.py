"""Derive all imported knowledge afresh. A small change runs some of the same steps."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import get_args

from duckdb import DuckDBPyConnection

from ...bulk_work import bound_memory
from ..literals import YEAR
from ..statements import RelationAxiom
from .categories import derive_categories
from .relations import derive_relations
from .same_entities import derive_same_entities
from .vocabulary import Vocabulary

IdleRows = dict[str, Counter[str]]  # by path and reason

DERIVED_TABLES = (
    "categories",
    "category_parents",
    "category_ancestors",
    "category_exclusions",
    "relations",
    "relation_forms",
    "relation_parents",
    "relation_exclusions",
    "entities",
    "names",
    "entity_categories",
    "implied_types",
    "same_entities",
    "imported_beliefs",
    "imported_version",
    "word_meanings",
    "relation_usage",
)


def derive(db: DuckDBPyConnection) -> None:
    """The result depends on the set of files, never on their order."""
    for table in DERIVED_TABLES:
        db.execute(f"DELETE FROM {table}")
    open_sources(db)
    derive_meanings(db)
    run_step(db, "statements")
    run_step(db, "mediators")
    db.execute("""
        INSERT INTO word_meanings FROM meanings;
        INSERT INTO relation_usage
            SELECT relation, kind_of(object, datatype), count(*) FROM binary_facts GROUP BY ALL
    """)
    vocabulary = Vocabulary(db)
    derive_relations(db, vocabulary)
    derive_same_entities(db)
    run_step(db, "beliefs")
    derive_categories(db, vocabulary)
    run_step(db, "entities")


def open_sources(db: DuckDBPyConnection) -> None:
    bound_memory(db)
    db.execute("SET VARIABLE year_pattern = ?", [YEAR])
    run_step(db, "sources")


def derive_meanings(db: DuckDBPyConnection) -> None:
    run_step(db, "classes")
    if len(db.execute("SELECT DISTINCT is_table, format = 'relations' FROM live_files").fetchall()) > 1:
        axioms = list(get_args(RelationAxiom))
        db.execute("CREATE OR REPLACE TEMP TABLE relation_axioms AS SELECT unnest(?) AS axiom", [axioms])
        run_step(db, "meanings")


def idle_rows(db: DuckDBPyConnection, run: int) -> IdleRows:
    """Straight after a derivation, count the rows of a run's files that changed nothing."""
    db.execute(
        "CREATE OR REPLACE TEMP TABLE new_files AS SELECT id AS file FROM ingested_files WHERE run = ?", [run]
    )
    run_step(db, "idle_rows")
    counts: IdleRows = defaultdict(Counter)
    for path, reason, count in db.fetchall():
        counts[path][reason] = count
    return counts


def run_step(db: DuckDBPyConnection, step: str) -> DuckDBPyConnection:
    return db.execute((Path(__file__).parent / f"{step}.sql").read_text(encoding="utf-8"))
