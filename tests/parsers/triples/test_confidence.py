from dataclasses import replace

import pytest
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers import triples
from kbread.parsers.interface import Denial, Prior
from kbread.parsers.triples.definitions import Definitions
from kbread.parsers.triples.phrases import wording_of
from kbread.parsers.triples.specificity import NounUses, noun_of
from kbread.parsers.triples.support import Support
from kbread.parsers.triples.terms import Terms, term_value
from kbread.pipeline.training.training_set import build_training_set


def best(world, *parts, model=None):
    [fact] = (model or world.model).reader(world.snapshot).read([world.triple(*parts)], Prior(), 0).facts
    return fact


def test_an_unknown_name_becomes_a_new_entity(world):
    fact = best(world, "ingrid halvorsen", "was born in", "oslo")
    assert (fact.subject.name, fact.subject.entity) == ("ingrid halvorsen", None)
    assert (fact.relation, fact.object.entity) == ("birthplace", "oslo")
    assert fact.confidence > 0.6


@pytest.mark.parametrize("noun", ["the driver", "a halvorsen", "2 bath home", "his sister", "many people"])
def test_a_generic_noun_does_not(world, noun):
    assert best(world, noun, "was born in", "oslo").confidence < 0.3


def test_a_stored_name_in_the_wrong_role_gets_no_twin(world):
    reader = world.model.reader(world.snapshot)
    assert reader.read([world.triple("rome", "was born in", "oslo")], Prior(), 0.05).facts == []


def test_a_namesake_lowers_the_confidence(world):
    assert (
        best(world, "paris", "governs", "kiev").confidence < best(world, "hal", "governs", "kiev").confidence
    )


def test_a_store_that_should_have_known_lowers_the_confidence(world):
    """Rome has a mayor already, and Kiev has none."""
    assert (
        best(world, "hal", "governs", "rome").confidence
        < 0.5
        < best(world, "hal", "governs", "kiev").confidence
    )


def test_an_unseen_phrase_backs_off_to_its_words(world):
    fact = best(world, "hal", "is the mayor elect of", "kiev")
    assert fact.relation == "mayor"
    assert 0.4 < fact.confidence < best(world, "hal", "is the mayor of", "kiev").confidence


def test_a_long_title_backs_off_to_its_initials():
    assert wording_of("is the ceo of").loose in wording_of("is the chief executive officer of").words


@pytest.mark.parametrize("parts", [("paris", "governs", "kiev"), ("ada halvorsen", "was born in", "oslo")])
def test_parse_and_read_give_one_score(world, parts):
    parses = world.model.reader(world.snapshot).parse(" ".join(parts), Prior(), 3)
    stating = next(parse for parse in parses if parse.statement != "states nothing")
    fact = best(world, *parts)
    assert stating.statement.startswith(fact.relation)
    assert stating.probability == fact.confidence


def test_facts_do_not_depend_on_the_batch(world):
    documents = [
        *world.training_set.documents,
        *(world.triple("ingrid", verb, "oslo") for verb in ("governs", "saw")),
    ]
    reader = world.model.reader(world.snapshot)
    alone = [fact for document in documents for fact in reader.read([document], Prior(), 0).facts]
    assert reader.read(documents, Prior(), 0).facts == alone != []


def test_denials_lower_a_verbs_rate(world):
    denials = [
        Denial(match.document, match.relation, match.subject_span, match.object_span)
        for match in world.training_set.matches
        if "governs" in world.training_set.documents[match.document].text
    ]
    model = triples.train(replace(world.training_set, denials=denials[:3]), world.snapshot)
    assert best(world, "hal", "governs", "kiev", model=model).confidence < 0.4
    assert best(world, "hal", "was born in", "kiev", model=model).confidence > 0.6


def test_quality_names_each_relations_wordings(world):
    quality = world.model.quality
    assert quality["birthplace"].wordings == ("X was born in Y",)
    assert quality["mayor"].wordings == ("Y governs X",)
    assert quality["mayor"].precision > 0.5 and not quality["mayor"].is_unstated


def test_the_verbs_of_a_name_can_show_that_it_is_a_namesake(world):
    """The store's "jordan" is a town. In the corpus it does only what people do."""
    people, towns = (
        [f"{kind}{'abcdefghij'[n // 10]}{'klmnopqrst'[n % 10]}" for n in range(100)] for kind in "xy"
    )
    ontology = Ontology(
        (Category("person", "person"), Category("town", "town")), (Relation("home", "home", 0, 1),)
    )
    categories = {name: ["person"] for name in people} | {name: ["town"] for name in [*towns, "jordan"]}
    beliefs = [(person, "home", town) for person, town in zip(people, towns, strict=True)]
    snapshot = Snapshot.build(ontology, {name: [name] for name in categories}, categories, beliefs)
    verbs = ["lives in", "sang in", "slept in", "wrote about", "painted", "left"]
    documents = [
        world.triple(person, verb, towns[(n + step) % 100])
        for n, person in enumerate([*people, "jordan"])
        for step, verb in enumerate(verbs)
    ]
    reader = triples.train(build_training_set(documents, snapshot, 0), snapshot).reader(snapshot)
    [fact] = reader.read([world.triple("jordan", "lives in", towns[0])], Prior(), 0.5).facts
    assert (fact.subject.name, fact.subject.entity) == ("jordan", None)


def test_a_stored_word_that_the_corpus_counts_is_no_name():
    snapshot = Snapshot.build(Ontology(), {"hotel": ["hotel"], "apple": ["apple"]}, {}, [])
    uses = NounUses.count(["a hotel", "the hotel", "hotel", "apple", "apple"], snapshot)
    hotel, apple = (uses.specificity(noun_of(word), True, snapshot) for word in ("hotel", "apple"))
    assert hotel < apple / 3


def test_a_relations_own_phrase_outweighs_what_only_goes_with_it():
    relations = (
        Relation("at", "at", phrases=("the location of {subject} is {object}",)),
        Relation("in", "in", parents=(0, 2), phrases=("{subject} is located in {object}",)),
        Relation("part", "part", phrases=("{subject} is a piece of {object}",)),
        Relation("plays", "plays", phrases=("{subject} plays in {object}",)),
    )
    wording = wording_of("is located in").loose
    supports = {wording: {">in": Support(0.4, 20, 1, 0), ">plays": Support(0.9, 20, 1, 0)}}
    rates = Definitions(Ontology((), relations), [("is located in", ">in")], supports).rates(wording)
    assert rates[">in"] > rates[">at"] > 0.9 > 0.5 > rates[">plays"]
    assert ">part" not in rates


def test_a_date_need_not_start_or_end_with_a_digit(world):
    [term] = Terms(world.snapshot).referents("March 44 BC")
    assert term_value(term).datatype == "date"


def test_a_corpus_that_asserts_nothing_gives_a_model_that_reads_nothing(world):
    relation = Relation("r1", "")
    snapshot = Snapshot.build(
        Ontology((), (relation,)), {"ada": ["ada"], "lima": ["lima"]}, {}, [("ada", "r1", "lima")]
    )
    documents = [world.triple("ada", "never saw", "lima")]
    model = triples.train(build_training_set(documents, snapshot, 0), snapshot)
    assert model.reader(snapshot).read([world.triple("ada", "saw", "lima")], Prior(), 0).facts == []
