"""A file of a corpus, and the checks that every document passes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...kb.files import Tally, head_text, limits, read_lines
from ...parsers.interface import Document

# What a reader yields: None stands for a document that was filtered or rejected.
Documents = Iterator[Document | None]


@dataclass(frozen=True)
class CorpusFile:
    path: Path
    tally: Tally
    format: str | None
    encoding: str | None
    columns: Mapping[str, str]

    @cached_property
    def location(self) -> str:
        """The full path, so that a document has one id wherever the command is run."""
        return str(self.path.resolve()).encode(errors="backslashreplace").decode()

    @cached_property
    def head(self) -> str:
        return head_text(self.path, encoding=self.encoding)

    def lines(self) -> Iterator[tuple[int, str]]:
        return read_lines(self.path, self.tally, encoding=self.encoding)

    def reject(self, line: int, reason: str, text: str = "") -> None:
        self.tally.reject(self.path, line, reason, text)

    def document(
        self, line: int, text: str, id: str | None = None, source: str | None = None, **fields: Any
    ) -> Document | None:
        """Make the document that starts at a line, and record its fate."""
        if not text or text.isspace():
            return self.tally.filter("no text")
        if len(text) > limits.MAX_DOCUMENT_CHARACTERS:
            reason = f"the document is longer than the limit of {limits.MAX_DOCUMENT_CHARACTERS:,} characters"
            return self.reject(line, reason, text)
        self.tally.load()
        place = f"{self.location}:{line}"
        return Document(id or place, text, source=source or place, **fields)
