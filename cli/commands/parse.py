from typing import Annotated

import typer

from .. import options
from ..console import say
from . import INSPECT

GROUP = INSPECT


def parse(
    sentence: str,
    store: options.StoreOption = options.DEFAULT_STORE,
    k: Annotated[int, typer.Option("-k", min=1, help="How many readings to show.")] = 5,
    prior: options.PriorOption = options.PriorChoice.kb,
    type_bonus: options.TypeBonusOption = 4.0,
    belief_bonus: options.BeliefBonusOption = 8.0,
) -> None:
    """Show the k best statements for a sentence, with their probabilities and trees."""
    from ... import pipeline

    parses = pipeline.parse(
        sentence, store=store, k=k, **options.prior_options(prior, type_bonus, belief_bonus)
    )
    for found in parses:
        say(f"{found.probability:.3f}  {found.statement}" + (f"  [{found.time}]" if found.time else ""))
        say(f"       {found.tree}")
    if not parses:
        say("The grammar has no parse for this sentence.")
