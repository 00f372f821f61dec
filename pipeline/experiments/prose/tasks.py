"""A reading task: a knowledge base, text with no labels to train on, and labelled text to test on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, serialize

from ....kb.iris import RDF, RDFS, literal_datatype
from ....kb.snapshot import Snapshot
from ....kb.store import Store
from ....kb.store.snapshots import load_snapshot
from ....parsers.interface import Document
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

    def state(self, subject: str, predicate: str, object_: str | Literal) -> None:
        term = NamedNode(object_) if isinstance(object_, str) else object_
        self.statements.add(Triple(NamedNode(subject), NamedNode(predicate), term))

    def named(self, iri: str, name: str) -> str:
        self.state(iri, RDFS + "label", Literal(name))
        return iri

    @property
    def training_documents(self) -> list[Document]:
        """No test text is among them."""
        texts = sorted(self.training_texts - {text.document.text for text in self.test})
        return [Document(f"train-{number}", text) for number, text in enumerate(texts)]

    @contextmanager
    def knowledge(self) -> Iterator[Snapshot]:
        """Ingest the knowledge base into a temporary store, as a user would."""
        with TemporaryDirectory(prefix="kbread-") as folder:
            facts = Path(folder, "facts.nt")
            serialize(sorted(self.statements, key=str), facts, RdfFormat.N_TRIPLES)
            ingest([*self.ontology_files, facts], store=Path(folder, "store"))
            yield load_snapshot(Store(Path(folder, "store")))


def date_literal(iso: str) -> Literal:
    return Literal(iso, datatype=NamedNode(str(literal_datatype(iso, "date"))))
