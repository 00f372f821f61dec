"""A file on its way into the store."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..files import Tally, read_lines
from .options import LoadOptions
from .statements import StatementWriter

UNUSED = "not a name, category, axiom or wanted fact"
UNWANTED = "relation not asked for"
UNSURE = "below the least confidence"


@dataclass(frozen=True)
class Source:
    path: Path
    digest: str
    options: LoadOptions
    tally: Tally
    out: StatementWriter

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the numbered lines that are not empty."""
        for number, text in read_lines(self.path, self.tally, encoding=self.options.encoding):
            if text and not text.isspace():
                yield number, text
            else:
                self.tally.filter("empty row")

    def settle(self, used: bool, otherwise: str = UNUSED) -> None:
        if used:
            self.tally.load()
        else:
            self.tally.filter(otherwise)

    def reject(self, line: int | None, reason: str, text: str = "") -> None:
        self.tally.reject(self.path, line, reason, text)
