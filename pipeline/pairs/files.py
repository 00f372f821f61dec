"""Files of pairs: a table of sentences and forms, or Prolog clauses such as `parse([a,word], Form).`"""

import re
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ...kb.errors import KbreadError
from ...kb.files import Tally, head_text, read_table, read_text, table_format
from ...kb.files.paths import StrPath
from ...parsers.datalog.terms import LIST, Compound, Term, TermError, read_clauses, write
from ...parsers.pairs import split_words

MAX_WORDS = 120  # both parsers take time cubic in a sentence's length
PairSource = StrPath | Iterable[tuple[str, str]]

_SENTENCE_COLUMNS = ("sentence", "question", "utterance", "phrase", "text", "nl")
_FORM_COLUMNS = ("form", "logical_form", "query", "meaning", "mrl")
_PROLOG_PAIR = re.compile(r"^\s*parse\(\s*(\w+\s*,\s*)?\[", re.MULTILINE)


class Pair(NamedTuple):
    sentence: str
    form: str
    file: str = "pairs"
    line: int | None = None

    def reject(self, tally: Tally, reason: str) -> None:
        tally.reject(self.file, self.line, reason, self.sentence)


def given_pairs(source: PairSource, tally: Tally, encoding: str | None = None) -> list[Pair]:
    """The pairs of a file or a list, without those that lack a side or are too long."""
    if isinstance(source, str | PathLike):
        pairs = _read_pairs(Path(source), tally, encoding)
    else:
        pairs = [Pair(sentence, form, line=number) for number, (sentence, form) in enumerate(source, 1)]
    kept = []
    for pair in pairs:
        if not (length := len(split_words(pair.sentence))) or not pair.form.strip():
            pair.reject(tally, "a pair needs both a sentence and a form")
        elif length > MAX_WORDS:
            pair.reject(tally, f"the sentence has more than {MAX_WORDS} words")
        else:
            kept.append(pair)
    return kept


def _read_pairs(path: Path, tally: Tally, encoding: str | None) -> list[Pair]:
    is_text = table_format(path, encoding=encoding) == "csv"
    if is_text and _PROLOG_PAIR.search(head_text(path, encoding=encoding)):
        return prolog_pairs(read_text(path, encoding=encoding), path, tally)
    table = read_table(path, tally, is_header=lambda header: bool(_columns(header)), encoding=encoding)
    columns = _columns(table.columns) or (table.columns if not table.has_header else [])
    if len(columns) != 2:
        cure = "Give two columns, or head the right ones `sentence` and `form`."
        raise KbreadError("found no columns of sentences and forms", file=path, cure=cure)
    return [
        Pair(*(cells.get(c, "") for c in columns), file=str(path), line=line) for line, cells in table.rows
    ]


def _columns(header: list[str]) -> list[str]:
    found = [next((n for n in names if n in header), "") for names in (_SENTENCE_COLUMNS, _FORM_COLUMNS)]
    return found if all(found) else []


def prolog_pairs(text: str, path: Path, tally: Tally) -> list[Pair]:
    """A lexicon's clauses may start with a part of speech, which the form makes needless."""
    pairs = []
    for line, clause in read_prolog(text, path):
        match clause:
            case Compound("parse", (*_, Compound(functor, words), form)) if functor == LIST:
                sentence = " ".join(word if isinstance(word, str) else write(word) for word in words)
                pairs.append(Pair(sentence, write(form), str(path), line))
            case _:
                tally.reject(path, line, "expected parse([word, ...], Form)", write(clause))
    return pairs


def read_prolog(text: str, path: Path) -> Iterator[tuple[int, Term]]:
    try:
        yield from read_clauses(text)
    except TermError as error:
        raise KbreadError(str(error), file=path, line=error.line, cure="Correct the Prolog term.") from None
