"""CCG treebanks: CCGbank's AUTO format, the PMB's columns of supertags, and Prolog derivations."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.files import head_text, read_lines
from ...parsers.ccg.core.categories import parse_category, shape
from ...parsers.ccg.joint.sentences import PUNCTUATION, TreebankSentence

_AUTO = re.compile(r"\(<L (\S+) \S+ \S+ (\S+) \S+>\)|(\(<T \S+ \d \d>)|(\))|(\S)")
_PROLOG = re.compile(r"\s*(?:t\((\S+), '((?:\\.|[^'\\])+)', \[.*\](\)+)[,.]|\w+\(.*,)")
_CONJUNCTION = re.compile(r"\(?(.+)\\\1\)?/\1|\(\((.+)\)\\\(\2\)\)/\(\2\)")
_CATEGORY_COLUMN = 4


class _Builder:
    """Collects a sentence's words and brackets."""

    def __init__(self, file: Path) -> None:
        self._file, self.line = file, 0
        self.words, self._categories, self._open, self._brackets = [], [], [], set()

    def error(self, cause: str) -> KbreadError:
        return KbreadError(
            cause, file=self._file, line=self.line, cure="Give a CCG treebank as it was published."
        )

    def word(self, word: str, category: str, *, regular: bool = False) -> None:
        """With `regular`, give conjunctions and punctuation the plain categories that CCGbank does."""
        try:
            parsed = parse_category(category)
        except ValueError as error:
            raise self.error(str(error)) from None
        name = str(parsed)
        if regular and word.lower() in ("and", "or", "but", ",") and _CONJUNCTION.fullmatch(shape(parsed)):
            name = "CONJ"
        elif regular and word in '.,!?"' and name not in PUNCTUATION:
            name = "."
        self.words.append(word)
        self._categories.append(name)

    def open(self) -> None:
        self._open.append(len(self.words))

    def close(self, count: int = 1) -> None:
        if count > len(self._open):
            raise self.error("a bracket closes that never opened")
        self._brackets |= {(self._open.pop(), len(self.words)) for _ in range(count)}

    def sentence(self) -> TreebankSentence:
        if self._open or not self.words:
            raise self.error("the derivation is incomplete")
        return TreebankSentence(self.words, self._categories, frozenset(self._brackets))


def read_treebank(files: Iterable[Path]) -> list[TreebankSentence]:
    sentences = []
    for file in files:
        head = head_text(file)
        read = _auto if "(<L " in head else _prolog if re.search(r"^ccg\(", head, re.MULTILINE) else _columns
        sentences += read(file)
    return sentences


def _auto(file: Path) -> Iterator[TreebankSentence]:
    for number, line in read_lines(file):
        if not line.strip() or line.startswith("ID="):
            continue
        builder = _Builder(file)
        builder.line = number
        for category, word, opens, closes, stray in _AUTO.findall(line):
            if stray:
                raise builder.error(f"expected a node of a derivation, and found {stray!r}")
            if opens:
                builder.open()
            elif closes:
                builder.close()
            else:
                builder.word(word, category)
        yield builder.sentence()


def _paragraphs(file: Path) -> Iterator[list[tuple[int, str]]]:
    lines = (line for line in read_lines(file) if not line[1].startswith(("# ", "##", ":-")))
    return (list(block) for filled, block in groupby(lines, lambda line: bool(line[1].strip())) if filled)


def _prolog(file: Path) -> Iterator[TreebankSentence]:
    for lines in _paragraphs(file):
        builder = _Builder(file)
        for builder.line, line in lines:
            if not (found := _PROLOG.fullmatch(line)):
                raise builder.error("expected a node of a derivation")
            if found[1]:
                builder.word(re.sub(r"\\(.)", r"\1", found[2]), found[1], regular=True)
                builder.close(len(found[3]) - 1)
            else:
                builder.open()
        yield builder.sentence()


def _columns(file: Path) -> Iterator[TreebankSentence]:
    for lines in _paragraphs(file):
        builder = _Builder(file)
        for builder.line, line in lines:
            fields = line.split("\t")
            if len(fields) <= _CATEGORY_COLUMN or not fields[0]:
                raise builder.error(
                    f"expected a word in column 1 and its category in column {_CATEGORY_COLUMN + 1}"
                )
            builder.word(fields[0], fields[_CATEGORY_COLUMN])
        yield builder.sentence()
