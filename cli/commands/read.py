from typing import Annotated

import typer

from .. import options
from ..reports import show_reading
from . import STAGES

GROUP = STAGES


def read(
    corpus: options.CorpusArgument,
    store: options.StoreOption = options.DEFAULT_STORE,
    workers: options.WorkersOption = 1,
    threshold: Annotated[
        float | None, typer.Option(help="The confidence that this store asks of a belief from now on.")
    ] = None,
    prior: options.PriorOption = options.PriorChoice.kb,
    type_bonus: options.TypeBonusOption = 4.0,
    belief_bonus: options.BeliefBonusOption = 8.0,
    format: options.FormatOption = None,
    encoding: options.EncodingOption = None,
    column: options.ColumnOption = None,
    strict: options.StrictOption = False,
    trust: Annotated[
        list[str] | None,
        typer.Option(
            metavar="RELATION",
            help="From now on, believe these relations although training found them unstated.",
        ),
    ] = None,
    trust_none: Annotated[bool, typer.Option("--trust-none", help="Clear the trusted relations.")] = False,
) -> None:
    """Add the evidence in new and changed documents, and promote beliefs."""
    from ... import pipeline

    if trust and trust_none:
        raise pipeline.KbreadError("--trust and --trust-none contradict each other", cure="Give one of them.")
    trusted = [] if trust_none else trust or None
    settings = options.prior_options(prior, type_bonus, belief_bonus) | options.corpus_options(
        format, encoding, column, strict
    )
    show_reading(
        pipeline.read(corpus, store=store, workers=workers, threshold=threshold, trust=trusted, **settings)
    )
