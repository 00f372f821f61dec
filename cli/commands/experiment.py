from pathlib import Path
from typing import Annotated

import typer

from ...kb.errors import KbreadError
from .. import options
from ..console import note, say_table
from ..flow_settings import quieten_prefect
from . import RESEARCH

GROUP = RESEARCH


def experiment(
    name: Annotated[str | None, typer.Argument(help="Leave it out to list the experiments.")] = None,
    data: options.DataOption = options.DEFAULT_DATA,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write, if not results/NAME.")
    ] = None,
    seed: options.SeedOption = 0,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="One of the experiment's settings."),
    ] = None,
    flow: Annotated[bool, typer.Option("--flow", help="Run it as a Prefect flow.")] = False,
    store: options.UnusedStoreOption = None,
) -> None:
    """Reproduce a published experiment: write results.json, predictions.jsonl and plots."""
    from ... import pipeline
    from ...pipeline.experiments.running import known_experiments

    if name is None:
        say_table((name, known.summary) for name, known in known_experiments().items())
        return
    if bad := [setting for setting in settings or () if "=" not in setting]:
        raise KbreadError(f"--set {bad[0]} gives no value", cure="Write it as NAME=VALUE.")
    given = dict(setting.split("=", 1) for setting in settings or ())
    out, run = out or Path("results", name), pipeline.experiment
    if flow:
        quieten_prefect()
        from ... import flows

        run = flows.experiment
    say_table(run(name, data=data, out=out, seed=seed, options=given).items())
    note(f"Wrote {out}")
