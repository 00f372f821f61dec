from pathlib import Path
from typing import Annotated

import typer

from .. import options
from ..console import say
from . import PAIRS

GROUP = PAIRS


def train_pairs(
    pairs: Annotated[Path, typer.Argument(help="A table of sentences and logical forms, or Prolog clauses.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to save the parser.")],
    parser: Annotated[
        str | None, typer.Option(help="datalog or hybrid; by default, what the forms suit.")
    ] = None,
    lexicon: Annotated[Path | None, typer.Option(help="Pairs of a phrase and what it means.")] = None,
    types: Annotated[Path | None, typer.Option(help="The types of Datalog predicates and constants.")] = None,
    grammar_file: Annotated[Path | None, typer.Option(help="Your own grammar for Datalog.")] = None,
    test: Annotated[Path | None, typer.Option(help="Other pairs, to score the parser on.")] = None,
    seed: options.SeedOption = 0,
    encoding: options.EncodingOption = None,
    strict: options.StrictOption = False,
) -> None:
    """Train a parser on your own pairs of sentence and logical form."""
    from ... import pipeline

    trained = pipeline.train_pairs(
        pairs,
        out=out,
        parser=parser,
        lexicon=lexicon or (),
        types=types,
        grammar_file=grammar_file,
        seed=seed,
        encoding=encoding,
        strict=strict,
    )
    say(f"Trained the {trained.family} parser on {trained.pairs:,} pairs, and saved it as {out}")
    if test:
        scores = trained.score(test, encoding=encoding)
        shown = ", ".join(f"{name} {figure:.3f}" for name, figure in scores.figures().items())
        say(f"On {scores.sentences:,} test pairs: {shown}")
