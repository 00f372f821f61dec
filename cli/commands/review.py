from typing import Annotated

import typer

from ..options import DEFAULT_STORE, StoreOption
from . import INSPECT

GROUP = INSPECT


def review(
    store: StoreOption = DEFAULT_STORE,
    host: Annotated[str, typer.Option(help="Any but a loopback address needs a token.")] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="If not 8420, or else any that is free.")
    ] = None,
    token: Annotated[
        str | None, typer.Option(envvar="KBREAD_REVIEW_TOKEN", help="A secret that every visitor must give.")
    ] = None,
) -> None:
    """Serve a local page to see, search, accept and reject what was learned."""
    from ...kb.store import Store
    from ..review.server import serve_review

    serve_review(Store(store), host, port, token)
