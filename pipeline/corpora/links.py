"""Carry links through the tidying of text as marks within it, and turn them into offsets at the end."""

import re
from urllib.parse import unquote

from ...parsers.interface import Anchor

_LINK = re.compile("\x01([^\x01-\x03]*)\x02([^\x01-\x03]*)\x03")
_MARKS = re.compile("[\x01-\x03]")
_TIDYINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[^\S\n]{2,}|[^\S\n ]", " "),
        # What is left where a pronunciation or a note has been taken out.
        (r"\( ?[,;:][ ,;:]*", "("),
        (r"[,;] ?\)", ")"),
        (r" \( ?\)", ""),
        (r" \n\s*|\n\s+", "\n"),
    )
]


def page_title(target: str) -> str:
    """Return the title of the page that a link names, as MediaWiki spells it."""
    title = " ".join(unquote(target).partition("#")[0].replace("_", " ").split())
    return title[:1].upper() + title[1:]


def marked_link(text: str, target: str) -> str:
    title, words = _MARKS.sub("", page_title(target)), _MARKS.sub("", _LINK.sub(r"\2", text))
    if not title or not words.strip():
        return words
    return words.replace(words.strip(), f"\x01{title}\x02{words.strip()}\x03", 1)


def text_and_anchors(marked: str) -> tuple[str, tuple[Anchor, ...]]:
    for pattern, replacement in _TIDYINGS:
        marked = pattern.sub(replacement, marked)
    first, *rest = _LINK.split(marked.strip())
    pieces, anchors = [_MARKS.sub("", first)], []
    offset = len(pieces[0])
    for target, words, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        anchors.append(Anchor(offset, offset + len(words), target))
        pieces.append(words + _MARKS.sub("", after))
        offset += len(pieces[-1])
    return "".join(pieces), tuple(anchors)
