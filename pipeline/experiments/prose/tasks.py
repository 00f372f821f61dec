"""A reading task: a knowledge base, text with no labels to train on, and labelled text to test on."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

from ....kb.iris import OWL, RDF, RDFS, SKOS, XSD, literal_datatype
from ....kb.snapshot import Snapshot
from ....kb.store import Store
from ....kb.store.snapshots import load_snapshot
from ....parsers.interface import Document
from ...corpora.cleaning import Draft, clean
from ...knowledge.ingest import ingest
from ...review.evaluation.labels import LabelledText

RDF_TYPE = RDF + "type"


@dataclass
class Task:
    name: str
    ontology_files: list[Path] = field(default_factory=list)
    statements: set[Triple] = field(default_factory=set)
    training_texts: set[str] = field(default_factory=set)
    test: list[LabelledText] = field(default_factory=list)
    # Training texts, each with a relation whose facts in it are all stated. Only a simulated teacher looks.
    labelled_for: set[tuple[str, str]] = field(default_factory=set)

    def state(self, subject: str, predicate: str, object_: str | Literal) -> None:
        term = NamedNode(object_) if isinstance(object_, str) else object_
        self.statements.add(Triple(NamedNode(subject), NamedNode(predicate), term))

    def named(self, iri: str, name: str) -> str:
        self.state(iri, RDFS + "label", Literal(name))
        return iri

    def iri(self, kind: str, name: str) -> str:
        return f"http://example.org/{self.name}/{kind}/{quote(name, safe='')}"

    def declare_relation(self, name: str, label: str, domain: str | None, range_: str | None) -> None:
        """The domain and range are names of categories. The range may also be "date"."""
        relation = self.named(self.iri("relation", name), label)
        self.state(relation, RDF_TYPE, OWL + ("DatatypeProperty" if range_ == "date" else "ObjectProperty"))
        if domain:
            self.state(relation, RDFS + "domain", self._category(domain))
        if range_:
            self.state(relation, RDFS + "range", XSD + "date" if range_ == "date" else self._category(range_))

    def declare_entity(self, iri: str, names: Sequence[str], category: str) -> None:
        """The first name is its label."""
        self.state(self.named(iri, names[0]), RDF_TYPE, self._category(category))
        for alias in names[1:]:
            self.state(iri, SKOS + "altLabel", Literal(alias))

    def _category(self, name: str) -> str:
        self.state(iri := self.named(self.iri("category", name), name), RDF_TYPE, OWL + "Class")
        return iri

    @property
    def training_documents(self) -> list[Document]:
        return [_cleaned(Document(id_, text)) for id_, text in self.training_texts_by_id.items()]

    @property
    def training_texts_by_id(self) -> dict[str, str]:
        """No test text is among them."""
        texts = sorted(self.training_texts - {text.document.text for text in self.test})
        return {f"train-{number}": text for number, text in enumerate(texts)}

    @property
    def test_documents(self) -> list[Document]:
        return [_cleaned(text.document) for text in self.test]

    @contextmanager
    def store(self) -> Iterator[Store]:
        """Ingest the knowledge base into a temporary store, as a user would."""
        with TemporaryDirectory(prefix="kbread-") as folder:
            facts = Path(folder, "facts.nt")
            serialize(sorted(self.statements, key=str), facts, RdfFormat.N_TRIPLES)
            ingest([*self.ontology_files, facts], store=Path(folder, "store"))
            yield Store(Path(folder, "store"))

    @contextmanager
    def knowledge(self) -> Iterator[Snapshot]:
        with self.store() as store:
            yield load_snapshot(store)


def _cleaned(document: Document) -> Document:
    """As `read` would clean it."""
    return document._replace(text=clean(Draft(document.text)).text)


def date_literal(iso: str) -> Literal:
    return Literal(iso, datatype=NamedNode(str(literal_datatype(iso, "date"))))


def commonest_first(counts: Counter[str]) -> tuple[str, ...]:
    """Ties go by the alphabet, so that the order of the data does not matter."""
    return tuple(sorted(sorted(counts), key=counts.__getitem__, reverse=True))


def facts_of(task: Task) -> set[Triple]:
    """Leave out the names, the types and the ontology."""
    return {one for one in task.statements if not one.predicate.value.startswith((RDF, RDFS, SKOS))}


def with_few_facts(task: Task, count: int) -> Task:
    """Keep the ontology, so many facts of each relation, and the names and types of their entities."""
    facts, by_relation = facts_of(task), defaultdict(list)
    for fact in sorted(facts, key=str):
        by_relation[fact.predicate].append(fact)
    seeds = {
        fact for some in by_relation.values() for fact in random.Random(0).sample(some, min(count, len(some)))
    }
    named = {term for fact in seeds for term in (fact.subject, fact.object)}
    ontology = tuple(f"<{task.iri(kind, '')}" for kind in ("relation", "category"))
    kept = {
        one
        for one in task.statements - facts
        if one.subject in named or str(one.subject).startswith(ontology)
    }
    return replace(task, statements=kept | seeds)
