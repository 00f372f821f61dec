"""Where a loader puts what one file states."""

from collections import defaultdict
from typing import Literal

from duckdb import DuckDBPyConnection

from ..values import Datatype
from .batches import insert

# Any of these shows that its term is a relation.
RelationAxiom = Literal[
    "relation",
    "attribute",  # a relation whose objects are values of some kind
    "domain",
    "range",
    "datatype",
    "inverse",
    "equivalent",
    "symmetric",
    "functional",
    "inverse_functional",
    "irreflexive",
]
Axiom = Literal[
    RelationAxiom,
    "category",
    "metadata",  # a term that describes the ontology and not the world
    "deprecated",
    "identifier",  # a relation whose objects are codes that no text states
    "same",  # two ids of one entity
    "parent",
    "parent_if_used",  # for hierarchies of millions, of which a store needs few
    "excludes",
    "phrase",
    "description",  # what an ontology's comment says of a relation
    "reverse",  # the publisher stores this relation's inverse
    "mediator",  # a category of nodes that stand for facts with several arguments
    "fills",
    "fills_inverse",
]

# Ranks of names.
PREFERRED, LABEL, ALIAS, OTHER_LANGUAGE = 0, 1, 2, 3

STATED_TABLES = ("stated_facts", "stated_names", "stated_categories", "stated_axioms")
_BATCH_ROWS = 100_000


class StatementWriter:
    """Writes to the store's `stated_` tables in batches. Call `flush` before reading them.

    Each statement has the place of its row among those loaded, so that a row with no effect can be found.
    """

    def __init__(self, db: DuckDBPyConnection, file: int) -> None:
        self.db = db
        self.file = file
        self.place = 0
        self._pending: dict[str, list[tuple]] = defaultdict(list)
        db.execute("""
            CREATE OR REPLACE TEMP TABLE notes (file INTEGER, node TEXT, part TEXT, value TEXT, place BIGINT);
            CREATE TEMP TABLE IF NOT EXISTS further_rows (file INTEGER, count BIGINT, place BIGINT);
        """)

    def fact(
        self,
        subject: str,
        relation: str,
        object_: str,
        datatype: Datatype | None,
        confidence: float = 1.0,
        source: str | None = None,
        *,
        unit: str | None = None,
        literal: str | None = None,
    ) -> None:
        self._add(
            "stated_facts", (subject, relation, object_, datatype, confidence, source, None, unit, literal)
        )

    def name(self, term: str, name: str, rank: int = LABEL) -> None:
        self._add("stated_names", (term, name, rank))

    def category(self, entity: str, category: str, confidence: float = 1.0) -> None:
        self._add("stated_categories", (entity, category, confidence))

    def axiom(self, term: str, axiom: Axiom, value: str | None = None) -> None:
        self._add("stated_axioms", (term, axiom, value))

    def note(self, node: str, part: str, value: str = "") -> None:
        """Set something aside, in the table `notes`, until the end of the file."""
        self._add("notes", (node, part, value))

    def end_row(self, count: int = 1) -> None:
        """Say that the statements since the last call came from one row, or from several together."""
        if count > 1:
            self._add("further_rows", (count - 1,))
        self.place += 1

    def withdraw(self, places: list[int]) -> None:
        """Take back the statements of these rows."""
        self.flush()
        for table in STATED_TABLES:
            self.db.execute(
                f"DELETE FROM {table} WHERE file = ? AND place IN (SELECT unnest(?))", [self.file, places]
            )

    def flush(self) -> None:
        for table, rows in self._pending.items():
            insert(self.db, table, rows)
        self._pending.clear()

    def _add(self, table: str, row: tuple) -> None:
        rows = self._pending[table]
        rows.append((self.file, *row, self.place))
        if len(rows) >= _BATCH_ROWS:
            self.flush()
