"""Derive again only the entities that a run's files name, if the ontology stays as it is.

Temporary tables with the same names hide the stated and the derived ones, and hold only the rows around those
entities. The usual steps run on them, so a rule is written once, and the results are spliced in. Each script
here that ends in a query says whether the change may reach further. Then everything is derived.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from copy import copy

from duckdb import DuckDBPyConnection

from ...statements import STATED_TABLES
from ..relations import decided_by_facts, derive_value_readings
from ..vocabulary import Vocabulary, read_usage
from ..whole import IdleRows, derive, derive_meanings, idle_rows, open_sources, run_step

# It is around the writing of the derived tables, and is told whether only the entities in `scope` can change.
Watcher = Callable[[DuckDBPyConnection, bool], AbstractContextManager[object]]

_MOST_STATEMENTS = 20_000

_SPLICED = ("imported_beliefs", "entities", "names", "entity_categories", "implied_types", "imported_version")
_HIDDEN = (*STATED_TABLES, *_SPLICED, "same_entities", "relation_usage")


def unwatched(db: DuckDBPyConnection, is_scoped: bool) -> AbstractContextManager[object]:
    return nullcontext()


def derive_changes(db: DuckDBPyConnection, run: int, watcher: Watcher, *, undo: bool = False) -> IdleRows:
    """Bring in a run's files, or with `undo` strike them from the list of files and leave their rows.

    Return the rows that changed nothing.
    """
    db.execute("SET VARIABLE changed_run = ?", [run])
    db.execute("SET VARIABLE is_undo = ?", [undo])
    run_step(db, "changes/files")
    is_scoped = _is_small(db) and _derived_in_scope(db)
    idle: IdleRows = idle_rows(db, run) if is_scoped and not undo else defaultdict(Counter)
    for table in (*_SPLICED, "relation_usage") if is_scoped else ():
        db.execute(f"CREATE OR REPLACE TEMP TABLE fresh_{table} AS FROM {table}")
    for table in _HIDDEN:
        db.execute(f"DROP TABLE IF EXISTS temp.{table}")
    is_scoped = is_scoped and not _reaches_further(db, "categories")
    with watcher(db, is_scoped):
        if is_scoped:
            run_step(db, "changes/splice")
            return idle
        derive(db)
        return idle if undo else idle_rows(db, run)


def _is_small(db: DuckDBPyConnection) -> bool:
    query = "SELECT count(*) FROM {} SEMI JOIN changed_files USING (file)"
    counts = {table: db.execute(query.format(table)).fetchall()[0][0] for table in STATED_TABLES}
    has_knowledge = bool(db.execute("FROM imported_version").fetchall())
    return has_knowledge and not counts["stated_axioms"] and sum(counts.values()) <= _MOST_STATEMENTS


def _derived_in_scope(db: DuckDBPyConnection) -> bool:
    open_sources(db)
    if _reaches_further(db, "scope"):
        return False
    derive_meanings(db)
    if _reaches_further(db, "narrow"):
        return False
    run_step(db, "statements")
    run_step(db, "mediators")
    vocabulary = Vocabulary(db)
    if db.execute("FROM mediators LIMIT 1").fetchall() or _changes_a_relation(db, vocabulary):
        return False
    derive_value_readings(db, vocabulary)
    run_step(db, "beliefs")
    if _reaches_further(db, "members"):
        return False
    run_step(db, "entities")
    return True


def _changes_a_relation(db: DuckDBPyConnection, vocabulary: Vocabulary) -> bool:
    families = db.execute("SELECT list(id ORDER BY id) FROM changed_forms GROUP BY relation").fetchall()
    former = copy(vocabulary)
    former.usage = read_usage(db, "former_usage")
    return any(
        decided_by_facts(former, forms) != decided_by_facts(vocabulary, forms) for (forms,) in families
    )


def _reaches_further(db: DuckDBPyConnection, step: str) -> bool:
    return run_step(db, f"changes/{step}").fetchall() == [(True,)]
