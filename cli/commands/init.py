import shlex
from pathlib import Path
from typing import Annotated

import typer

from ..console import say, say_table
from ..options import UnusedStoreOption
from . import START

GROUP = START

_LISTED = 10


def init(
    folder: Annotated[Path, typer.Argument(help="Holds your knowledge files and your text.")] = Path(),
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="If not kbread.toml in that folder.")
    ] = None,
    store: UnusedStoreOption = None,
) -> None:
    """Write a commented manifest from the files in a folder."""
    from ... import pipeline

    result, rows = pipeline.init(folder, out=out), []
    for kind, files in (
        ("knowledge", result.knowledge),
        ("corpus", result.corpus),
        ("left out", result.skipped),
    ):
        rows += [(kind, name, note) for name, note in list(files.items())[:_LISTED]]
        rows += [(kind, f"and {len(files) - _LISTED:,} more", "")] * (len(files) > _LISTED)
    say_table(rows)
    say(f"Check {result.path}, then: kbread run {shlex.quote(str(result.path))}")
