"""Read a file of pairs that are, or are not, the same thing."""

from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from ...kb.errors import KbreadError
from ...kb.files import Tally, read_table
from ..knowledge.why import entities_called

_ANSWERS = {"": True, "yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_LAYOUT = "Give two names or ids on each row, and in a third column `no` if they are different things."


class Seed(NamedTuple):
    entity: str
    other: str
    same: bool


def read_seeds(db: DuckDBPyConnection, file: Path) -> list[Seed]:
    table = read_table(
        file, Tally(strict=True), is_header=lambda columns: {"entity", "other"} <= set(columns)
    )
    columns = ("entity", "other", "same") if table.has_header else ("1", "2", "3")
    seeds: dict[frozenset[str], Seed] = {}
    for line, cells in table.rows:
        *names, answer = (cells.get(column, "") for column in columns)
        if not all(names) or answer.lower() not in _ANSWERS:
            cause = (
                f"{answer!r} is neither yes nor no" if all(names) else "the row does not name two entities"
            )
            raise KbreadError(cause, file=file, line=line, cure=_LAYOUT)
        entity, other = (_only_entity(db, name, file, line) for name in names)
        seed = Seed(entity, other, _ANSWERS[answer.lower()])
        if entity == other and not seed.same:
            raise KbreadError("both names belong to one entity", file=file, line=line, cure="Remove the row.")
        if seeds.setdefault(frozenset((entity, other)), seed).same != seed.same:
            raise KbreadError(
                "an earlier row says the opposite", file=file, line=line, cure="Remove one of them."
            )
    return [seed for seed in seeds.values() if seed.entity != seed.other]


def _only_entity(db: DuckDBPyConnection, name: str, file: Path, line: int) -> str:
    found = sorted(entities_called(db, name))
    if len(found) == 1:
        return found[0]
    if found:
        cure = f"Give one of their ids: {', '.join(found[:5])}."
        raise KbreadError(f"{len(found)} entities are called {name!r}", file=file, line=line, cure=cure)
    raise KbreadError(
        f"no entity is called {name!r}", file=file, line=line, cure="Give its whole name or its id."
    )
