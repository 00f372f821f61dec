from pathlib import Path
from typing import Annotated

import typer

from .. import options
from ..console import note, say
from . import PAIRS

GROUP = PAIRS


def generate(
    parser: Annotated[Path, typer.Argument(help="A Datalog parser that train-pairs saved.")],
    form: Annotated[str, typer.Argument(help="A query, such as 'answer(A,city(A))'.")],
    k: Annotated[int, typer.Option("-k", min=1, help="How many sentences to show.")] = 1,
    sample: Annotated[bool, typer.Option("--sample", help="Draw sentences at random.")] = False,
    seed: options.SeedOption = 0,
) -> None:
    """Show the k best sentences for a logical form."""
    from ... import pipeline

    sentences = pipeline.generate(parser, form, k=k, sample=sample, seed=seed)
    for sentence in sentences:
        say(sentence)
    if not sentences:
        note("The grammar cannot word this form.")
