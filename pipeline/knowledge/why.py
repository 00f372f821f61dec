"""Show beliefs with the evidence behind them."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.iris import OWL
from ...kb.ontology import short_names
from ...kb.store import Store
from ...kb.store.promotion.merges import BOTH_IMPORTED
from ...kb.values import name_key, squeezed_key


@dataclass(frozen=True)
class Evidence:
    document: str
    sentence: str
    confidence: float
    run: int
    subject_start: int
    subject_end: int
    object_start: int
    object_end: int
    title: str | None = None  # these three are the document's
    file: str = ""
    page: int | None = None

    @property
    def place(self) -> str:
        """Say where the sentence is, with the id that `forget` takes."""
        parts = (
            self.title and f'"{self.title}"',
            self.page and f"page {self.page}",
            None if self.document.startswith(self.file) else self.file,
            f"document {self.document}",
        )
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Belief:
    subject: str
    relation: str
    object: str
    datatype: str
    subject_name: str
    relation_label: str
    object_name: str
    confidence: float
    time: str | None
    status: str  # imported, learned, candidate or inferred; for owl:sameAs, merged, proposed or blocked
    reason: str | None  # why a candidate is not believed
    source: str | None  # of an imported belief
    evidence: tuple[Evidence, ...]  # the strongest first
    explanation: tuple[str, ...] = ()  # an inference's paths, a merge's grounds, or who taught the fact


def why(
    subject: str, relation: str | None = None, object: str | None = None, *, store: StrPath = "kbread-store"
) -> list[Belief]:
    """Return the beliefs and candidates about an entity, learned ones first. Names will do for ids.

    With no relation, the entity may be either argument, and its merges come first.
    """
    with Store(store).reading() as db:
        subjects = _kept(db, entities_called(db, subject))
        if not subjects:
            cure = _suggestion(_longer_names(db, subject), "Give its whole name or its id.")
            raise KbreadError(f"no entity is called {subject!r}", file=store, cure=cure)
        objects = None if object is None else [object, *_kept(db, entities_called(db, object))]
        if relation == "owl:sameAs":
            return _merges(db, subjects, objects)
        forward, backward = _relations(db, relation) if relation else (None, None)
        condition = """
            (subject IN (SELECT unnest($subjects)) AND ($forward IS NULL OR list_contains($forward, relation))
                AND ($objects IS NULL OR list_contains($objects, object))
            OR datatype = 'entity' AND object IN (SELECT unnest($subjects))
                AND ($backward IS NULL OR list_contains($backward, relation))
                AND ($objects IS NULL OR list_contains($objects, subject)))"""
        return ([] if relation else _merges(db, subjects, objects)) + beliefs_where(
            db,
            condition,
            {"subjects": subjects, "forward": forward, "backward": backward, "objects": objects},
        )


def strongest(db: DuckDBPyConnection, table: str, count: int) -> list[Belief]:
    """Return beliefs from a table of learned ones, taking the relations in turn."""
    condition = f"""fact_key IN (
        SELECT fact_key FROM {table}
        ORDER BY row_number() OVER (PARTITION BY relation ORDER BY confidence DESC, subject, object),
                 confidence DESC, relation
        LIMIT $count)"""
    return beliefs_where(db, condition, {"count": count})


def beliefs_where(db: DuckDBPyConnection, condition: str, parameters: dict[str, Any]) -> list[Belief]:
    query = Path(__file__).with_name("why.sql").read_text(encoding="utf-8").format(condition=condition)
    rows = db.execute(query, parameters).fetchall()
    return [
        Belief(
            *row, evidence=tuple(Evidence(**item) for item in evidence or ()), explanation=tuple(explanation)
        )
        for *row, explanation, evidence in rows
    ]


def _merges(db: DuckDBPyConnection, subjects: list[str], objects: list[str] | None) -> list[Belief]:
    query = Path(__file__).with_name("merges.sql").read_text(encoding="utf-8")
    rows = db.execute(query, {"subjects": subjects, "objects": objects, "proposed": BOTH_IMPORTED}).fetchall()
    return [
        Belief(
            one,
            OWL + "sameAs",
            other,
            "entity",
            name,
            "same as",
            other_name,
            confidence,
            None,
            status,
            reason,
            source,
            (),
            tuple(grounds),
        )
        for one, other, name, other_name, confidence, status, reason, grounds, source in rows
    ]


def _kept(db: DuckDBPyConnection, entities: list[str]) -> list[str]:
    merged = dict(db.execute("FROM merged_entities WHERE list_contains(?, id)", [entities]).fetchall())
    return [merged.get(entity, entity) for entity in entities]


def entities_called(db: DuckDBPyConnection, name: str) -> list[str]:
    by_id = db.execute("SELECT id FROM entity_names WHERE id = ?", [name]).fetchall()
    by_name = """SELECT entity FROM names WHERE key = $1
                 UNION SELECT id FROM proposed_entities WHERE name_key(name) = $1"""
    return [id_ for (id_,) in by_id or db.execute(by_name, [name_key(name)]).fetchall()]


def _longer_names(db: DuckDBPyConnection, part: str) -> list[str]:
    query = """SELECT name FROM (SELECT e.name, key FROM names JOIN entity_names AS e ON id = entity
                                 UNION ALL SELECT name, name_key(name) FROM proposed_entities)
               WHERE contains(' ' || key || ' ', ?) GROUP BY name ORDER BY length(name), name LIMIT 3"""
    return [name for (name,) in db.execute(query, [f" {name_key(part)} "]).fetchall()]


def _suggestion(names: list[str], otherwise: str) -> str:
    return f"Did you mean {' or '.join(map(repr, names))}?" if names else otherwise


def _relations(db: DuckDBPyConnection, name: str) -> tuple[list[str], list[str]]:
    """Return the stored relations that a name means as it is, and with its arguments swapped."""
    forms = db.execute("""
        SELECT f.id, f.label, relation, flipped, is_symmetric
        FROM relation_forms AS f JOIN relations AS r ON r.id = relation
    """).fetchall()
    named = [form for form in forms if form[0] == name] or [
        form for form in forms if squeezed_key(name) in (squeezed_key(form[1]), *short_names(*form[:2]))
    ]
    if not named:
        close = get_close_matches(name, [form[1] for form in forms])
        raise KbreadError(
            f"no relation is called {name!r}", cure=_suggestion(close, "Give its label or its id.")
        )
    forward = [relation for _, _, relation, flipped, symmetric in named if symmetric or not flipped]
    return forward, [relation for _, _, relation, flipped, symmetric in named if symmetric or flipped]
