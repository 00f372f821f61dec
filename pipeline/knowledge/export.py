"""Write a store's beliefs to a file."""

from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.export import FORMATS, write_beliefs
from ...kb.files import atomic_output
from ...kb.files.paths import StrPath
from ...kb.store import Store


def export(
    out: StrPath,
    *,
    store: StrPath = "kbread-store",
    learned: bool = False,
    inferred: bool = False,
    format: str | None = None,
) -> int:
    """Write all beliefs, or only the learned ones, with their provenance. Return how many were written.

    The format is jsonl, csv, parquet, ttl or nt: by default, the ending of `out`. With `inferred`,
    write the inferred candidates and their paths instead.
    """
    if learned and inferred:
        raise KbreadError(
            "learned beliefs and inferred candidates cannot share a file", cure="Export each alone."
        )
    path = Path(out).expanduser()
    format = (format or path.suffix).removeprefix(".").lower()
    if format not in FORMATS:
        cure = f"End its name with one of .{', .'.join(FORMATS)}, or use --format."
        raise KbreadError(
            f"cannot export as {format!r}" if format else "its format is unclear", file=path, cure=cure
        )
    with Store(store).reading() as db, atomic_output(path) as draft:
        return write_beliefs(db, draft, format, learned=learned, inferred=inferred)
