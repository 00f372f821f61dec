"""The words that English Wikipedia's commonest inline templates stand for. Any other template is dropped."""

import re
from collections.abc import Callable

from ...kb.dates import MONTHS

_MONTH_NAMES = dict(enumerate(MONTHS, 1))
_DATES = re.compile(
    r"(birth|death|start|end|film|release)[ -](date|year)( and age)?( text)?|bda|dob|dda|dts|date"
)
_FIRST_ARGUMENT = {
    *(
        "nowrap",
        "nobr",
        "small",
        "big",
        "smallcaps",
        "sc",
        "em",
        "strong",
        "sic",
        "abbr",
        "tooltip",
        "nihongo",
    ),
    *("ill", "interlanguage link", "flag", "val", "nts", "number", "quote", "blockquote", "linktext"),
}
_LAST_ARGUMENT = {"lang", "transl", "transliteration", "script"}
_SYMBOLS = {
    **dict.fromkeys(("ndash", "--", "en dash"), "–"),
    **dict.fromkeys(("mdash", "em dash"), "—"),
    **dict.fromkeys(("snd", "snds", "spnd", "spaced ndash", "spaced en dash"), " – "),
    **dict.fromkeys(("nbsp", "spaces", "thinsp"), " "),
    **{"'": "'", "'s": "'s", "=": "=", "!": "|"},
}
_PREFIXES = {
    **dict.fromkeys(("circa", "c.", "ca"), "c. "),
    **{"us$": "US$", "usd": "US$", "gbp": "£", "eur": "€", "uss": "USS ", "hms": "HMS ", "fl.": "fl. "},
}
_RANGE_WORDS = {"to", "-", "–", "and", "or", "by", "x", "×"}


def template_text(name: str, unnamed_arguments: Callable[[], list[str]]) -> str:
    """Arguments are rendered only on demand, since most templates are boxes and citations."""
    name = " ".join(name.lower().replace("_", " ").split())
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    if name.startswith("formatnum:"):
        return name.removeprefix("formatnum:").strip()
    if name in _FIRST_ARGUMENT or name in _PREFIXES or name.startswith("lang-"):
        return _PREFIXES.get(name, "") + "".join(unnamed_arguments()[:1])
    if name in _LAST_ARGUMENT:
        return "".join(unnamed_arguments()[-1:])
    if _DATES.fullmatch(name):
        return _date(unnamed_arguments()[: 1 if "year" in name else 3])
    if name == "as of":
        return f"As of {_date(unnamed_arguments()[:3])}"
    if name == "oldstyledate":
        return " ".join(unnamed_arguments()[:2])
    if name in ("convert", "cvt"):
        return _measure(unnamed_arguments())
    if name in ("frac", "sfrac", "fraction"):
        parts = unnamed_arguments()
        return " ".join([*parts[:-2], "/".join(["1", *parts][-2:])])
    return ""


def _date(parts: list[str]) -> str:
    """Spell a year, month and day as "7 November 1971". A date given in words stays as it is."""
    parts = [part for part in parts if part]
    if len(parts) == 1 and re.fullmatch(r"\d{4}-\d\d(-\d\d)?", parts[0]):
        parts = parts[0].split("-")
    if not parts or not parts[0].isdecimal():
        return "".join(parts[:1])
    year, month, day = [*parts, "", ""][:3]
    month = _MONTH_NAMES.get(int(month[:4]), "") if month.isdecimal() else month
    return " ".join(part for part in (month and day.lstrip("0"), month, year) if part)


def _measure(parts: list[str]) -> str:
    """Keep the amount and unit as given, without the conversion: 5|to|8|km|mi gives "5 to 8 km"."""
    end = 2
    while len(parts) > end and (
        parts[end - 1] in _RANGE_WORDS or (parts[end - 1] == "ft" and parts[end + 1 : end + 2] == ["in"])
    ):
        end += 2
    return " ".join(parts[:end])
