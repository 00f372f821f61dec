"""Wikidata's JSON dump, which has one entity a line. Ids are those of its RDF dumps."""

from collections.abc import Iterator
from typing import Any

from ..dates import iso_date
from ..files import parse_json
from ..values import Value, clean_text
from .literals import typed_value
from .options import LoadOptions
from .source import Source
from .statements import ALIAS, LABEL

_ITEM = "http://www.wikidata.org/entity/"
_PROPERTY = "http://www.wikidata.org/prop/direct/"
_INSTANCE_OF, _SUBCLASS_OF, _INVERSE = "P31", "P279", "P1696"
_DATATYPES = {"time": "date", "quantity": "number", "string": "string", "monolingualtext": "string"}
_YEAR, _DAY = 9, 11  # precisions of a time


def load_wikidata(source: Source) -> None:
    for number, line in source.lines():
        text = line.strip().removeprefix("[").removesuffix("]").removesuffix(",")
        if not text:
            source.tally.filter("bracket")
            continue
        try:
            entity = parse_json(text)
            # Take it all apart before storing any, so that a rejected entity leaves nothing.
            id_, kind = entity["id"].encode().decode(), entity.get("type", "item")
            names, claims = list(_names(entity, source.options)), list(_claims(entity, source.options))
            datatype = _DATATYPES.get(entity.get("datatype"))
        except ValueError as error:
            source.reject(number, str(error), text)
            continue
        except (AttributeError, KeyError, TypeError) as error:
            source.reject(number, f"not a Wikidata entity ({type(error).__name__}: {error})", text)
            continue
        if kind == "item":
            _state_item(source, _ITEM + id_, names, claims)
            source.tally.load()
        elif kind == "property" and source.options.keeps(_PROPERTY + id_):
            _state_property(source, _PROPERTY + id_, datatype, names, claims)
            source.tally.load()
        else:
            source.tally.filter("neither an item nor a wanted property")


def _state_item(
    source: Source, id_: str, names: list[tuple[str, int]], claims: list[tuple[str, Value]]
) -> None:
    for name, rank in names:
        source.out.name(id_, name, rank)
    for property_, value in claims:
        if property_ == _INSTANCE_OF:
            source.out.category(id_, value.text)
        elif property_ == _SUBCLASS_OF:
            source.out.axiom(id_, "parent_if_used", value.text)
        elif property_ != _INVERSE:
            source.out.fact(id_, _PROPERTY + property_, *value)


def _state_property(
    source: Source,
    id_: str,
    datatype: str | None,
    names: list[tuple[str, int]],
    claims: list[tuple[str, Value]],
) -> None:
    source.out.axiom(id_, "relation")
    if datatype:
        source.out.axiom(id_, "datatype", datatype)
    for name, rank in names:
        source.out.name(id_, name, rank)
    for property_, value in claims:
        if property_ == _INVERSE:
            source.out.axiom(id_, "inverse", value.text.replace(_ITEM, _PROPERTY))


def _names(entity: dict[str, Any], options: LoadOptions) -> Iterator[tuple[str, int]]:
    # An empty map is written as [] in some dumps.
    labels = [(label, LABEL) for label in (entity.get("labels") or {}).values()]
    aliases = [(alias, ALIAS) for group in (entity.get("aliases") or {}).values() for alias in group]
    for name, rank in labels + aliases:
        if options.in_language(name["language"]) and (text := clean_text(name["value"])):
            is_main = name["language"] == (options.language or "en")
            yield text, rank if is_main else rank + 1


def _claims(entity: dict[str, Any], options: LoadOptions) -> Iterator[tuple[str, Value]]:
    """Yield the claims of the best rank, as Wikidata's own "truthy" dump does."""
    for property_, claims in (entity.get("claims") or {}).items():
        if property_ in (_INSTANCE_OF, _SUBCLASS_OF, _INVERSE) or options.keeps(_PROPERTY + property_):
            preferred = [claim for claim in claims if claim.get("rank") == "preferred"]
            for claim in preferred or claims:
                if claim.get("rank") != "deprecated" and (value := _value(claim["mainsnak"], options)):
                    yield property_, value


def _value(snak: dict[str, Any], options: LoadOptions) -> Value | None:
    match snak.get("datavalue"):
        case {"type": "wikibase-entityid", "value": value}:
            letter = "P" if value.get("entity-type") == "property" else "Q"
            return Value(_ITEM + clean_text(value.get("id") or f"{letter}{value['numeric-id']}"), "entity")
        case {"type": "time", "value": value} if value.get("precision", _DAY) >= _YEAR:
            sign, day = value["time"][0].strip("+"), value["time"][1:].partition("T")[0]
            date = iso_date(sign + "-".join(day.split("-")[: value.get("precision", _DAY) - _YEAR + 1]))
            return Value(date, "date") if date else None
        case {"type": "quantity", "value": value}:
            return typed_value(value["amount"], "number")
        case {"type": "monolingualtext", "value": value} if options.in_language(value["language"]):
            return typed_value(value["text"], "string")
        # Identifiers, addresses and file names are strings too, but no text states them.
        case {"type": "string", "value": value} if (
            options.selective or snak.get("datatype", "string") == "string"
        ):
            return typed_value(value, "string")
    return None
