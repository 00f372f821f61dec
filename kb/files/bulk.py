"""Large line-based dumps as Arrow tables, ready for DuckDB, with no Python work per line.

DuckDB's own CSV reader knows neither bzip2, xz nor code pages, and cannot number the lines that it keeps.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .tally import Tally
from .text import read_blocks

if TYPE_CHECKING:
    import pyarrow as pa

_BATCH_BYTES = 16 * 2**20


def _compute() -> Any:
    import pyarrow.compute  # its functions are made at import, so type checkers cannot see them

    return pyarrow.compute


def line_batches(path: Path, tally: Tally, *, encoding: str | None = None) -> Iterator["pa.Table"]:
    """Yield tables of `line` (its number) and `text`. Empty lines are filtered."""
    import numpy as np
    import pyarrow as pa

    compute = _compute()
    for block in read_blocks(path, tally, encoding=encoding, size=_BATCH_BYTES):
        content = block.content if block.content.endswith(b"\n") else block.content + b"\n"
        ends = np.flatnonzero(np.frombuffer(content, np.uint8) == ord("\n")) + 1
        offsets = pa.py_buffer(np.concatenate([[0], ends]).astype(np.int32))
        lines = pa.Array.from_buffers(pa.binary(), len(ends), [None, offsets, pa.py_buffer(content)])
        filled = compute.invert(compute.ascii_is_space(lines.view(pa.string())))
        text = compute.binary_slice(lines, 0, -1).view(pa.string())
        batch = pa.table({"line": np.arange(len(ends)) + block.first_line, "text": text})
        if filled.false_count:
            batch = batch.filter(filled)
            emptied = sum(line < block.first_line + len(ends) for line in block.rejected)
            tally.filter("empty row", filled.false_count - emptied)
        if batch.num_rows:
            yield batch


def tsv_batches(
    path: Path,
    columns: Sequence[str | None],
    tally: Tally,
    *,
    required: int | None = None,
    encoding: str | None = None,
) -> Iterator["pa.Table"]:
    """Yield tables of `line` and the named columns of a tab-separated file that has no quoting.

    A column named None is skipped. A row needs `required` fields (by default all), and is padded with
    empty strings. A row with too few fields or too many is rejected. A header is a row like any other.
    """
    import pyarrow as pa

    compute = _compute()
    most, least = len(columns), required or len(columns)
    expected = str(most) if most == least else f"{least} to {most}"
    for batch in line_batches(path, tally, encoding=encoding):
        fields = compute.split_pattern(batch["text"], "\t")
        widths = compute.list_value_length(fields).to_numpy()
        if (widths != most).any():
            # Spreadsheets add and drop empty fields at the end of a row.
            text = compute.ascii_rtrim(batch["text"], "\t")
            filled = compute.count_substring(text, "\t").to_numpy() + 1
            fits = (widths >= least) & (filled <= most)
            for row, width in zip(batch.filter(~fits).to_pylist(), widths[~fits], strict=True):
                reason = f"expected {expected} tab-separated fields, found {width}"
                tally.reject(path, row["line"], reason, row["text"])
            batch = batch.filter(fits)
            padded = compute.binary_join_element_wise(batch["text"], "\t" * most, "")
            fields = compute.split_pattern(padded, "\t", max_splits=most)
        if batch.num_rows:
            named = {name: compute.list_element(fields, at) for at, name in enumerate(columns) if name}
            yield pa.table({"line": batch["line"], **named})
