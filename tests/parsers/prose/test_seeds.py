import numpy as np
import pytest
from kbread.kb.ontology import Category, Ontology, Relation
from kbread.kb.snapshot import Snapshot
from kbread.parsers import prose
from kbread.parsers.interface import Denial, Document, Prior, TrainingSet
from kbread.parsers.prose.seeds.fitting import Seeds, seed_loss
from kbread.parsers.prose.seeds.rows import Rows
from kbread.pipeline.training.training_set import build_training_set
from scipy import sparse
from scipy.optimize import approx_fprime

PEOPLE = [
    f"{given} {family}"
    for given in ("Anna", "Peter", "Maria", "John")
    for family in ("Berg", "Holt", "Lund", "Voss", "Dahl")
]
FIRMS = [
    f"{word} {kind}"
    for word in ("Norvik", "Altor", "Brenna", "Kelda")
    for kind in ("Motors", "Systems", "Airlines", "Industries", "Bank")
]
KINDS = (Category("company", "company"), Category("person", "person"))


def trained(relations, texts, beliefs=(), denials=()):
    names = {name: [name] for subject, _, object_ in beliefs for name in (subject, object_)}
    snapshot = Snapshot.build(Ontology(KINDS, tuple(relations)), names, {}, beliefs)
    found = build_training_set([Document(str(n), text) for n, text in enumerate(texts)], snapshot, 0)
    reader = prose.train(TrainingSet(found.documents, found.matches, denials), snapshot).reader(snapshot)

    def confidence(text, subject, relation=relations[0].id):
        facts = reader.read([Document("new", text)], Prior(), 0).facts
        return max(
            (f.confidence for f in facts if (f.subject.name, f.relation) == (subject, relation)), default=0
        )

    return confidence


def sentences(wording, numbers):
    return [wording.format(person=PEOPLE[n], firm=FIRMS[n]) for n in numbers]


BACKGROUND = sentences("{person} visited {firm}.", range(10, 20))
FOUNDED_BY = Relation("founded by", "founded by", 0, 1)


def test_a_label_finds_kindred_words_and_types_keep_the_rest_out():
    confidence = trained([FOUNDED_BY], BACKGROUND)
    assert confidence("Zorba Motors was established by Eva Strand.", "Zorba Motors") > 0.6
    assert confidence("Eva Strand visited Zorba Motors.", "Zorba Motors") < 0.2
    assert confidence("Eva Strand founded Denmark.", "Denmark") < 0.3


def test_two_of_a_kind_are_told_apart_by_their_order():
    confidence = trained([Relation("subsidiary of", "subsidiary of", 0, 0)], BACKGROUND)
    text = "Zorba Motors owns Quill Systems."
    assert confidence(text, "Quill Systems") > 0.6 > 0.1 > confidence(text, "Zorba Motors")


def test_facts_turn_a_label_that_is_meant_the_other_way_round():
    owned = list(zip(FIRMS[:4], FIRMS[4:8], strict=True))
    texts = [f"{owner} is the owner of {other}." for owner, other in owned]
    beliefs = [(owner, "owner", other) for owner, other in owned]
    confidence = trained([Relation("owner", "owner", 0, 0)], texts + BACKGROUND, beliefs)
    text = "Zorba Motors bought Quill Systems."
    assert confidence(text, "Zorba Motors") > 0.6 > confidence(text, "Quill Systems")


def test_seeds_teach_a_wording_that_the_label_lacks():
    texts = sentences("{person} masterminded {firm}.", range(6)) + BACKGROUND
    beliefs = [(FIRMS[n], "founded by", PEOPLE[n]) for n in range(4)]
    confidence = trained([FOUNDED_BY], texts, beliefs)
    assert confidence("Eva Strand masterminded Zorba Motors.", "Zorba Motors") > 0.5
    assert confidence("Eva Strand visited Zorba Motors.", "Zorba Motors") < 0.3


def test_pairs_that_one_wording_finds_teach_another():
    text, other = (
        "Eva Strand masterminded Zorba Motors.",
        sentences("{person} masterminded {firm}.", range(10)),
    )
    alone = trained([FOUNDED_BY], other + BACKGROUND)
    echoed = trained([FOUNDED_BY], other + sentences("{person} founded {firm}.", range(10)) + BACKGROUND)
    assert echoed(text, "Zorba Motors") > 2 * alone(text, "Zorba Motors")


def test_rejections_unteach_a_wording_and_leave_the_others():
    texts = sentences("{person} launched {firm}.", range(8))
    spans = [((text.index(FIRMS[n]), len(text) - 1), (0, len(PEOPLE[n]))) for n, text in enumerate(texts)]
    denials = [Denial(n, 0, *both) for n, both in enumerate(spans)]
    confidence = trained([FOUNDED_BY], texts + BACKGROUND, denials=denials)
    launched, founded = (
        confidence(f"Eva Strand {verb} Zorba Motors.", "Zorba Motors") for verb in ("launched", "founded")
    )
    assert launched < 0.4 and founded > 2 * launched


def test_the_gradient_of_the_seeds_loss():
    random, empty = np.random.default_rng(0), np.zeros(0)
    rows = Rows(
        random.integers(2, size=12), *[empty] * 4, random.random(12), 1 + random.random(12), empty, empty
    )
    seeds = Seeds(np.array([0, 3, 4, 9]), np.array([0, 1, 1, 2]), np.array([1, 0.1, 1]))
    loss = seed_loss(sparse.csr_array(random.random((12, 5))), random.normal(size=12), rows, seeds, 2)
    weights = random.normal(size=5)
    assert loss(weights)[1] == pytest.approx(approx_fprime(weights, lambda at: loss(at)[0]), abs=1e-4)


def test_one_word_of_a_long_label_is_too_little():
    confidence = trained([Relation("r", "tax fraud trial led by", 0, 1)], BACKGROUND)
    whole = confidence("The tax fraud trial of Zorba Motors was led by Eva Strand.", "Zorba Motors")
    assert confidence("Zorba Motors was led by Eva Strand.", "Zorba Motors") < min(0.2, whole)


def test_either_word_of_a_label_with_or_is_enough():
    confidence = trained([Relation("r", "founded or led by", 0, 1)], BACKGROUND)
    assert confidence("Zorba Motors was led by Eva Strand.", "Zorba Motors") > 0.6


def test_words_that_suit_many_relations_establish_none():
    alike = [Relation(f"founded by {n}", "founded by", 0, 1) for n in range(5)]
    assert 0.1 < trained(alike, BACKGROUND)("Zorba Motors was founded by Eva Strand.", "Zorba Motors") < 0.4


def test_among_hundreds_of_relations_one_is_still_read():
    others = [
        Relation(f"r{n}", "zorp" + "".join(chr(97 + int(digit)) for digit in str(n)), 0, 1)
        for n in range(200)
    ]
    texts = sentences("{person} masterminded {firm}.", range(8)) + BACKGROUND
    confidence = trained(
        [FOUNDED_BY, *others], texts, [(FIRMS[n], "founded by", PEOPLE[n]) for n in range(8)]
    )
    assert confidence("Zorba Motors was founded by Eva Strand.", "Zorba Motors") > 0.6
    assert confidence("Eva Strand masterminded Zorba Motors.", "Zorba Motors") > 0.5
    assert confidence("Eva Strand visited Zorba Motors.", "Zorba Motors") < 0.3
    assert confidence("Zorba Motors was founded by Eva Strand.", "Zorba Motors", "r7") < 0.1


def test_a_place_beside_a_verb_is_not_its_subject():
    confidence = trained([Relation("won", "won")], BACKGROUND)
    text = "Zorba Motors won the Quill Trophy in Cardiff."
    assert confidence(text, "Cardiff") < 0.3 < confidence(text, "Zorba Motors")
