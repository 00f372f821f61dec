"""How the user wants files to be read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ..errors import KbreadError
from ..iris import FREEBASE


@dataclass(frozen=True)
class LoadOptions:
    format: str | None = None
    encoding: str | None = None
    min_confidence: float = 0.0
    language: str | None = None
    relations: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # from a field to the user's header
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.min_confidence <= 1:
            raise KbreadError(f"{self.min_confidence} is not a confidence", cure="Give a number from 0 to 1.")
        if self.date_order not in (None, "dmy", "mdy"):
            raise KbreadError(f"{self.date_order!r} is not a date order", cure="Use dmy or mdy.")
        if self.decimal not in (None, ".", ","):
            raise KbreadError(f"{self.decimal!r} is not a decimal mark", cure="Use a point or a comma.")

    @property
    def selective(self) -> bool:
        return bool(self.relations or self.domains)

    def keeps(self, relation: str) -> bool:
        """Say whether a relation passes the filters, which may name it in full or by the end of its id."""
        if not self.selective:
            return True
        if (kept := self._verdicts.get(relation)) is None:
            path = freebase_path(relation)
            names = {relation, path, re.split("[/#:]", relation)[-1]}
            kept = self._verdicts[relation] = not names.isdisjoint(self._wanted) or self.in_domains(path)
        return kept

    def in_domains(self, id_: str) -> bool:
        return freebase_path(id_).startswith(tuple(f"{freebase_path(domain)}." for domain in self.domains))

    def in_language(self, tag: str | None) -> bool:
        """Say whether text is in the language asked for, by default English. Untagged text always is."""
        wanted = (self.language or "en").lower()
        return not tag or tag == "mul" or wanted in (tag.lower(), tag.lower().partition("-")[0])

    @cached_property
    def _wanted(self) -> set[str]:
        # A relation through a mediator node needs both of its hops.
        paths = [freebase_path(relation) for relation in self.relations]
        return {*self.relations, *paths, *(hop for path in paths for hop in path.split(".."))}

    @cached_property
    def _verdicts(self) -> dict[str, bool]:
        return {}


def freebase_path(id_: str) -> str:
    """Spell a Freebase id as the dump does: "/film/film/genre" and its IRI both give "film.film.genre"."""
    return id_[1:].replace("/", ".") if id_.startswith("/") else id_.removeprefix(FREEBASE)
