"""WikiExtractor's <doc> form. Its JSON form is read as a table."""

import html
import re

from ...kb.errors import KbreadError
from ...parsers.interface import Anchor
from .corpus_file import CorpusFile, Documents
from .links import marked_link, text_and_anchors

_ATTRIBUTE = re.compile(r'(\w+)="(.*?)"(?=\s+\w+="|\s*>)')
_LINK = re.compile(r'<a href="([^"<>]*)">([^<>]*)</a>')
_ENTITY = re.compile(r"&#?\w+;")


def read_wikiextractor(file: CorpusFile) -> Documents:
    start, attributes, lines = None, {}, []
    for number, line in file.lines():
        if line.startswith("<doc "):
            if start:
                file.reject(start, "the document has no </doc>", attributes.get("title", ""))
            start, attributes, lines = number, dict(_ATTRIBUTE.findall(line[:2000])), []
        elif not start:
            if line.strip():
                file.reject(number, "the line is outside any <doc>", line)
        elif line.strip() != "</doc>":
            lines.append(line)
        else:
            title = html.unescape(attributes.get("title", ""))
            text, anchors = extracted_text("\n".join(lines))
            text = "" if text == title else text
            yield file.document(
                start, text, attributes.get("id"), attributes.get("url"), title=title or None, anchors=anchors
            )
            start = None
    if start:
        cause = "the file is truncated: its last document has no </doc>"
        raise KbreadError(cause, file=file.path, line=start, cure="Extract or copy it again.")


def extracted_text(text: str) -> tuple[str, tuple[Anchor, ...]]:
    """Return the text, and the links that WikiExtractor keeps if asked to."""
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return text_and_anchors(_LINK.sub(_marked, text))


def _marked(link: re.Match[str]) -> str:
    return link[2] if re.match("https?(:|%3A)", link[1]) else marked_link(link[2], link[1])
