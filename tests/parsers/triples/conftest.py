from types import SimpleNamespace

import pytest
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers import triples
from kbread.parsers.interface import Document
from kbread.pipeline.training.training_set import build_training_set

PEOPLE = ["ada", "bo", "cy", "di", "ed", "flo", "gus", "hal"]
TOWNS = ["lima", "oslo", "rome", "bern", "graz", "riga", "kiev", "nice"]


def triple(subject, verb, object_):
    text = f"{subject} {verb} {object_}"
    return Document(text, text, triple=(subject, verb, object_))


@pytest.fixture(scope="session")
def world():
    """Each person was born in one town and governs the next. "paris" names a person and a town."""
    ontology = Ontology(
        (
            Category("person", "person", excludes=frozenset([1])),
            Category("town", "town", excludes=frozenset([0])),
        ),
        (Relation("birthplace", "birthplace", 0, 1), Relation("mayor", "mayor", 1, 0)),
    )
    names = {name: [name] for name in PEOPLE + TOWNS} | {"hero": ["paris"], "capital": ["paris"]}
    categories = {id_: ["person" if id_ in [*PEOPLE, "hero"] else "town"] for id_ in names}
    beliefs, documents = [], []
    for n, person in enumerate(PEOPLE[:7]):
        beliefs += [(person, "birthplace", TOWNS[n]), (TOWNS[n - 1], "mayor", person)]
        documents += [triple(person, "was born in", TOWNS[n]), triple(person, "governs", TOWNS[n - 1])]
        documents += [triple(person, "visited", TOWNS[n - step]) for step in (2, 3, 4)]
    documents.append(triple("ada", "visited", "lima"))
    snapshot = Snapshot.build(ontology, names, categories, beliefs)
    training_set = build_training_set(documents, snapshot, 0)
    model = triples.train(training_set, snapshot)
    return SimpleNamespace(
        snapshot=snapshot, training_set=training_set, model=model, triple=triple, entities=list(names)
    )
