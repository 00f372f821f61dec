from pathlib import Path
from typing import Annotated

import typer

from ...kb.errors import KbreadError
from ..console import note
from ..options import DEFAULT_STORE, StoreOption
from . import INSPECT

GROUP = INSPECT


def verdicts(
    export: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the verdicts as CSV.")] = None,
    import_: Annotated[
        Path | None, typer.Option("--import", metavar="FILE", help="Read a table of verdicts.")
    ] = None,
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Export or import the verdicts that `review` records."""
    from ... import pipeline

    if not export and not import_:
        raise KbreadError("there is nothing to do", cure="Give --export FILE or --import FILE.")
    if import_:
        note(f"Read {pipeline.import_verdicts(import_, store=store):,} verdicts from {import_}.")
    if export:
        note(f"Wrote {pipeline.export_verdicts(export, store=store):,} verdicts to {export}.")
