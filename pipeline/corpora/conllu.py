"""CoNLL-U, of which only the text is read. Without `# newdoc`, each sentence is a document."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from .corpus_file import CorpusFile, Documents

WORD_LINE = re.compile(r"(\d{1,6})(?:([-.])(\d{1,6}))?\t([^\t]+)(?:\t[^\t]*){7}\t([^\t]*)")
_COMMENT = re.compile(r"#\s*(newdoc|sent_id|text)(?:\s+id)?\s*(?:=(.*))?")


class _Sentence(NamedTuple):
    document: tuple[int, str | None]  # its first line and its id
    text: str


def read_conllu(file: CorpusFile) -> Documents:
    for (line, id_), sentences in groupby(_sentences(file), lambda sentence: sentence.document):
        yield file.document(line, "\n".join(sentence.text for sentence in sentences), id_)


def _sentences(file: CorpusFile) -> Iterator[_Sentence]:
    document = None
    for is_filled, group in groupby(file.lines(), lambda line: bool(line[1].strip())):
        if not is_filled:
            continue
        lines = list(group)
        comments = {
            match[1]: (match[2] or "").strip() for _, text in lines if (match := _COMMENT.fullmatch(text))
        }
        if "newdoc" in comments:
            document = (lines[0][0], comments["newdoc"])
        words = [
            (number, text, WORD_LINE.fullmatch(text)) for number, text in lines if not text.startswith("#")
        ]
        if bad := next((word for word in words if not word[2]), None):
            file.reject(bad[0], "expected the ten tab-separated fields of a word", bad[1])
        elif text := comments.get("text") or _spelled([word for _, _, word in words if word]):
            yield _Sentence(document or (lines[0][0], comments.get("sent_id")), text)


def _spelled(words: list[re.Match[str]]) -> str:
    text, covered = "", 0
    for first, mark, last, form, notes in (word.groups() for word in words):
        # A range such as 3-4 is the written form of the words after it; 3.1 is not written at all.
        if mark != "." and int(first) > covered:
            text += form if "SpaceAfter=No" in notes else f"{form} "
            covered = int(last or first)
    return text.strip()
