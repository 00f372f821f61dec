"""Wikitext as prose: links and common templates keep their words; references, tables and captions go."""

import re

import mwparserfromhell
from mwparserfromhell.nodes import ExternalLink, HTMLEntity, Node, Tag, Template, Text, Wikilink
from mwparserfromhell.parser import ParserError
from mwparserfromhell.wikicode import Wikicode

from ...parsers.interface import Anchor
from .links import marked_link, text_and_anchors
from .wiki_templates import template_text

# Taken out before parsing: they are most of the markup, and a flaw inside one would make it leak as text.
_UNREAD = re.compile(
    r"<!--.*?(?:-->|\Z)|<ref\b[^<>]*/>"
    r"|<(ref|gallery|math|chem|timeline|imagemap|score|syntaxhighlight|source|pre)\b[^<>]*>"
    r"(?:[^<]++|<(?!/?\1\b))*+</\1\s*>",
    re.DOTALL | re.IGNORECASE,
)
_APPENDIX = re.compile(
    r"^== *(see also|references|notes|footnotes|external links|further reading|notes and references) *==",
    re.IGNORECASE | re.MULTILINE,
)
_STYLE = re.compile(r"'''''|'''(?!')|''(?!')|__[A-Z]+__")
_UNREAD_TAGS = {"table", "ref", "references", "caption", "code", "hiero"}
_LINE_TAGS = {"br", "li", "dt", "dd", "p", "div", "blockquote", "hr"}
_OTHER_WIKI = re.compile("[a-z]{2,3}(-[a-z]+)*|simple")


def article_text(wikitext: str, namespaces: set[str]) -> tuple[str, tuple[Anchor, ...]]:
    """Return an article's prose and its links, or raise a ValueError if its markup defeats the parser."""
    body = _without_tables(_APPENDIX.split(_UNREAD.sub("", wikitext), maxsplit=1)[0])
    try:
        marked = _Renderer(namespaces).text(mwparserfromhell.parse(body, skip_style_tags=True))
    except (ParserError, RecursionError) as error:
        raise ValueError("the wikitext is nested too deeply to parse") from error
    return text_and_anchors(_STYLE.sub("", marked))


def _without_tables(wikitext: str) -> str:
    kept, depth = [], 0
    for line in wikitext.split("\n"):
        if line.lstrip(" :").startswith("{|"):
            depth += 1
        elif depth and line.lstrip().startswith("|}"):
            depth -= 1
        elif not depth or line.startswith("=="):  # a heading ends a table that a template closed
            kept.append(line)
            depth = 0
    return "\n".join(kept)


class _Renderer:
    def __init__(self, namespaces: set[str]) -> None:
        self._namespaces = namespaces

    def text(self, code: Wikicode | None) -> str:
        pieces: list[str] = []
        for node in code.nodes if code else ():
            piece = self._node(node)
            # The letters after a link belong to it, as in [[bus]]es.
            if pieces and pieces[-1].endswith("\x03") and (trail := re.match("[a-z]+", piece)):
                pieces[-1], piece = f"{pieces[-1][:-1]}{trail[0]}\x03", piece[trail.end() :]
            pieces.append(piece)
        return "".join(pieces)

    def _node(self, node: Node) -> str:
        match node:
            case Text():
                # Rows of a table that a template opened.
                return re.sub(r"\n[|!].*", "\n", str(node.value))
            case HTMLEntity():
                return node.normalize().encode(errors="replace").decode()
            case Wikilink():
                return self._link(node)
            case ExternalLink():
                return self.text(node.title)
            case Template():
                return template_text(str(node.name), lambda: self._arguments(node))
            case Tag() if (tag := str(node.tag).lower()) not in _UNREAD_TAGS:
                return ("\n" if tag in _LINE_TAGS else "") + self.text(node.contents)
        return ""

    def _arguments(self, template: Template) -> list[str]:
        return [
            self.text(given.value).strip() for given in template.params if str(given.name).strip().isdigit()
        ]

    def _link(self, link: Wikilink) -> str:
        target = self.text(link.title).strip()
        words = self.text(link.text) or target.lstrip(":")
        prefix, colon, _ = target.partition(":")
        if colon and (
            prefix.strip().lower() in self._namespaces or (_OTHER_WIKI.fullmatch(prefix) and not link.text)
        ):
            return ""
        return words if colon and (not prefix or prefix.islower()) else marked_link(words, target)
