from typing import Annotated

import typer

from ..console import say
from ..options import DEFAULT_STORE, StoreOption
from . import HISTORY

GROUP = HISTORY


def undo(
    run: Annotated[int, typer.Argument(help="A number that `kbread runs` lists.")],
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Leave the store as it would be had a run never happened."""
    from ... import pipeline

    result = pipeline.undo(run, store=store)
    say(f"Undid run {run}. Beliefs removed: {result.beliefs_removed:,}, added: {result.beliefs_added:,}")
