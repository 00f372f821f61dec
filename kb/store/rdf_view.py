"""A store as a read-only rdflib `Store`, which answers each pattern from DuckDB."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import rdflib.store
from duckdb import DuckDBPyConnection
from rdflib import RDF, RDFS, SKOS, XSD, Literal, URIRef
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.term import Node

from ..errors import KbreadError
from ..iris import from_iri, literal_datatype, to_iri
from .database import Store

_BELIEFS = "SELECT subject, relation, object, datatype FROM beliefs"
_DESCRIPTIONS = {
    str(RDF.type): "SELECT entity, category, 'entity' FROM documented.types",
    str(RDFS.label): """SELECT id, name, 'string' FROM documented.entities
        UNION ALL SELECT id, label, 'string' FROM categories
        UNION ALL SELECT id, label, 'string' FROM relation_forms""",
    str(SKOS.altLabel): """SELECT entity, n.name, 'string' FROM documented.names AS n
        JOIN documented.entities AS e ON id = entity WHERE n.name <> e.name""",
    str(RDFS.subClassOf): "SELECT category, parent, 'entity' FROM category_parents",
    str(RDFS.domain): "SELECT id, domain, 'entity' FROM relations WHERE domain IS NOT NULL",
    str(RDFS.range): "SELECT id, range, 'entity' FROM relations WHERE range IS NOT NULL",
}
_DESCRIBED = {
    predicate: f"SELECT s AS subject, '{predicate}' AS relation, o AS object, datatype "
    f"FROM ({rows}) AS rows(s, o, datatype)"
    for predicate, rows in _DESCRIPTIONS.items()
}
_EVERYTHING = " UNION ALL ".join([_BELIEFS, *_DESCRIBED.values()])
# A pattern that names an inverse or symmetric relation also finds the facts that are stored the other way.
_OF_RELATION = """
    SELECT subject, $relation AS relation, object, datatype FROM beliefs WHERE relation = $relation
    UNION
    SELECT object, $relation, subject, datatype FROM beliefs WHERE datatype = 'entity' AND relation IN (
        SELECT relation FROM relation_forms AS form JOIN relations ON relations.id = relation
        WHERE form.id = $relation AND (flipped OR is_symmetric))
"""

Pattern = tuple[Node | None, Node | None, Node | None]


class RdfView(SimpleMemory):
    """Holds no triples itself. It is a `SimpleMemory` only for that class's table of prefixes."""

    def __init__(self, configuration: str | None = None, identifier: Any = None) -> None:
        self._store, self._db = Store("kbread-store"), None
        super().__init__(None, identifier)
        if configuration:
            self.open(configuration)

    def open(self, configuration: Any, create: bool = False) -> int:
        """`configuration` is the store's folder."""
        self._store = Store(configuration)
        self._store.require()
        return rdflib.store.VALID_STORE

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Answer all patterns in this block from one connection. It is quicker, but a writer must wait."""
        with self._connection() as db:
            outer, self._db = self._db, db
            try:
                yield
            finally:
                self._db = outer

    def triples(self, triple_pattern: Pattern, context: Any = None) -> Iterator[Any]:
        subject, predicate, object_ = triple_pattern
        if not all(term is None or isinstance(term, URIRef) for term in (subject, predicate)):
            return
        rows, conditions, parameters = _EVERYTHING, ["true"], {}
        if predicate is not None:
            rows = _DESCRIBED.get(str(predicate), _OF_RELATION)
            parameters = {"relation": from_iri(str(predicate))} if rows == _OF_RELATION else {}
        for column, term in (("subject", subject), ("object", object_)):
            if term is not None:
                conditions.append(f"{column} = ${column}")
                parameters[column] = from_iri(str(term)) if isinstance(term, URIRef) else str(term)
        with self._connection() as db:
            found = db.sql(
                f"FROM ({rows}) WHERE {' AND '.join(conditions)}", params=parameters
            ).to_arrow_table()
        for batch in found.to_batches(1000):
            for own, relation, text, datatype in zip(*batch.to_pydict().values(), strict=True):
                term = _term(text, datatype)
                if object_ is None or _meets(object_, term):
                    yield (
                        (
                            subject or _term(own),
                            predicate or _term(relation),
                            term if object_ is None else object_,
                        ),
                        iter(()),
                    )

    def __len__(self, context: Any = None) -> int:
        with self._connection() as db:
            return db.execute(f"SELECT count(*) FROM ({_EVERYTHING})").fetchall()[0][0]

    def add(self, *_: Any, **__: Any) -> None:
        raise KbreadError("this view of the store is read-only", cure="Add knowledge with `kbread ingest`.")

    remove = add

    def _connection(self) -> Any:
        db: DuckDBPyConnection | None = self._db
        return nullcontext(db) if db else self._store.reading()


def _term(text: str, datatype: str = "entity") -> Node:
    if datatype == "entity":
        return URIRef(to_iri(text))
    return Literal(text, datatype=literal_datatype(text, datatype), normalize=False)


def _meets(asked: Node, found: Node) -> bool:
    """Their texts are equal already. The store keeps no language tags, so any will do."""
    if isinstance(asked, Literal) and isinstance(found, Literal):
        return (asked.datatype or XSD.string) == (found.datatype or XSD.string)
    return isinstance(asked, URIRef) and isinstance(found, URIRef)
