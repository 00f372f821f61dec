from typing import Annotated

import typer

from ..console import note, say
from ..options import DEFAULT_STORE, StoreOption
from . import HISTORY

GROUP = HISTORY


def forget(
    document: Annotated[str, typer.Argument(help="An id that `kbread why` shows.")],
    store: StoreOption = DEFAULT_STORE,
) -> None:
    """Leave the store as it would be had a document never been read."""
    from ... import pipeline

    result = pipeline.forget(document, store=store)
    say(f"Forgot {document}. Beliefs removed: {result.beliefs_removed:,}, added: {result.beliefs_added:,}")
    note("Take it out of the corpus too, or the next read will find it again.")
