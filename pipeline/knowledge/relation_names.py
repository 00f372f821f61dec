"""Find the relation that a user names."""

from difflib import get_close_matches
from pathlib import Path

from ...kb.errors import KbreadError
from ...kb.ontology import Ontology, Relation


def require_relation(
    ontology: Ontology, name: str, file: Path | None = None, line: int | None = None
) -> tuple[Relation, bool]:
    """Return the stored relation, and whether the name is its inverse's."""
    if found := ontology.find_relation(name):
        return found
    close = get_close_matches(name, [relation.label for relation in ontology.relations], 1)
    cure = f"Did you mean {close[0]!r}?" if close else "Name it by its id or label."
    raise KbreadError(f"the store has no relation {name!r}", file=file, line=line, cure=cure)
