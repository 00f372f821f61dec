"""Answer SPARQL from the store's view as RDF."""

from typing import Any

import pyarrow as pa
from rdflib import Graph
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.algebra import traverse

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.iris import OWL, RDF, RDFS, SKOS, XSD
from ...kb.store.rdf_view import RdfView

_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "skos": SKOS}


def run_sparql(text: str, store: StrPath) -> pa.Table:
    """Every cell is text. ASK gives a column `ask`, and a graph gives subject, predicate and object."""
    view = RdfView(str(store))
    try:
        prepared = prepareQuery(text, initNs=_PREFIXES)
        traverse(prepared.algebra, _refuse_other_sources)
        with view.connected():
            result: Any = Graph(view).query(prepared)
            rows = list(result)
    except KbreadError:
        raise
    except Exception as error:  # rdflib raises plain exceptions for mistakes in a query
        cure = "Only SELECT, ASK, CONSTRUCT and DESCRIBE over the one graph are answered."
        raise KbreadError(f"this SPARQL cannot be run: {error}", cure=cure) from None
    if result.type == "ASK":
        return pa.table({"ask": rows})
    names = list(map(str, result.vars)) if result.type == "SELECT" else ["subject", "predicate", "object"]
    return pa.table(
        {
            name: pa.array([None if row[n] is None else str(row[n]) for row in rows], pa.string())
            for n, name in enumerate(names)
        }
    )


def _refuse_other_sources(node: Any) -> None:
    """rdflib would fetch these from the network or from files."""
    if getattr(node, "name", None) in ("ServiceGraphPattern", "DatasetClause"):
        raise KbreadError("a query reads only the store", cure="Leave out SERVICE and FROM.")
