"""Work out the ontology, beliefs and entities from what the ingested files state."""

from pathlib import Path
from typing import get_args

from duckdb import DuckDBPyConnection

from ...bulk_work import bound_memory
from ..statements import RelationAxiom
from .categories import derive_categories
from .relations import derive_relations
from .vocabulary import Vocabulary

_DERIVED = (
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
    "imported_beliefs",
    "imported_version",
)


def derive(db: DuckDBPyConnection) -> None:
    """Fill the derived tables afresh. The result depends on the set of files, never on their order."""
    bound_memory(db)
    for table in _DERIVED:
        db.execute(f"DELETE FROM {table}")
    _run(db, "sources")
    if len(db.execute("SELECT DISTINCT is_table FROM live_files").fetchall()) == 2:
        axioms = list(get_args(RelationAxiom))
        db.execute("CREATE OR REPLACE TEMP TABLE relation_axioms AS SELECT unnest(?) AS axiom", [axioms])
        _run(db, "meanings")
    _run(db, "mediators")
    vocabulary = Vocabulary(db)
    derive_relations(db, vocabulary)
    _run(db, "beliefs")
    derive_categories(db, vocabulary)
    _run(db, "entities")


def _run(db: DuckDBPyConnection, step: str) -> None:
    db.execute(Path(__file__).with_name(f"{step}.sql").read_text(encoding="utf-8"))
