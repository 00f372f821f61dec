"""Read what resolution needs: every entity, believed in or not, with the facts that are stated of it."""

import numpy as np
from duckdb import DuckDBPyConnection

from ..resolution.senses import Senses
from ..values import Value
from .snapshots import read_ontology

# A candidate that the ontology turned down counts too. "Intel Corp." losing its chief to "Intel", because
# a chief leads one company, is the best sign that they are one.
_PREPARE = """
    CREATE OR REPLACE TEMP TABLE stated AS
        SELECT subject, relation, object, datatype, true AS firm FROM imported_beliefs
        UNION ALL
        SELECT subject, relation, object, datatype,
               reason IS NULL OR reason <> 'the text does not state this relation'
                                 AND confidence >= (SELECT promotion_threshold FROM settings)
        FROM candidates WHERE reason IS DISTINCT FROM 'already believed';
    CREATE OR REPLACE TEMP TABLE terms AS
        SELECT (row_number() OVER (ORDER BY datatype <> 'entity', id, datatype) - 1)::INTEGER AS n, * FROM (
            SELECT id, 'entity' AS datatype, name FROM entity_names ANTI JOIN merged_entities USING (id)
            UNION SELECT object, datatype, object FROM stated WHERE datatype <> 'entity');
"""
_SENSES = """
    WITH aliases AS (
        SELECT entity AS id, list(names.name ORDER BY key) AS aliases FROM names JOIN entities ON id = entity
        WHERE key <> name_key(entities.name) GROUP BY entity),
    roles AS (
        SELECT subject AS id, domain AS category, reason IS NULL AS believed
        FROM candidates JOIN relations ON relations.id = relation
        UNION ALL
        SELECT object, range, reason IS NULL FROM candidates AS c JOIN relations ON relations.id = relation
        WHERE c.datatype = 'entity'),
    typed AS (
        SELECT id, list(DISTINCT category) AS categories FROM (
            SELECT entity AS id, category FROM entity_categories
            UNION ALL
            (SELECT id, category FROM roles SEMI JOIN proposed_entities USING (id) WHERE category IS NOT NULL
             QUALIFY believed = bool_or(believed) OVER (PARTITION BY id)))
        GROUP BY id)
    SELECT id, name, coalesce(aliases, []), coalesce(categories, []), id IN (SELECT id FROM entities)
    FROM terms LEFT JOIN aliases USING (id) LEFT JOIN typed USING (id) WHERE datatype = 'entity' ORDER BY n
"""
_FACTS = """
    SELECT s.n AS subject, r.n AS relation, o.n AS object, firm FROM stated
    JOIN terms AS s ON s.id = subject AND s.datatype = 'entity'
    JOIN terms AS o ON o.id = object AND o.datatype = stated.datatype
    JOIN (SELECT id, row_number() OVER (ORDER BY id) - 1 AS n FROM relations) AS r ON r.id = relation
    ORDER BY ALL
"""


def read_senses(db: DuckDBPyConnection) -> tuple[list[str], Senses]:
    """Return the entities' ids and their senses. Merged entities are one sense, with the kept one's names."""
    db.execute(_PREPARE)
    ontology = read_ontology(db)
    rows, facts = db.execute(_SENSES).fetchall(), db.execute(_FACTS).fetchnumpy()
    values = db.execute("SELECT id, datatype FROM terms WHERE datatype <> 'entity' ORDER BY n").fetchall()
    return [row[0] for row in rows], Senses(
        ontology,
        names=[(name, *aliases) for _, name, aliases, _, _ in rows],
        categories=[frozenset(ontology.category_numbers[own] for own in row[3]) for row in rows],
        imported=np.array([row[4] for row in rows], bool),
        facts=np.column_stack([np.asarray(facts[role]) for role in ("subject", "relation", "object")]),
        firm=np.asarray(facts["firm"]),
        values=[Value(*value) for value in values],
    )
