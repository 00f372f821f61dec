from pathlib import Path
from typing import Annotated

import typer

from ...kb.errors import KbreadError
from .. import options
from ..console import say, say_json
from . import PAIRS

GROUP = PAIRS


def interpret(
    parser: Annotated[Path, typer.Argument(help="A parser that train-pairs saved.")],
    sentences: Annotated[list[str] | None, typer.Argument(metavar="SENTENCE...")] = None,
    file: Annotated[Path | None, typer.Option(help="More sentences, one a line.")] = None,
    k: Annotated[int, typer.Option("-k", min=1, help="How many forms to show for each.")] = 1,
    trees: Annotated[bool, typer.Option("--trees", help="Show each form's tree.")] = False,
    json: options.JsonOption = False,
    encoding: options.EncodingOption = None,
) -> None:
    """Show the k best logical forms of sentences, with their confidences."""
    from ... import pipeline
    from ...kb.files import read_lines

    lines = read_lines(file, encoding=encoding) if file else ()
    if not (given := [*(sentences or ()), *(line.strip() for _, line in lines if line.strip())]):
        raise KbreadError("there is nothing to parse", cure="Give a sentence, or --file.")
    results = list(zip(given, pipeline.interpret(parser, given, k=k), strict=True))
    if json:
        say_json(
            [
                {"sentence": sentence, "forms": [one._asdict() | {"tree": str(one.tree)} for one in forms]}
                for sentence, forms in results
            ]
        )
        return
    for sentence, forms in results:
        if len(results) > 1:
            say(sentence)
        for place, one in enumerate(forms):
            say(f"{one.confidence:.3f}  {one.form}" + ("" if place or one.accepted else "  (doubtful)"))
            if trees:
                say(f"       {one.tree}")
        if not forms:
            say("The parser has no form for this sentence.")
