"""Replay the recorded merges over the entities that the store has now."""

from duckdb import DuckDBPyConnection

BOTH_IMPORTED = "both are imported"
LISTED_APART = "listed as different"


def derive_merges(db: DuckDBPyConnection) -> None:
    """Fill `merged_entities`. A merge lapses if it would join two imported entities, or two listed apart."""
    merges = db.execute("""
        SELECT entity, other FROM current_resolutions WHERE reason IS NULL
        ORDER BY run, confidence DESC, entity, other
    """).fetchall()
    if not merges:
        return
    apart: dict[str, set[str]] = {}
    listed = "SELECT entity, other FROM current_resolutions WHERE reason = ?"
    for one, other in db.execute(listed, [LISTED_APART]).fetchall():
        apart.setdefault(one, set()).add(other)
        apart.setdefault(other, set()).add(one)
    imported, new = (_mentioned(db, table) for table in ("entities", "proposed_entities"))

    clusters = {id_: [id_] for pair in merges for id_ in pair}  # the id to keep comes first
    for entity, other in merges:
        if clusters[entity] is clusters[other]:
            continue
        joined = clusters[other] + clusters[entity]
        if len(imported.intersection(joined)) < 2 and all(
            apart.get(id_, set()).isdisjoint(joined) for id_ in joined
        ):
            clusters.update(dict.fromkeys(joined, joined))
    rows = []
    for id_ in sorted(new):
        cluster = clusters.get(id_, [id_])
        kept = min(cluster, key=lambda member: (member not in imported, member not in new))
        if kept != id_:
            rows.append({"id": id_, "kept": kept})
    import pyarrow as pa

    db.register("replayed", pa.Table.from_pylist(rows, pa.schema({"id": pa.string(), "kept": pa.string()})))
    db.execute("INSERT INTO merged_entities FROM replayed")
    db.unregister("replayed")


def _mentioned(db: DuckDBPyConnection, table: str) -> set[str]:
    query = f"SELECT id FROM {table} WHERE id IN (SELECT unnest([entity, other]) FROM resolutions)"
    return {id_ for (id_,) in db.execute(query).fetchall()}
