from dataclasses import asdict, astuple
from pathlib import Path
from typing import Annotated

import typer

from .. import options
from ..console import note, say_json, say_table
from . import INSPECT

GROUP = INSPECT


def evaluate(
    corpus: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CORPUS...]", help="Text, if not the training text or the labels' own."),
    ] = None,
    labels: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Texts with the facts that they state.")
    ] = None,
    store: options.StoreOption = options.DEFAULT_STORE,
    threshold: Annotated[
        float, typer.Option(min=0, max=1, help="The confidence at which a fact counts.")
    ] = 0.5,
    prior: options.PriorOption = options.PriorChoice.kb,
    seed: options.SeedOption = 0,
    json: options.JsonOption = False,
    format: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
) -> None:
    """Measure precision, recall and calibration per relation, on held-out beliefs or on your labels."""
    from ... import pipeline

    reading = options.corpus_options(format, encoding, column, strict)
    result = pipeline.evaluate(
        corpus or (), labels=labels, store=store, threshold=threshold, prior=prior.value, seed=seed, **reading
    )
    if json:
        say_json(asdict(result))
    else:
        header = (
            "relation",
            "expected",
            "predicted",
            "precision",
            "recall",
            "f1",
            "area",
            "calibration error",
        )
        rows = [(result.labels[id_], *astuple(measures)) for id_, measures in result.relations.items()]
        say_table([header, *rows, ("all", *astuple(result.overall))])
    if not labels:
        note("These are lower bounds: a true fact that the store lacks counts as wrong, and a belief")
        note("counts as stated wherever its two names meet. --labels gives exact figures.")
