"""The ontology's terms and axioms, which are few enough to reason about in Python."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import get_args

import pyarrow as pa
from duckdb import DuckDBPyConnection

from ..batches import insert
from ..statements import Axiom, RelationAxiom
from .relation_labels import label_in

# Everything belongs to these, so they constrain nothing.
_TOP_CATEGORIES = frozenset(
    {
        "http://www.w3.org/2002/07/owl#Thing",
        "http://www.w3.org/2002/07/owl#NamedIndividual",
        "http://www.w3.org/2000/01/rdf-schema#Resource",
        "http://schema.org/Thing",
        "https://schema.org/Thing",
        "http://rdf.freebase.com/ns/common.topic",
        "http://rdf.freebase.com/ns/type.object",
        "concept:everypromotedthing",
    }
)


def read_usage(db: DuckDBPyConnection, table: str) -> dict[str, Counter[str]]:
    """Count the facts of each relation that has some, by their kind of object."""
    usage: dict[str, Counter[str]] = defaultdict(Counter)
    for relation, kind, count in db.execute(f"FROM {table}").fetchall():
        usage[relation][kind] = count
    return dict(usage)


class Vocabulary:
    def __init__(self, db: DuckDBPyConnection) -> None:
        self._db = db
        self._axioms: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for term, axiom, value in db.execute(
            "FROM live_axioms WHERE axiom NOT IN ('excludes', 'same')"
        ).fetchall():
            self._axioms[axiom][term].add(value)
        self.usage = read_usage(db, "relation_usage")
        self.relations = self._find_relations()
        self.categories = self._find_categories()
        terms = self.relations | self.categories | self.terms("metadata")
        for table, rows in (("vocabulary_terms", terms), ("top_categories", _TOP_CATEGORIES)):
            db.execute(f"CREATE OR REPLACE TEMP TABLE {table} (term VARCHAR)")
            insert(db, table, [(term,) for term in rows])

    def terms(self, axiom: Axiom) -> set[str]:
        return set(self._axioms[axiom])

    def says(self, term: str, axiom: Axiom) -> bool:
        return term in self._axioms[axiom]

    def values(self, term: str, axiom: Axiom) -> set[str]:
        return self._axioms[axiom].get(term, set())

    def pairs(self, axiom: Axiom) -> list[tuple[str, str]]:
        return sorted((term, value) for term, values in self._axioms[axiom].items() for value in values)

    def ancestors(self, category: str) -> set[str]:
        """Return a category and all above it. Real hierarchies hold cycles."""
        found, frontier = {category}, [category]
        while frontier:
            unseen = self.values(frontier.pop(), "parent") - found - self.relations
            found |= unseen
            frontier += unseen
        return found

    def common_category(self, categories: Iterable[str]) -> str | None:
        """Return the narrowest category that covers them all: several domains usually mean "any of"."""
        given = set(categories)
        closures = [self.ancestors(category) for category in given]
        shared = (set.intersection(*closures) & self.categories) - _TOP_CATEGORIES if closures else ()
        return min(shared, key=lambda one: (-len(self.ancestors(one)), one not in given, one), default=None)

    def labels(self, terms: set[str]) -> dict[str, str]:
        self._db.register("wanted", pa.table({"term": pa.array(list(terms), pa.string())}))
        stated = self._db.execute(
            "SELECT term, first(name ORDER BY rank, name) FROM live_names"
            " SEMI JOIN wanted USING (term) GROUP BY term"
        ).fetchall()
        self._db.unregister("wanted")
        return {term: label_in(term) for term in terms} | dict(stated)

    def _find_relations(self) -> set[str]:
        found = set(self.usage).union(*map(self.terms, get_args(RelationAxiom)))
        found.update(value for _, value in self.pairs("inverse"))
        mapped = self.pairs("fills") + self.pairs("fills_inverse")
        found.update(target for source, target in mapped if source in found)
        return found

    def _find_categories(self) -> set[str]:
        excluding = self._db.execute(
            "SELECT DISTINCT unnest([term, value]) FROM live_axioms WHERE axiom = 'excludes'"
        ).fetchall()
        found = self.terms("category") | {term for (term,) in excluding}
        found.update(term for pair in self.pairs("parent") if pair[0] not in self.relations for term in pair)
        found.update(value for _, value in self.pairs("domain") + self.pairs("range"))
        return found - self.relations
