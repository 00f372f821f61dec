"""The rows of NELL's files that describe its categories and relations."""

import re

from .statements import Axiom, StatementWriter

_LINKS: dict[str, Axiom] = {
    "generalizations": "parent",
    "mutexpredicates": "excludes",
    "domain": "domain",
    "range": "range",
    "inverse": "inverse",
}
_FLAGS: dict[tuple[str, str], Axiom] = {
    ("memberofsets", "rtwcategory"): "category",
    ("memberofsets", "rtwrelation"): "relation",
    ("nrofvalues", "1"): "functional",
    ("antireflexive", "true"): "irreflexive",
    ("antisymmetric", "true"): "irreflexive",
}
_HUMAN_FORMAT = re.compile(r'\{\s*"(.*)",\s*"(.*)"\s*\}')


def state_ontology_row(out: StatementWriter, term: str, slot: str, value: str) -> bool:
    """Store a row about a category or relation, and say whether it was of use."""
    if slot == "humanformat":
        return state_human_format(out, term, value)
    if slot == "description":
        out.axiom(term, "description", value.strip('"'))
        return True
    if axiom := _LINKS.get(slot):
        out.axiom(term, axiom, "concept:" + value.removeprefix("concept:"))
    elif axiom := _FLAGS.get((slot, value.removeprefix("concept:").lower())):
        out.axiom(term, axiom)
    return axiom is not None


def state_human_format(out: StatementWriter, term: str, text: str) -> bool:
    """Store {"%%s is a city %s %%s", "located in"} as a phrase, or {"%%s is a %s", "city"} as a name."""
    if not (match := _HUMAN_FORMAT.fullmatch(text.strip())):
        return False
    template, words = match.groups()
    if template.count("%%s") == 2:
        phrase = (
            template.replace("%%s", "{subject}", 1).replace("%%s", "{object}").replace("%s", f" {words} ")
        )
        out.axiom(term, "phrase", " ".join(phrase.split()))
    else:
        out.name(term, words)
    return True
