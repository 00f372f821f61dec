"""Insert rows through Arrow, which is hundreds of times quicker than one by one."""

from collections.abc import Sequence

import pyarrow as pa
from duckdb import DuckDBPyConnection


def insert(db: DuckDBPyConnection, table: str, rows: Sequence[tuple]) -> None:
    if rows:
        db.register("batch", pa.table({f"c{n}": column for n, column in enumerate(zip(*rows, strict=True))}))
        db.execute(f"INSERT INTO {table} SELECT * FROM batch")
        db.unregister("batch")
