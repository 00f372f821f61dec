"""After any small ingest or its undoing, the imported knowledge is as the whole derivation would make it."""

import random
from collections import Counter
from contextlib import nullcontext

import pytest
from kbread.kb.loaders import derive, take_effect, undo_ingest
from kbread.kb.loaders.derive import derive_changes
from kbread.kb.loaders.derive.whole import DERIVED_TABLES, idle_rows

PREFIXES = """
@prefix : <http://x.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
ONTOLOGY = """
:Person a owl:Class . :Firm a owl:Class ; owl:disjointWith :Person . :Bank rdfs:subClassOf :Firm .
:leads rdfs:label "leads" ; rdfs:domain :Person ; rdfs:range :Firm . :ledBy owl:inverseOf :leads .
:married a owl:SymmetricProperty ; rdfs:domain :Person .
:born a owl:DatatypeProperty ; rdfs:range xsd:date .
:p :leads :q ; :married :r ; :likes :q ; :born "1900"^^xsd:gYear ; :size 3 ; a :Poet . :r owl:sameAs :s .
"""
IRIS = [":Ada", ":Bob", ":Cy", ":Acme", ":x1", ":x2", ":x3"]
WORDS = ["Ada", "ada", "Bob", "Cy", "Acme", "Eve", "Zed", "A da", "http://x.org/Ada", "http://x.org/x1"]
RARE = 0.02


class Files:
    """Writes tiny files about so few things that most of them meet."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, usual, rare=()):
        return self.random.choice(rare if rare and self.random.random() < RARE else usual)

    def triple(self):
        subject, other = self.pick(IRIS, [":r", ":Person"]), self.pick(IRIS)
        relation = self.pick([":leads", ":ledBy", ":married", ":likes"], [":sued", "owl:sameAs"])
        value = self.pick(['"1901"^^xsd:gYear', '"1901"^^xsd:date', '"1902-03-04"^^xsd:date'])
        kind = self.pick([":Person", ":Firm", ":Bank", ":Poet", ":Poet, :Person", "owl:Thing"], [":Town"])
        said = [f"{relation} {other}"] * 2 + [
            f":born {value}",
            f"a {kind}",
            f'rdfs:label "{self.pick(WORDS[:7])}"',
        ]
        return f"{subject} {self.pick(said)} ."

    def fact(self):
        relation = self.pick(["leads", "led by", "married", "likes", "born", "size"], ["sued", "Likes"])
        values = {"born": ["1901", "1902-03-04"], "size": ["3", "4.5"]}.get(relation, WORDS)
        return f"{self.pick(WORDS)},{relation},{self.pick(values, ['1999', 'Zed'])},{self.pick([0.5, 1])}"

    def any(self):
        """Return a file's content and its name, which may be that of an earlier one."""
        kinds = [
            ("ttl", PREFIXES, self.triple),
            ("csv", "subject,relation,object,confidence", self.fact),
            ("names.csv", "entity,name", lambda: f"{self.pick(WORDS)},{self.pick(WORDS[:7])}"),
            (
                "types.csv",
                "entity,type",
                lambda: f"{self.pick(WORDS)},{self.pick(['person', 'bank', 'Poet'], ['town'])}",
            ),
        ]
        [(suffix, header, row)] = self.random.choices(kinds, [4, 4, 1, 1])
        rows = [row() for _ in range(self.random.randint(1, 3))]
        return "\n".join([header, *rows, ""]), f"{self.random.randrange(3)}.{suffix}"


def derived(db):
    return {table: Counter(map(repr, db.execute(f"FROM {table}").fetchall())) for table in DERIVED_TABLES}


def wholly_derived(db, run):
    """Return the tables, and the idle rows of a run."""
    db.begin()
    derive(db)
    result = derived(db), idle_rows(db, run)
    db.rollback()
    return result


@pytest.fixture
def scopes():
    """Whether each derivation kept to a few entities."""
    return []


@pytest.fixture
def watcher(scopes):
    return lambda _, is_scoped: nullcontext(scopes.append(is_scoped))


@pytest.mark.parametrize("seed", range(1))
def test_any_small_changes_give_what_the_whole_derivation_gives(knowledge, watcher, scopes, seed):
    files, runs = Files(seed), []
    knowledge.load(PREFIXES + ONTOLOGY, "ontology.ttl")
    for _ in range(14):
        if runs and files.random.random() < 0.3:
            undo_ingest(knowledge.db, run := runs.pop(files.random.randrange(len(runs))), watcher)
            idle = {}
        else:
            knowledge.state(*files.any())
            runs.append(run := knowledge.runs)
            idle = derive_changes(knowledge.db, run, watcher)
        assert (derived(knowledge.db), idle) == wholly_derived(knowledge.db, run)
    assert sum(scopes) > len(scopes) / 3


@pytest.mark.parametrize(
    ("content", "name", "is_scoped"),
    [
        ("subject,relation,object\nAda,leads,q\n", "new.csv", True),
        (PREFIXES + ':Ada a :Person ; rdfs:label "Ada Quill" ; :leads :q .', "new.ttl", True),
        ("subject,relation,object\nAda,sued,q\n", "relation.csv", False),
        ("subject,relation,object\nAda,size,big\nBob,size,small\n", "datatype.csv", False),
        (PREFIXES + ":Ada a :Town .", "category.ttl", False),
        (PREFIXES + ":likes rdfs:range :Firm .", "axiom.ttl", False),
        (PREFIXES + ":s :leads :q .", "merged.ttl", False),
    ],
)
def test_only_a_change_that_leaves_the_ontology_alone_is_scoped(
    knowledge, watcher, scopes, content, name, is_scoped
):
    knowledge.load(PREFIXES + ONTOLOGY, "ontology.ttl")
    take_effect(knowledge.db, [knowledge.state(content, name)], knowledge.runs, watcher)
    assert scopes == [is_scoped]
    assert derived(knowledge.db) == wholly_derived(knowledge.db, knowledge.runs)[0]
