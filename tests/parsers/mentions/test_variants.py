from kbread.kb.ontology import Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers.interface import Document
from kbread.parsers.mentions.batch import Batch
from kbread.parsers.mentions.variants import learn_variants


def test_variants_are_learned_but_not_for_what_every_subject_has():
    adjectives = {"Germany": "German", "Netherlands": "Dutch", "Peru": "famous", "Chad": "famous"}
    people = {f"Ada {country}{letter}x": country for country in adjectives for letter in "abcdefgh"}
    beliefs = [(name, "from", country) for name, country in people.items()] + [
        (name, "has", "Website") for name in people
    ]
    ontology = Ontology((), (Relation("from", "from"), Relation("has", "has")))
    snapshot = Snapshot.build(
        ontology, {name: [name] for name in [*people, *adjectives, "Website"]}, {}, beliefs
    )
    texts = [
        f"{name} is a {adjectives[country]} poet and a Member of a club." for name, country in people.items()
    ]
    texts += [f"Peru has a Member called {n}." for n in range(3)]
    batch = Batch([Document("", text) for text in texts], None)
    assert learn_variants([batch], snapshot).names == {"german": "germany", "dutch": "netherlands"}
