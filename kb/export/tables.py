"""Beliefs as JSON Lines, CSV and Parquet."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..spreadsheets import guard


def records(batches: pa.RecordBatchReader) -> Iterator[dict[str, Any]]:
    for batch in batches:
        yield from batch.to_pylist()


def write_jsonl(beliefs: pa.RecordBatchReader, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(json.dumps(belief, ensure_ascii=False) + "\n" for belief in records(beliefs))


def write_csv(beliefs: pa.RecordBatchReader, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(beliefs.schema.names)
        for belief in records(beliefs):
            writer.writerow(guard(cell) if isinstance(cell, str) else cell for cell in belief.values())


def write_parquet(beliefs: pa.RecordBatchReader, path: Path) -> None:
    import pyarrow.parquet

    with pyarrow.parquet.ParquetWriter(path, beliefs.schema, compression="zstd") as writer:
        for batch in beliefs:
            writer.write_batch(batch)
