"""Plain text. A file is one document, unless it is long."""

import re
from collections.abc import Iterator
from itertools import pairwise

from .corpus_file import CorpusFile, Documents

_PART_CHARACTERS = 100_000  # a longer file is cut at the next empty line, or failing that at twice this
_WRAP_WIDTHS = range(40, 133)
_SENTENCE_END = re.compile(r"[.!?][\"'”’)\]]*$")
_ITEM_OR_HEADING = re.compile(r"([-*•#>]+|\d{1,2}[.)])\s")


def read_plain_text(file: CorpusFile) -> Documents:
    for first_line, lines in _parts(file):
        paragraphs = "\n".join(lines).strip().split("\n\n")
        yield file.document(
            first_line, "\n".join(_unwrapped(text.strip().split("\n")) for text in paragraphs if text)
        )


def _parts(file: CorpusFile) -> Iterator[tuple[int, list[str]]]:
    first_line, lines, size = 1, [], 0
    for number, line in file.lines():
        lines.append(line := line.strip())
        size += len(line) + 1
        if size >= _PART_CHARACTERS * (2 if line else 1):
            yield first_line, lines
            first_line, lines, size = number + 1, [], 0
    if lines or first_line == 1:
        yield first_line, lines


def _unwrapped(lines: list[str]) -> str:
    """Join the lines that a margin broke, since a reader takes every line break for a sentence's end."""
    if not any(map(_SENTENCE_END.search, lines)):
        return "\n".join(lines)
    width = max(map(len, lines))
    is_wrapped = (
        width in _WRAP_WIDTHS and sum(not _SENTENCE_END.search(line) for line in lines) >= len(lines) / 3
    )
    pieces = [lines[0]]
    for line, following in pairwise(lines):
        is_full = is_wrapped and len(line) + len(following.partition(" ")[0]) >= 0.85 * width
        runs_on = not _SENTENCE_END.search(line) and (following[:1].islower() or line.endswith(","))
        is_joined = (
            (is_full or runs_on) and not _ITEM_OR_HEADING.match(following) and not line.startswith("#")
        )
        pieces += [" " if is_joined else "\n", following]
    return "".join(pieces)
