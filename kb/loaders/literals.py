"""Put dates and numbers, however they are spelled, in their stored form."""

import re
from decimal import Decimal

from ..dates import iso_date
from ..iris import XSD
from ..values import Datatype, Value, clean_text

VALUE_SHARE = 0.6  # of a relation's untyped objects that must look like values for it to take values

_XSD_DATES = {"date", "dateTime", "dateTimeStamp", "gYear", "gYearMonth"}
_XSD_NUMBERS = re.compile(r"decimal|double|float|(unsigned)?(byte|short|int|long)|.*integer", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)


def datatype_of(iri: str) -> Datatype | None:
    """Return the datatype that an IRI stands for, or None if it names no datatype."""
    if iri.startswith(XSD):
        name = iri.removeprefix(XSD)
        return "date" if name in _XSD_DATES else "number" if _XSD_NUMBERS.fullmatch(name) else "string"
    if iri.startswith("http://dbpedia.org/datatype/"):  # units of measure
        return "number"
    if iri.startswith("http://www.w3.org/") and iri.endswith(("Literal", "#langString", "#HTML")):
        return "string"
    return None


def typed_value(text: str, datatype: Datatype | None) -> Value:
    """Return a literal in its stored form. One that is not what its type says stays a string."""
    stored = iso_date(text) if datatype == "date" else plain_number(text) if datatype == "number" else None
    return Value(stored, datatype) if stored and datatype else Value(clean_text(text), "string")


def plain_number(text: str) -> str | None:
    if not _NUMBER.fullmatch(text := text.strip()):
        return None
    number = Decimal(text)
    digits = format(number, "f") if number else "0"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
