import csv
import json as json_module
import sys
from enum import StrEnum
from typing import Annotated

import typer

from ...kb.spreadsheets import guard
from ..console import plain, say, say_table
from ..options import DEFAULT_STORE, JsonOption, StoreOption
from . import INSPECT

GROUP = INSPECT


class Language(StrEnum):
    sql = "sql"
    sparql = "sparql"


def query(
    text: Annotated[
        str, typer.Argument(metavar="QUERY", help="SQL or SPARQL, or - to read it from standard input.")
    ],
    store: StoreOption = DEFAULT_STORE,
    language: Annotated[Language | None, typer.Option(help="If the query's text misleads.")] = None,
    json: JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Run read-only SQL over the store's views, or SPARQL."""
    from ... import pipeline

    table = pipeline.query(
        sys.stdin.read() if text == "-" else text, store=store, language=language.value if language else None
    )
    if json:
        say(json_module.dumps(table.to_pylist(), indent=2, default=str))
        return
    rows = [table.column_names, *zip(*(column.to_pylist() for column in table.columns), strict=True)]
    if as_csv:
        clean = plain if sys.stdout.isatty() else str
        csv.writer(sys.stdout, lineterminator="\n").writerows(
            [guard(clean(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows
        )
    else:
        say_table(
            ["" if cell is None else str(cell) if isinstance(cell, bool) else cell for cell in row]
            for row in rows
        )
