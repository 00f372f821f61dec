"""Write a manifest for the files that a folder holds."""

import glob
import json
import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, count, islice
from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.files import Tally, archive_members, atomic_output, expand_paths, read_table
from ...kb.files.paths import StrPath
from ...kb.loaders import LoadOptions
from ...kb.loaders.columns import is_header
from ...kb.loaders.formats import detect_format as knowledge_format
from ...kb.loaders.relation_table import TEMPLATE
from ..corpora.corpus_file import CorpusFile
from ..corpora.formats import detect_format as corpus_format
from ..corpora.readers.tables import has_text

_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|copying|makefile|requirements)\b.*|.*\.(toml|py|sh|log|grammar)", re.IGNORECASE
)
_TABLES = ("csv", "tsv", "xlsx", "jsonl", "parquet")
_SAMPLED_ROWS = 50

_MANIFEST = """\
# Run this with `kbread run {name}`. Paths are relative to this file, and may be folders or globs.
store = "kbread-store"

# The ontology and the beliefs to start from.
[knowledge]
files = [
{knowledge}]
# min_confidence = 0.9

# Text with no labels. kbread learns from it how beliefs are stated, and then reads it for new ones.
# A file that you add later is read if a folder or a pattern here covers it.
[corpus]
files = [
{corpus}]
{skipped}
# [train]
# parser = "grammar"   # or "ccg"
# retrain = "auto"     # after new verdicts, or when the corpus has doubled; or "never"

# [read]
# threshold = 0.8      # the confidence that a belief needs
# workers = 2

# [schedule]           # for `kbread serve {name}`
# cron = "0 3 * * *"   # or interval = "6h"
"""


@dataclass(frozen=True)
class FirstManifest:
    path: Path
    knowledge: dict[str, str]  # each file's format
    corpus: dict[str, str]
    skipped: dict[str, str]  # why
    to_fill: Path | None = None  # the table of relations that was written, if the folder held no knowledge


def init(folder: StrPath = ".", *, out: StrPath | None = None) -> FirstManifest:
    """Sort a folder's files into knowledge and text by their content, and write kbread.toml, or `out`.

    If there is only text, also write an empty table of relations.
    """
    root = Path(folder).expanduser()
    path = Path(out).expanduser() if out else root / "kbread.toml"
    if not root.is_dir():
        raise KbreadError("there is no such folder", file=root)
    if path.exists():
        raise KbreadError(
            "this file exists already", file=path, cure="Remove it, or name another with --out."
        )
    files = expand_paths(root)
    stores = [file.parent for file in files if file.name == "kbread.duckdb"]
    result, base = FirstManifest(path, {}, {}, {}), path.resolve().parent
    for file in files:
        if not _NOT_DATA.fullmatch(file.name) and not any(map(file.is_relative_to, stores)):
            place = file.parent.resolve() / file.name
            kind, note = _sort(file)
            getattr(result, kind)[
                (place.relative_to(base) if place.is_relative_to(base) else place).as_posix()
            ] = note
    if not result.corpus:
        raise KbreadError("no text was found here", file=root, cure="Put your documents in the folder.")
    if not result.knowledge:
        result = _with_table_to_fill(result)
    skipped = "".join(
        f"# Left out: {_quoted(name)}, {_quoted(why)}\n" for name, why in result.skipped.items()
    )
    text = _MANIFEST.format(
        name=_quoted(path.name)[1:-1],
        knowledge=_listed(result.knowledge),
        corpus=_listed(_corpus_entries(result, base)),
        skipped=skipped,
    )
    with atomic_output(path) as draft:
        draft.write_text(text, encoding="utf-8")
    return result


def _with_table_to_fill(result: FirstManifest) -> FirstManifest:
    names = (f"relations{suffix}.csv" for suffix in chain([""], (f"-{number}" for number in count(2))))
    table = next(file for name in names if not (file := result.path.with_name(name)).exists())
    with atomic_output(table) as draft:
        draft.write_text(TEMPLATE, encoding="utf-8")
    return replace(result, knowledge={table.name: "relations"}, to_fill=table)


def _sort(file: Path) -> tuple[str, str]:
    try:
        member = next(iter(archive_members(file)))
        as_corpus = CorpusFile(member, Tally(), None, None, {})
        text = corpus_format(as_corpus)
        if text not in ("text", "markdown", "svo", *_TABLES):  # an ontology's comments may be Markdown
            return "corpus", text
        knowledge = knowledge_format(member, LoadOptions())
        if knowledge not in _TABLES or _has_facts(member):
            return "knowledge", knowledge
        if text in _TABLES and not has_text(as_corpus):
            return "skipped", "a table with no column for text and none for facts"
        return "corpus", text
    except KbreadError as error:
        return "skipped", error.cause


def _has_facts(file: Path) -> bool:
    tally = Tally()
    table = read_table(file, tally, is_header=lambda keys: is_header(keys, {}))
    rows = sum(1 for _ in islice(table.rows, _SAMPLED_ROWS))
    is_text = {"verb", "text"} & set(table.columns)
    return table.has_header and is_header(table.columns, {}) and rows > tally.rejected and not is_text


def _corpus_entries(result: FirstManifest, base: Path) -> dict[str, str]:
    """Name folders and patterns that cover only text, so that files added later are read too.

    Tables get no pattern, since one that turns up later may be an export.
    """
    mixed = {parent for name in (*result.knowledge, *result.skipped) for parent in Path(name).parents}

    @cache
    def covers_only_text(pattern: str) -> bool:
        return all(Path(name).as_posix() in result.corpus for name in glob.iglob(pattern, root_dir=base))  # noqa: PTH207

    entries = {}
    for name, format in result.corpus.items():
        file = Path(name)
        folder = next((parent for parent in reversed(file.parents[:-1]) if parent not in mixed), None)
        pattern = Path(glob.escape(str(file.parent)), f"*{glob.escape(file.suffix)}").as_posix()
        if folder:
            entries[folder.as_posix()] = "a folder of text"
        elif format not in ("svo", *_TABLES) and file.suffix and covers_only_text(pattern):
            entries[pattern] = format
        else:
            entries[name] = format
    return entries


def _listed(notes: dict[str, str]) -> str:
    return "".join(f"    {_quoted(name)},  # {note}\n" for name, note in notes.items())


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
