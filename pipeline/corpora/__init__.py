"""Read corpora, in whatever format, as documents."""

from collections.abc import Iterable, Iterator, Mapping

from ...kb.errors import KbreadError
from ...kb.files import Tally, archive_members, expand_paths
from ...kb.files.paths import StrPath
from ...parsers.interface import Document
from .corpus_file import CorpusFile
from .formats import READERS, detect_format

__all__ = ["read_corpus"]


def read_corpus(
    paths: StrPath | Iterable[StrPath],
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    strict: bool = False,
    tally: Tally | None = None,
) -> Iterator[Document]:
    """Stream the documents of files, folders and globs, in a fixed order.

    `tally` receives the account of what was loaded, filtered and rejected. `columns` gives a table's own
    header for a field, as in {"text": "Body"}.
    """
    if format and format not in READERS:
        raise KbreadError(f"{format!r} is not a corpus format", cure=f"Use one of {', '.join(READERS)}.")
    tally = Tally() if tally is None else tally
    tally.strict |= strict
    files = [
        CorpusFile(member, tally, format, encoding, columns or {})
        for path in expand_paths(paths)
        for member in archive_members(path)
    ]
    return (
        document for file in files for document in READERS[format or detect_format(file)](file) if document
    )
