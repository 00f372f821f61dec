from dataclasses import asdict
from typing import Annotated

import typer

from ..console import say, say_json
from ..options import DEFAULT_STORE, JsonOption, StoreOption
from ..reports import show_belief
from . import INSPECT

GROUP = INSPECT

_BELIEFS, _SENTENCES = 40, 3


def why(
    subject: Annotated[str, typer.Argument(help="An entity's name or id.")],
    relation: Annotated[str | None, typer.Argument(help="A relation's label or id.")] = None,
    object: Annotated[str | None, typer.Argument(help="An entity's name or id, or a value.")] = None,
    store: StoreOption = DEFAULT_STORE,
    everything: Annotated[bool, typer.Option("--all", help="Show every belief and sentence.")] = False,
    json: JsonOption = False,
) -> None:
    """Show beliefs and candidates with the sentences behind them."""
    from ... import pipeline

    beliefs = pipeline.why(subject, relation, object, store=store)
    if json:
        say_json(list(map(asdict, beliefs)))
        return
    shown = beliefs if everything else beliefs[:_BELIEFS]
    for belief in shown:
        show_belief(belief, len(belief.evidence) if everything else _SENTENCES)
    if len(beliefs) > len(shown):
        say(f"and {len(beliefs) - len(shown):,} more, which --all shows")
    if not beliefs:
        say("The store has no such belief, and no evidence for one.")
