from typing import Annotated

import typer

from ..flow_settings import quieten_prefect
from ..options import ManifestArgument, ManifestStoreOption
from . import START

GROUP = START


def serve(
    manifest: ManifestArgument,
    store: ManifestStoreOption = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Of the Prefect server: 4200, or any that is free.")
    ] = None,
) -> None:
    """Run a manifest on its schedule, until Ctrl-C."""
    quieten_prefect("INFO")
    from ... import flows

    flows.serve(manifest, store=store, port=port)
