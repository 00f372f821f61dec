from dataclasses import asdict
from typing import Annotated

import typer

from .. import options
from ..console import say_json
from ..graph_reports import show_inference
from . import STAGES

GROUP = STAGES


def infer(
    corpus: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CORPUS...]", help="Subject-verb-object triples, to add to the graph."),
    ] = None,
    store: options.StoreOption = options.DEFAULT_STORE,
    relation: Annotated[
        list[str] | None, typer.Option(help="A relation to infer. Repeat it for more.")
    ] = None,
    most_relations: Annotated[
        int, typer.Option(help="With no --relation, take this many of the largest.")
    ] = 10,
    min_confidence: Annotated[float, typer.Option(help="The confidence that a candidate needs.")] = 0.2,
    limit: Annotated[int, typer.Option(help="The most candidates to keep for a relation.")] = 5_000,
    paths: Annotated[int, typer.Option(help="The most types of path to weigh for a relation.")] = 300,
    spikiness: Annotated[
        float, typer.Option(help="How strongly a walk prefers the more similar verb.")
    ] = 10.0,
    restart: Annotated[
        float, typer.Option(help="The similarity below which a walk would rather give up.")
    ] = 0.7,
    seed: options.SeedOption = 0,
    json: options.JsonOption = False,
    format: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
) -> None:
    """Infer candidates from paths in the graph of beliefs, names and text."""
    from ... import pipeline

    result = pipeline.infer(
        corpus or (),
        store=store,
        relations=relation or (),
        most_relations=most_relations,
        min_confidence=min_confidence,
        limit=limit,
        paths=paths,
        spikiness=spikiness,
        restart=restart,
        seed=seed,
        **options.corpus_options(format, encoding, column, strict),
    )
    if json:
        say_json(asdict(result))
    else:
        show_inference(result)
