"""A user's text files, with how they asked for them to be read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...kb.files import Tally
from ...parsers.interface import Document
from . import read_corpus


@dataclass(frozen=True)
class CorpusSource:
    files: list[Path]
    format: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] | None = None
    strict: bool = False

    def documents(self, tally: Tally) -> Iterator[Document]:
        return read_corpus(
            self.files, format=self.format, encoding=self.encoding, columns=self.columns, tally=tally
        )

    @property
    def reading_options(self) -> str:
        return ascii((self.format, self.encoding, sorted((self.columns or {}).items()), self.strict))
