"""Reading into a store that was not drawn from the text, and that holds stray words as names."""

from itertools import product
from random import Random

import pytest
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers import prose
from kbread.parsers.interface import Denial, Document, Prior, TrainingSet
from kbread.parsers.mentions.knowledge import Knowledge
from kbread.parsers.prose.encoder.cascade import promising
from kbread.parsers.prose.wording_scorer import WordingScorer
from kbread.pipeline.training.training_set import build_training_set

SYLLABLES = ["vor", "kel", "zan", "mir", "tul", "bex", "dro", "qua", "nym", "ost", "lud", "pra"]
WORDS = ["".join(parts).title() for parts in product(SYLLABLES, repeat=3)]
Random(0).shuffle(WORDS)
PEOPLE = [
    f"{given} {surname}" for given, surname in zip(["Ada", "Otto", "Nora", "Owen"] * 200, WORDS, strict=False)
]
TOWNS = WORDS[800:900]
ONTOLOGY = Ontology(
    (
        Category("person", "person", excludes=frozenset([1])),
        Category("town", "town", excludes=frozenset([0])),
    ),
    (
        Relation("borders", "adjacency", 1, 1),
        Relation("born", "birthplace", 0, 1),
        Relation("buried", "grave", 0, 1, phrases=("{subject} is buried in the town {object}",)),
    ),
)


@pytest.fixture(scope="module")
def world():
    random = Random(0)
    birthplace = {person: random.choice(TOWNS) for person in PEOPLE}
    beliefs = [(person, "born", town) for person, town in birthplace.items()]
    beliefs += [(person, "buried", random.choice(TOWNS)) for person in PEOPLE[700:]]
    beliefs += [(TOWNS[n], "borders", TOWNS[n + 1]) for n in range(99)]
    beliefs += [(person, "born", "new") for person in PEOPLE[:3]]
    texts = []
    for person in PEOPLE[:160]:
        visited = birthplace[person] if random.random() < 0.25 else random.choice(TOWNS)
        start = random.randrange(97)
        texts += [
            f"{person} was born in {birthplace[person]}. The poet {person} spoke in {visited} of a new law.",
            f"Rain fell in {TOWNS[start]}, {TOWNS[start + 1]} and {TOWNS[start + 2]}.",
        ]
    kinds = {name: ["person"] for name in PEOPLE} | {name: ["town"] for name in [*TOWNS, "new"]}
    snapshot = Snapshot.build(ONTOLOGY, {name: [name] for name in kinds}, kinds, beliefs)
    return build_training_set([Document(str(n), text) for n, text in enumerate(texts)], snapshot, 0), snapshot


@pytest.fixture(scope="module")
def model(world):
    return prose.train(*world)


def read(model, world, text):
    facts = model.reader(world[1]).read([Document("", text)], Prior(), 0.5).facts
    return {
        (fact.subject.name, fact.relation, fact.object.entity or f"new {fact.object.name}") for fact in facts
    }


@pytest.mark.parametrize(
    ("text", "relation"),
    [
        ("Nora Brisk was born in {town}.", "born"),
        ("Born in {town}, Nora Brisk left early.", "born"),
        ("Nora Brisk is buried in {town}.", "buried"),
        ("Nora Brisk spoke in {town}.", None),
        ("Nora Brisk's father was born in {town}.", None),
        ("Nora Brisk was born in a new house near the {town} Institute.", None),
        (f"Rain fell in {TOWNS[50]}, {{town}} and {TOWNS[70]}.", None),
    ],
)
def test_only_what_is_stated_is_read(model, world, text, relation):
    expected = {("Nora Brisk", relation, TOWNS[5])} if relation else set()
    assert read(model, world, text.format(town=TOWNS[5])) == expected


def test_the_store_is_a_check_where_it_is_complete(model, world):
    reader, (_, snapshot) = model.reader(world[1]), world
    [[_, _, town]] = snapshot.beliefs_about(snapshot.entity_number(PEOPLE[300])).tolist()
    other = next(name for name in TOWNS if name != snapshot.entity_name(town))
    texts = [f"{PEOPLE[300]} was born in {name}." for name in (snapshot.entity_name(town), other)]
    agreeing, differing = (
        reader.read([Document("", text)], Prior(), 0.1).facts[0].confidence for text in texts
    )
    assert 1 - differing > 3 * (1 - agreeing)


def test_training_says_which_relations_the_text_does_not_state(model):
    assert isinstance(model.scorer, WordingScorer)
    assert model.quality["borders"].is_unstated and not model.quality["buried"].is_unstated
    assert model.quality["born"].precision > 0.8 and model.quality["born"].wordings[0] == "X was born in Y"


def test_rejections_count_against_a_wording(world, model):
    (documents, matches), snapshot = (world[0].documents, world[0].matches), world[1]
    rejected = [Document("", f"{person} is buried in {TOWNS[0]}.") for person in PEOPLE[200:215]]
    denials = [
        Denial(number, 2, (0, one.text.index(" is")), (one.text.index(TOWNS[0]), len(one.text) - 1))
        for number, one in enumerate(rejected, len(documents))
    ]
    taught = prose.train(TrainingSet([*documents, *rejected], matches, denials), snapshot)
    assert read(taught, world, f"Nora Brisk is buried in {TOWNS[5]}.") == set()


def test_a_bare_possessive_alone_makes_no_belief(world):
    snapshot = world[1]
    beliefs = [snapshot.beliefs_about(snapshot.entity_number(person))[0] for person in PEOPLE[160:260]]
    possessives = [
        Document(
            f"of {subject}", f"Rain fell on {snapshot.entity_name(subject)}'s {snapshot.entity_name(town)}."
        )
        for subject, _, town in beliefs
    ]
    taught = prose.train(build_training_set([*world[0].documents, *possessives], snapshot, 0), snapshot)
    text = f"Rain fell on Nora Brisk's {TOWNS[5]}."
    [fact] = taught.reader(snapshot).read([Document("", text)], Prior(), 0.2).facts
    assert fact.relation == "born" and fact.confidence < 0.6


def test_an_encoder_is_spared_the_sentences_that_only_name_two_things(model, world):
    knowledge = Knowledge(world[1])
    sentences = f"{PEOPLE[1]} was born in {TOWNS[5]}. {PEOPLE[2]} sang of {TOWNS[6]}."
    text = model.front.prepare([Document("", sentences)], knowledge, Prior())
    assert promising(model, text, knowledge, passages=False).tolist() == [True, False]


def test_a_saved_model_reads_the_same(model, world, tmp_path):
    model.save(tmp_path)
    readers = (one.reader(world[1]) for one in (model, prose.ProseModel.load(tmp_path)))
    before, after = (reader.read(world[0].documents[:20], Prior(), 0.1).facts for reader in readers)
    assert before and before == after
