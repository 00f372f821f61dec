from dataclasses import asdict
from typing import Annotated

import typer

from ..console import note, say, say_json
from ..options import DEFAULT_STORE, JsonOption, StoreOption
from ..reports import show_belief
from . import INSPECT

GROUP = INSPECT


def ask(
    question: Annotated[str, typer.Argument(help='Such as "company founded by Ada" or "who founded Acme?".')],
    store: StoreOption = DEFAULT_STORE,
    limit: Annotated[int, typer.Option(min=1, help="How many answers to show.")] = 20,
    worded: Annotated[bool, typer.Option("--say", help="Word each answer with the triple grammar.")] = False,
    json: JsonOption = False,
) -> None:
    """Answer a question in plain English, with its logical form and the evidence."""
    from ... import pipeline

    result = pipeline.ask(question, store=store, limit=limit, say=worded)
    if result.ignored:
        note(f"The ontology cannot express {', '.join(map(repr, result.ignored))}, so it is left out.")
    if json:
        say_json(asdict(result))
        return
    say(result.form)
    for answer in result.answers:
        say()
        say(f"{answer.name}: {'; '.join(answer.sentences)}" if answer.sentences else answer.name)
        for belief in answer.beliefs:
            show_belief(belief, 1, indent="  ")
    if result.total > len(result.answers):
        say(f"\nand {result.total - len(result.answers):,} more, which a higher --limit shows")
    if not result.total:
        say("No belief in the store answers this.")
