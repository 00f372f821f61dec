"""An HTML page's prose, without its scripts, menus and footnote marks."""

import re
from html.parser import HTMLParser

from ...kb.files import read_text
from .corpus_file import CorpusFile, Documents
from .links import marked_link, text_and_anchors

_UNREAD = {
    *("script", "style", "template", "noscript", "svg", "math", "iframe"),
    *("nav", "footer", "aside", "button", "select", "textarea", "figcaption"),
}
_INLINE = {
    *("a", "abbr", "b", "bdi", "bdo", "cite", "code", "data", "del", "dfn", "em", "font", "i", "img", "ins"),
    *("kbd", "mark", "q", "s", "small", "span", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr"),
}
# These may have no end tag, so one that is hidden could hide the rest of the page.
_UNCLOSED = {
    *("p", "li", "dt", "dd", "td", "th", "tr", "option"),
    *("br", "hr", "img", "input", "link", "meta", "source"),
}
_UNREAD_CLASSES = {"reference", "references", "mw-editsection", "navbox", "noprint"}


def read_html(file: CorpusFile) -> Documents:
    page = _PageParser()
    page.feed(read_text(file.path, encoding=file.encoding).replace("<![", "<!"))  # the parser fails on <![if
    page.close()
    text, anchors = text_and_anchors("".join(page.pieces))
    yield file.document(1, text, title=page.heading or page.title, anchors=anchors)


class _PageParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.title: str | None = None
        self.heading: str | None = None
        self._unread: list[str] = []  # the element being skipped, once for each level of its nesting
        self._starts: dict[str, int] = {}
        self._target = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        classes = (attributes.get("class") or "").split()
        is_hidden = "hidden" in attributes or not _UNREAD_CLASSES.isdisjoint(classes)
        if self._unread:
            if tag == self._unread[0]:
                self._unread.append(tag)
        elif tag in _UNREAD or (is_hidden and tag not in _UNCLOSED):
            self._unread.append(tag)
        else:
            if tag not in _INLINE:
                self.pieces.append("\n")
            if tag == "a":
                article = re.search(r"/wiki/([^:?]+)$", attributes.get("href") or "")
                self._target = article[1] if article else ""
            self._starts[tag] = len(self.pieces)

    def handle_endtag(self, tag: str) -> None:
        if self._unread:
            if tag == self._unread[0]:
                self._unread.pop()
            return
        if tag in ("a", "title", "h1") and (start := self._starts.pop(tag, None)) is not None:
            content = "".join(self.pieces[start:])
            if tag == "a":
                self.pieces[start:] = [marked_link(content, self._target)]
            elif tag == "h1":
                self.heading = self.heading or text_and_anchors(content)[0] or None
            else:
                self.title, self.pieces[start:] = content.strip() or None, []
        if tag not in _INLINE:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._unread:
            self.pieces.append(data.replace("\n", " "))
