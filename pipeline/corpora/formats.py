"""The formats of corpora, and how each is told by its content."""

import re
from collections.abc import Callable

from ...kb.files import table_format
from ...kb.files.delimited import sample_rows
from .conllu import WORD_LINE, read_conllu
from .corpus_file import CorpusFile, Documents
from .mediawiki import read_mediawiki
from .plain_text import read_plain_text
from .tables import has_header, read_rows
from .web_pages import read_html
from .wikiextractor import read_wikiextractor

READERS: dict[str, Callable[[CorpusFile], Documents]] = {
    "text": read_plain_text,
    **dict.fromkeys(("svo", "jsonl", "csv", "tsv", "xlsx", "parquet"), read_rows),
    "mediawiki": read_mediawiki,
    "wikiextractor": read_wikiextractor,
    "conllu": read_conllu,
    "html": read_html,
}

_PROLOGUE = r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+"
_MARKUP = {
    "mediawiki": r"(<!doctype mediawiki|<mediawiki\b|<page>)",
    "wikiextractor": r"<doc\s",
    "html": r"<(!doctype html|(html|head|body|meta|title|div|p|h[1-6]|article|main|section|ul|table)\b)",
}
_LONGEST_PART = 200  # characters in a part of a triple


def detect_format(file: CorpusFile) -> str:
    table = table_format(file.path, encoding=file.encoding)
    if table != "csv" or file.columns:
        return table
    for format, start in _MARKUP.items():
        if re.match(_PROLOGUE + start, file.head, re.IGNORECASE | re.DOTALL):
            return format
    lines = [line for line in file.head.split("\n")[:500] if line.strip() and not line.startswith("#")]
    if sum(bool(WORD_LINE.fullmatch(line)) for line in lines) > len(lines) / 2:
        return "conllu"
    if has_header(file):
        return table
    return "svo" if any(_are_triples(file.head, delimiter) for delimiter in "\t;,|") else "text"


def _are_triples(head: str, delimiter: str) -> bool:
    """Prose has commas and semicolons too, but a space follows them."""

    def is_triple(cells: list[str]) -> bool:
        is_tight = delimiter in "\t|" or not any(cell.startswith(" ") for cell in cells)
        is_counted = re.fullmatch(r"[\d.,E+ ]*", "".join(cells[3:])) and not any(cells[4:])
        is_filled = all(0 < len(cell.strip()) <= _LONGEST_PART for cell in cells[:3])
        return is_tight and is_filled and len(cells) >= 3 and bool(is_counted)

    rows = sample_rows(head, delimiter) if delimiter in head else []
    return sum(map(is_triple, rows)) > len(rows) / 2 - (delimiter == "\t") / 2 and any(map(is_triple, rows))
