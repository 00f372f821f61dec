"""Make a store's snapshot, and keep it on disk until the knowledge changes."""

import shutil
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..bulk_work import bound_memory
from ..ontology import Category, Ontology, Relation
from ..snapshot import Groups, Snapshot
from ..snapshot_files import open_snapshot, save_snapshot

if TYPE_CHECKING:
    from . import Store

_LAYOUT = 2  # of the cached files; raising it makes every store build them again

_IMPORTED = """
    CREATE OR REPLACE TEMP VIEW known_entities AS SELECT id, name FROM entities;
    CREATE OR REPLACE TEMP VIEW known_names AS SELECT entity, key FROM names;
    CREATE OR REPLACE TEMP VIEW known_categories AS
        SELECT entity, category, stated, rank FROM entity_categories;
    CREATE OR REPLACE TEMP VIEW known_beliefs AS
        SELECT subject, relation, object, datatype, confidence FROM imported_beliefs;
"""
_WITH_LEARNED = """
    CREATE OR REPLACE TEMP VIEW known_entities AS
        SELECT id, name FROM entities UNION ALL SELECT id, name FROM learned_entities;
    CREATE OR REPLACE TEMP VIEW known_names AS
        SELECT entity, key FROM names
        UNION SELECT id, name_key(name) AS key FROM learned_entities WHERE key <> ''
        UNION SELECT kept, name_key(name) AS key FROM merged_names
              SEMI JOIN known_entities AS e ON e.id = kept WHERE key <> '';
    CREATE OR REPLACE TEMP VIEW known_categories AS
        SELECT entity, category, stated, rank FROM entity_categories
        UNION ALL SELECT id, category, false, 1 FROM learned_entities;
    CREATE OR REPLACE TEMP VIEW known_beliefs AS
        SELECT subject, relation, object, datatype, confidence FROM imported_beliefs
        UNION ALL SELECT subject, relation, object, datatype, confidence FROM learned_beliefs;
"""
_ACCEPTED = "FROM learned_beliefs SEMI JOIN taught_facts USING (subject, relation, object, datatype)"
_WITH_ACCEPTED = _WITH_LEARNED.replace("FROM learned_beliefs", f"FROM ({_ACCEPTED})").replace(
    "FROM learned_entities",
    f"FROM (FROM learned_entities WHERE id IN (SELECT unnest([subject, object]) {_ACCEPTED}))",
)
_IMPORTED_VERSION = "SELECT coalesce(min(version), 'empty') FROM imported_version"
_LEARNED_VERSION = f"""
    SELECT md5(concat_ws(' ', ({_IMPORTED_VERSION}),
        (SELECT sum(hash(subject, relation, object, datatype, confidence)) FROM learned_beliefs),
        (SELECT sum(hash(id, name, category)) FROM learned_entities),
        (SELECT sum(hash(kept, name)) FROM merged_names)))
"""
_INFERRED_VERSION = f"""
    SELECT md5(concat_ws(' ', ({_IMPORTED_VERSION}),
        (SELECT sum(hash(subject, relation, object, confidence)) FROM inferred_candidates)))
"""
_ACCEPTED_VERSION = f"""
    SELECT md5(({_IMPORTED_VERSION}) || sum(hash(subject, relation, object, datatype))) {_ACCEPTED}
"""
Kind = Literal["imported", "accepted", "learned", "inferred"]
_KINDS: dict[Kind, tuple[str, str]] = {
    "imported": (_IMPORTED, _IMPORTED_VERSION),
    "accepted": (_WITH_ACCEPTED, _ACCEPTED_VERSION),
    "learned": (_WITH_LEARNED, _LEARNED_VERSION),
    "inferred": (_IMPORTED, _INFERRED_VERSION),
}
_NUMBER = """
    CREATE OR REPLACE TEMP TABLE numbered_entities AS
        SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS n, id FROM known_entities;
    CREATE OR REPLACE TEMP TABLE numbered_values AS
        SELECT (row_number() OVER (ORDER BY object, datatype) - 1 + entities)::INTEGER AS n, object, datatype
        FROM (SELECT DISTINCT object, datatype FROM known_beliefs WHERE datatype <> 'entity'),
             (SELECT count(*) AS entities FROM numbered_entities);
    CREATE OR REPLACE TEMP VIEW numbered_categories AS
        SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS n, id FROM categories;
    CREATE OR REPLACE TEMP VIEW numbered_relations AS
        SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS n, id FROM relations;
"""
_BEARERS = """
    SELECT (dense_rank() OVER (ORDER BY key) - 1)::INTEGER AS key, n AS entity
    FROM known_names JOIN numbered_entities ON id = entity ORDER BY ALL
"""
_CATEGORIES = """
    SELECT e.n AS entity, c.n AS category, stated FROM known_categories
    JOIN numbered_entities AS e ON e.id = entity JOIN numbered_categories AS c ON c.id = category
    ORDER BY e.n, rank
"""
_BELIEFS = """
    SELECT s.n AS subject, o.n AS object, r.n AS relation, confidence::FLOAT AS confidence FROM known_beliefs
    JOIN numbered_entities AS s ON s.id = subject JOIN numbered_relations AS r ON r.id = relation
    JOIN (SELECT n, id AS object, 'entity' AS datatype FROM numbered_entities
          UNION ALL FROM numbered_values) AS o USING (object, datatype)
    ORDER BY ALL
"""
_DESCRIPTIONS = """
    SELECT term, min(value) FROM stated_axioms SEMI JOIN current_files ON id = file
    WHERE axiom = 'description' GROUP BY term
"""
_INFERRED = _BELIEFS.replace(
    "known_beliefs", "(SELECT *, 'entity' AS datatype FROM inferred_candidates WHERE ?)"
)


def load_snapshot(store: "Store", *, learned: bool = False) -> Snapshot:
    """Return the imported knowledge, and if asked the learned beliefs and entities too."""
    return open_snapshot(snapshot_folder(store, "learned" if learned else "imported"))


def snapshot_folder(store: "Store", kind: Kind = "imported") -> Path:
    """Return a folder that `open_snapshot` can open in any process. Its name changes with its content.

    To the imported knowledge, the other kinds add the beliefs that people accepted, all learned beliefs, or
    the inferred candidates between its entities.
    """
    with store.reading() as db:
        if kind == "accepted" and not db.execute(f"{_ACCEPTED} LIMIT 1").fetchall():
            kind = "imported"
        views, version_query = _KINDS[kind]
        [(version,)] = db.execute(version_query).fetchall()
        folder = Path(store.folder) / "snapshots" / f"{kind}-{_LAYOUT}-{version}"
        if not folder.exists():
            db.execute(views)
            _publish(_build(db, kind == "inferred"), folder)
            for stale in set(folder.parent.glob(f"{kind}-*")) - {folder}:
                shutil.rmtree(stale, ignore_errors=True)  # whoever has it open keeps its mapped files
    return folder


def _publish(snapshot: Snapshot, folder: Path) -> None:
    folder.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".draft-") as scratch:
        save_snapshot(snapshot, draft := Path(scratch, folder.name))
        try:
            draft.rename(folder)
        except OSError:
            if not folder.exists():  # else another reader was quicker
                raise


def _build(db: DuckDBPyConnection, with_inferred: bool) -> Snapshot:
    def texts(query: str) -> pa.Array:
        return db.sql(query).to_arrow_reader().read_all()[0].cast(pa.large_string()).combine_chunks()

    bound_memory(db)
    db.execute(_NUMBER)
    ids = texts("SELECT id FROM numbered_entities ORDER BY n")
    keys = texts("SELECT DISTINCT key FROM known_names ORDER BY key")
    bearers, typed, beliefs = (db.execute(query).fetchnumpy() for query in (_BEARERS, _CATEGORIES, _BELIEFS))
    inferred = db.execute(_INFERRED, [with_inferred]).fetchnumpy()
    stated = np.zeros(len(ids), bool)
    stated[np.asarray(typed["entity"])] = typed["stated"]
    return Snapshot(
        ontology=read_ontology(db),
        entity_ids=ids,
        entity_names=texts("SELECT name FROM known_entities ORDER BY id"),
        value_texts=texts("SELECT object FROM numbered_values ORDER BY n"),
        value_datatypes=texts("SELECT datatype FROM numbered_values ORDER BY n"),
        name_keys=keys,
        bearers=Groups.of(np.asarray(bearers["key"]), np.asarray(bearers["entity"]), len(keys)),
        categories=Groups.of(np.asarray(typed["entity"]), np.asarray(typed["category"]), len(ids)),
        stated=stated,
        beliefs=np.column_stack([np.asarray(beliefs[role]) for role in ("subject", "relation", "object")]),
        confidences=np.asarray(beliefs["confidence"]),
        inferred=np.column_stack([np.asarray(inferred[role]) for role in ("subject", "relation", "object")]),
        inferred_confidences=np.asarray(inferred["confidence"]),
    )


def read_ontology(db: DuckDBPyConnection) -> Ontology:
    categories = db.execute("SELECT id, label FROM categories ORDER BY id").fetchall()
    relations = db.execute("FROM relations ORDER BY id").fetchall()
    category_numbers, relation_numbers = (
        {row[0]: n for n, row in enumerate(rows)} for rows in (categories, relations)
    )

    def links(table: str, numbers: dict[str, int]) -> dict[str, list[int]]:
        linked = defaultdict(list)
        for term, other in db.execute(f"FROM {table} ORDER BY ALL").fetchall():
            linked[term].append(numbers[other])
        return linked

    descriptions = dict(db.execute(_DESCRIPTIONS).fetchall())
    parents = links("category_parents", category_numbers) | links("relation_parents", relation_numbers)
    excludes = links("category_exclusions", category_numbers) | links("relation_exclusions", relation_numbers)
    return Ontology(
        tuple(
            Category(id_, label, tuple(parents[id_]), frozenset(excludes[id_])) for id_, label in categories
        ),
        tuple(
            Relation(
                id_,
                label,
                category_numbers.get(domain),
                category_numbers.get(range_),
                *traits,
                parents=tuple(parents[id_]),
                excludes=frozenset(excludes[id_]),
                phrases=tuple(phrases),
                description=descriptions.get(id_, ""),
            )
            for id_, label, domain, range_, *traits, phrases in relations
        ),
    )
