from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from .. import options
from ..console import say_json
from ..graph_reports import show_resolution
from . import STAGES

GROUP = STAGES


def resolve(
    store: options.StoreOption = options.DEFAULT_STORE,
    seeds: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of pairs that are, or are not, one thing.")
    ] = None,
    threshold: Annotated[float, typer.Option(help="The confidence that a merge needs.")] = 0.75,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be merged, and store nothing.")
    ] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every pair.")] = False,
    seed: options.SeedOption = 0,
    json: options.JsonOption = False,
) -> None:
    """Merge entities that are one thing, such as "Intel" and "Intel Corp."."""
    from ... import pipeline

    result = pipeline.resolve(store=store, seeds=seeds, threshold=threshold, seed=seed, dry_run=dry_run)
    if json:
        say_json(asdict(result))
    elif everything:
        show_resolution(result, most=None)
    else:
        show_resolution(result)
