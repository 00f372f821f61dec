from pathlib import Path
from typing import Annotated

import typer

from ..console import note
from ..options import DEFAULT_STORE, StoreOption
from . import INSPECT

GROUP = INSPECT


def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .jsonl, .csv, .parquet, .ttl or .nt file.")],
    store: StoreOption = DEFAULT_STORE,
    learned: Annotated[bool, typer.Option("--learned", help="Leave out imported beliefs.")] = False,
    inferred: Annotated[bool, typer.Option("--inferred", help="Write inferred candidates instead.")] = False,
    format: Annotated[str | None, typer.Option(help="The format, if the file's name does not say.")] = None,
) -> None:
    """Write beliefs, with their provenance, to a file."""
    from ...pipeline.knowledge.export import export

    count = export(out, store=store, learned=learned, inferred=inferred, format=format)
    note(f"Wrote {count:,} {'inferred candidates' if inferred else 'beliefs'} to {out}.")
