from typing import Annotated

import typer

from .. import options
from ..console import note, say, say_table
from . import RESEARCH

GROUP = RESEARCH


def fetch(
    name: Annotated[
        str | None,
        typer.Argument(help="A data set, or your own TOML description. Leave it out to list them."),
    ] = None,
    data: options.DataOption = options.DEFAULT_DATA,
    store: options.UnusedStoreOption = None,
) -> None:
    """Download a public data set and verify it."""
    from ... import pipeline
    from ...pipeline.experiments.datasets.catalogue import bundled_datasets, find_dataset

    if name is None:
        say_table((name, dataset.summary) for name, dataset in bundled_datasets().items())
        return
    dataset = find_dataset(name)
    for path in pipeline.fetch(name, data=data):
        say(path)
    note(f"Credit: {dataset.credit or 'none stated'}. Licence: {dataset.licence or 'none stated'}.")
    if unchecked := sum(file.sha256 is None for file in dataset.files.values()):
        note(f"Files with no known checksum, and so not verified: {unchecked}")
