"""Dates and numbers as people type them in tables. A column's other cells settle an ambiguous one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from unicodedata import normalize

from ..errors import KbreadError
from .literals import VALUE_SHARE, date_text, iso_date, plain_number
from .source import Source

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_TIME = r"(?:,?[ t]\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)?"
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[a-z]{3,9})\.?", r"(?P<year>\d{4})"
_CLEAR_DATES = [
    re.compile(pattern + _TIME, re.ASCII)
    for pattern in (
        rf"(?:[a-z]+day,? )?{_DAY}(?: of)?[ /-]?{_MONTH},?[ /-]?{_YEAR}",
        rf"(?:[a-z]+day,? )?{_MONTH}[ -](?:{_DAY},?[ -])?{_YEAR}",
        rf"{_YEAR}[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    )
]
_DAY_AND_MONTH = re.compile(rf"(\d\d?)[/-](\d\d?)[/-](\d{{4}}){_TIME}", re.ASCII)
_SHORT_YEAR = re.compile(r"\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d|\d\d?-[a-z]{3}-\d\d")
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(0|[1-9]\d*|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)(\{mark}\d+)?(e[+-]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
_RIVALS = {"dmy": "mdy", "mdy": "dmy", ".": ",", ",": "."}


def readings(text: str) -> dict[str, str]:
    """Return a cell's stored form under each convention that fits it. The convention "" always holds."""
    if len(text) > 60 or not re.search(r"\d", text):
        return {}
    text = normalize("NFKC", text)  # full-width digits and narrow spaces
    if "-" in text[1:] and (date := iso_date(text)):
        return {"": date}
    text = " ".join(text.lower().replace("−", "-").split())
    found = {}
    for pattern in _CLEAR_DATES:
        if match := pattern.fullmatch(text):
            month = int(match["month"]) if match["month"].isdigit() else _MONTH_NUMBERS.get(match["month"])
            found[""] = month and date_text(int(match["year"]), month, int(match["day"] or 0))
    if match := _DAY_AND_MONTH.fullmatch(text):
        first, second, year = map(int, match.groups())
        found = {"dmy": date_text(year, second, first), "mdy": date_text(year, first, second)}
    for mark, pattern in _NUMBERS.items():
        if pattern.fullmatch(text):
            found[mark] = plain_number(re.sub(f"[{_RIVALS[mark]} '’]", "", text).replace(",", "."))
    if _SHORT_YEAR.fullmatch(text):
        return {"19": "19", "20": "20"}  # no convention gives the century
    return {convention: stored for convention, stored in found.items() if stored}


class Spellings:
    """Watches the objects of a file's facts, then respells those of the relations that take values."""

    def __init__(self, source: Source, *, semicolons: bool) -> None:
        self._source = source
        self._semicolons = semicolons
        self._objects: Counter[str] = Counter()
        self._values: Counter[str] = Counter()
        self._unsettled: dict[str, dict[str, int]] = defaultdict(dict)  # by relation, each text's first line
        self._shown: dict[str, set[str]] = defaultdict(set)  # by relation, the conventions that it must use

    def watch(self, relation: str, text: str, line: int) -> None:
        self._objects[relation] += 1
        if found := readings(text):
            self._values[relation] += 1
            if len(found) == 1:
                self._shown[relation].update(found)
            if set(found.values()) != {text}:
                self._unsettled[relation].setdefault(text, line)

    def changes(self) -> Iterator[tuple[str, str, str]]:
        """Yield each relation and text with its stored form."""
        valued = [name for name, count in self._values.items() if count >= VALUE_SHARE * self._objects[name]]
        in_file = set().union(*(self._shown[relation] for relation in valued))
        for relation in valued:
            for text, line in self._unsettled[relation].items():
                yield relation, text, self._settle(text, line, self._shown[relation], in_file)

    def _settle(self, text: str, line: int, in_column: set[str], in_file: set[str]) -> str:
        found, options = readings(text), self._source.options
        # A decimal point is usual, except where a decimal comma has made semicolons the delimiter.
        usual = {"."} if "," not in text and not self._semicolons else set()
        for conventions in (set(found), {options.date_order, options.decimal}, in_column, in_file, usual):
            stored = {found[convention] for convention in found if convention in conventions}
            if len(stored) == 1:
                return stored.pop()
        if "19" in found:
            cause, cure = f"the date {text!r} does not say its century", "Write years with four digits."
        else:
            cause = f"{text!r} could be {' or '.join(found.values())}"
            cure = "Say which with " + (
                "--date-order dmy or mdy." if "dmy" in found else "--decimal . or --decimal ,"
            )
        raise KbreadError(cause, file=self._source.path, line=line, cure=cure)
