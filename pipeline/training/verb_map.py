"""Read a user's table of verbs and the relations that they state."""

from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.files import Tally, read_table
from ...kb.ontology import Ontology
from ...parsers.interface import MappedVerb
from ..knowledge.relation_names import require_relation

_REVERSE = {"": False, "no": False, "false": False, "0": False, "yes": True, "true": True, "1": True}


def read_verb_map(path: Path, ontology: Ontology, *, skip_unknown: bool = False) -> list[MappedVerb]:
    """The columns are verb, relation and, if the verb's subject is the relation's object, reverse."""
    table = read_table(path, Tally(strict=True), is_header=lambda keys: {"verb", "relation"} <= set(keys))
    columns = ("verb", "relation", "reverse") if table.has_header else ("1", "2", "3")
    entries = []
    for line, cells in table.rows:
        verb, name, reverse = (cells.get(column, "") for column in columns)
        if not verb or not name or reverse.lower() not in _REVERSE:
            cure = "Give a verb, a relation, and optionally yes or no for reverse."
            raise KbreadError("this is not an entry of a verb map", file=path, line=line, cure=cure)
        if not skip_unknown or ontology.find_relation(name):
            relation, inverse = require_relation(ontology, name, path, line)
            entries.append(MappedVerb(verb, relation.id, _REVERSE[reverse.lower()] != inverse))
    return entries
