"""Find the dates and numbers in text."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...kb.values import Value
from .lexicon import Trait
from .tokens import Tokens

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAMES = (
    "january february march april may june july august september october november december "
    "jan feb mar apr jun jul aug sep sept oct nov dec"
)
_MONTH = rf"(?P<month>{_MONTH_NAMES.replace(' ', '|')})\.?"
_DAY = r"(?P<day>[0-3]?[0-9])(?:st|nd|rd|th)?"
_SPACE = r"[^\S\n]+"
_BEFORE_YEAR = r"(?:[^\S\n]*,[^\S\n]*|[^\S\n]+)(?P<year>[0-9]{3,4})"
_END = r"(?!\w|[.,]\d)"
_DATES = [
    re.compile(form + _END, re.IGNORECASE)
    for form in (
        rf"{_DAY}{_SPACE}(?:of )?{_MONTH}{_BEFORE_YEAR}",
        rf"{_MONTH}{_SPACE}{_DAY}{_BEFORE_YEAR}",
        rf"{_MONTH}(?: of)?{_BEFORE_YEAR}",
        r"(?P<year>[0-9]{4})-(?P<month>[01][0-9])-(?P<day>[0-3][0-9])",
        r"(?P<year>1[0-9]{3}|20[0-9]{2})",
    )
]
_SCALES = {"thousand": 3, "million": 6, "billion": 9, "trillion": 12}
_NUMBER = re.compile(
    rf"(?P<digits>(?:[0-9]{{1,3}}(?:,[0-9]{{3}}){{1,6}}|[0-9]{{1,20}})(?:\.[0-9]{{1,8}})?){_END}"
    rf"(?:{_SPACE}(?P<scale>(?ai:{'|'.join(_SCALES)}))\b)?"
)
_MINUS = re.compile(r"(?<![^\s(])[-−]")


class Literal(NamedTuple):
    first: int
    end: int
    value: Value


def find_literals(tokens: Tokens) -> list[Literal]:
    """Return dates and numbers that do not overlap. A bare year is a date."""
    firsts = np.flatnonzero(
        tokens.has(Trait.DIGIT) | tokens.among(_MONTH_NAMES.replace(" ", ". ") + ". " + _MONTH_NAMES)
    )
    found: list[tuple[int, int, Value]] = []
    for start in tokens.start[firsts].tolist():
        if not found or start >= found[-1][1]:
            literal = _date_at(tokens.text, start) or _number_at(tokens.text, start)
            if literal:
                found.append(literal)
    first, end = tokens.span(*np.array([literal[:2] for literal in found], np.int64).reshape(-1, 2).T)
    whole = tokens.sentence[first] == tokens.sentence[end - 1]
    literals = map(Literal, first.tolist(), end.tolist(), (value for _, _, value in found))
    return [literal for literal, keep in zip(literals, whole, strict=True) if keep]


def whole_literal(text: str) -> Value | None:
    """Return the date or number that is all of the text, if there is one."""
    found = _date_at(text, 0) or _number_at(text, 0)
    return found[2] if found and found[1] == len(text) else None


def readings_of(value: Value) -> list[Value]:
    """Return every value that the words can stand for: a year may be a plain number."""
    is_year = value.datatype == "date" and value.text.isdigit()
    return [value, Value(value.text, "number")] if is_year else [value]


def agree(stored: Value, stated: Value) -> bool:
    """Say whether two values are the same, dates at the coarser of their precisions."""
    if stored.datatype == stated.datatype == "date":
        return stored.text.startswith(stated.text) or stated.text.startswith(stored.text)
    return stored in readings_of(stated)


def _date_at(text: str, start: int) -> tuple[int, int, Value] | None:
    for form in _DATES:
        if not (found := form.match(text, start)):
            continue
        parts = found.groupdict()
        month = parts.get("month", "1")
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3].casefold()) + 1
        try:
            day = date(int(parts["year"]), month_number, int(parts.get("day", 1)))
        except ValueError:
            continue
        return start, found.end(), Value(day.isoformat()[: 1 + 3 * len(parts)], "date")
    return None


def _number_at(text: str, start: int) -> tuple[int, int, Value] | None:
    if not (found := _NUMBER.match(text, start)):
        return None
    number = Decimal(found["digits"].replace(",", "")).scaleb(_SCALES.get((found["scale"] or "").lower(), 0))
    if start and _MINUS.match(text, start - 1) and number:
        start, number = start - 1, -number
    return start, found.end(), Value(f"{number.normalize():f}", "number")
