"""Typed values and the key by which names are compared."""

import re
import unicodedata
from typing import Literal, NamedTuple

Datatype = Literal["entity", "date", "number", "string"]

_SEPARATORS = re.compile(r"[^\w+#]+|_+")


class Value(NamedTuple):
    """A literal in its one stored form.

    A date is ISO 8601 at the precision stated (1971, 1971-11 or 1971-11-07). A number is a plain
    decimal with no grouping, exponent or trailing zeros.
    """

    text: str
    datatype: Datatype


def clean_text(text: str) -> str:
    """Return a name or string as every file format can hold it: trimmed, composed, with line feeds."""
    if not text.isascii():  # an escape in JSON can hide half of a surrogate pair
        text = unicodedata.normalize("NFC", text.encode(errors="replace").decode())
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()


def name_key(name: str) -> str:
    """Return a name without case, accents or punctuation, its words joined by single spaces.

    Plus and hash signs stay, since they tell C from C++.
    """
    if not name.isascii():
        letters = unicodedata.normalize("NFD", name)
        name = "".join(letter for letter in letters if not unicodedata.category(letter).startswith("M"))
        name = unicodedata.normalize("NFC", name).lower().replace("ς", "σ")
    return " ".join(_SEPARATORS.sub(" ", name.lower()).split())


def squeezed_key(name: str) -> str:
    """Return a name's key without its spaces, so that "born in" and "bornIn" are one."""
    return name_key(name).replace(" ", "")
