"""Any sequence of operations leaves the store as the full derivation would make it."""

import random

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.lessons import inbox
from kbread.kb.store.lessons.applying import apply_lessons
from kbread.kb.store.promotion import (
    DERIVED_TABLES,
    mark_documents,
    mark_entities,
    mark_inferences,
    promote,
    promote_changes,
)
from kbread.pipeline.reading.policy import PolicyChange

NS = "http://example.org/"
PREFIXES = f"""
@prefix : <{NS}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
ONTOLOGY = """
:Person a owl:Class . :Firm a owl:Class ; owl:disjointWith :Person . :Bank rdfs:subClassOf :Firm .
:leads a owl:ObjectProperty, owl:InverseFunctionalProperty ; rdfs:domain :Person ; rdfs:range :Firm .
:ledBy owl:inverseOf :leads .
:banksAt a owl:ObjectProperty, owl:FunctionalProperty ; rdfs:range :Bank .
:married a owl:SymmetricProperty, owl:FunctionalProperty, owl:IrreflexiveProperty .
:sued a owl:ObjectProperty ; owl:propertyDisjointWith :married .
:born a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:range xsd:date .
:a a :Person . :b a :Firm . :c rdfs:label "c" . :d rdfs:label "d" .
"""
# What later files may state, each of which changes the fate of some candidates.
STATEMENTS = [
    *(":c a :Bank", ":d a :Person", ':e rdfs:label "e"', ":c owl:sameAs :d", ":e owl:sameAs :a"),
    *(":a :married :c", ":d :leads :b", ":c :banksAt :d", ":d :sued :a", ':a :born "1900-05-02"^^xsd:date'),
    *(
        ":owns a owl:ObjectProperty ; rdfs:range :Firm",
        ":sued rdfs:domain :Person",
        ":sued a owl:SymmetricProperty",
    ),
    *(
        ":Bank owl:disjointWith :Town . :married rdfs:range :Town",
        "<new:x> :sued :b",
        "<new:y> owl:sameAs :c",
    ),
]
RELATIONS = [NS + name for name in ("leads", "ledBy", "banksAt", "married", "sued", "born", "owns")]
NAMES = ["a", "b", "c", "d", "e", "x", "X", "y", "z", "w"]
IDS = [NS + name for name in "abcd"] + ["new:" + name for name in "xyzw"]


class History:
    """Does random things to a store that is so small that most of them meet."""

    def __init__(self, folder, seed):
        self.folder, self.store, self.random = folder, Store(folder / "store"), random.Random(seed)
        self.ingest_text("ontology", ONTOLOGY)

    def read(self):
        with self.store.run("read") as run, self.store.writing() as db:
            for document in self.random.sample("pqrstuvw", self.random.randint(1, 3)):
                db.execute(
                    "INSERT INTO document_readings VALUES ($1, $2, NULL, '', '', 'm', $3, $1, 1, key_of($1))",
                    [document, self.random.choice([1, 1, 1, 1, None]), run.id],
                )
                db.executemany(
                    """INSERT INTO readings VALUES
                       ($1, $2, 0, $3, $4, $5, 0, 1, $6, $7, 2, 3, $8, $9, $10, $11, NULL, key_of($1))""",
                    [[document, *self._reading(), run.id] for _ in range(self.random.randint(2, 9))],
                )
            if self.random.random() < 0.3:
                db.execute("INSERT INTO unstated_relations VALUES (?, ?)", [self._any(RELATIONS), run.id])
            mark_documents(db, "FROM document_readings WHERE run = ?", [run.id])
            promote_changes(db)

    def _reading(self):
        def argument():
            name = self._any(NAMES)
            return NS + name if name in "abcde" else None, name

        relation, date = self._any(RELATIONS), self._any(["1900", "1900-05", "1900-05-02", "1901"])
        object_ = (None, date, "date") if relation == NS + "born" else (*argument(), "entity")
        confidence = self._any([0.4, 0.55, 0.7, 0.7, 0.8, 0.9, 0.95])
        return (
            self._any(["one", "One", "two"]),
            relation,
            *argument(),
            *object_,
            confidence,
            self._any(["past", None]),
        )

    def judge(self):
        table = self._any(["candidates", "learned_beliefs", "current_verdicts", "inferred_candidates"])
        query = f"""SELECT subject, relation, object FROM {table}
                    EXCEPT SELECT subject, relation, object FROM candidates
                    WHERE reason = 'already believed'"""
        if facts := self._rows(query):
            pipeline.record_verdict(
                *self._any(facts), self._any([True, False, None]), store=self.store.folder
            )

    def rule(self):
        """Rulings go through the inbox. The readings' three sentences give two wordings in each direction."""
        lessons = [
            {
                "kind": "ruling",
                "relation": self._any(RELATIONS),
                "wording": self._any(["", "", "XnY", "YnX", "XwY", "YwX"]),
                "accepted": self._any([True, False, False, None]),
            }
            for _ in range(6)
        ]
        inbox.post(self.store.folder, lessons)

    def mark(self):
        subject, object_ = self.random.sample(IDS, 2)
        fact = {
            "subject": subject,
            "relation": self._any(RELATIONS[:5]),
            "object": object_,
            "datatype": "entity",
        }
        names = {"subject_name": subject[-1], "object_name": object_[-1]}
        inbox.post(self.store.folder, [fact | names | {"kind": "verdict", "accepted": True}])

    def ask_a_model(self):
        parts = "subject", "relation", "object", "datatype"
        facts = self._rows(f"SELECT {', '.join(parts)} FROM candidates")
        with self.store.run("judge") as run, self.store.writing() as db:
            given = {"kind": "verdict", "judge": "m", "run": run.id}
            lessons = [
                dict(zip(parts, fact, strict=True)) | given | {"accepted": self._any([True, False])}
                for fact in self.random.sample(facts, len(facts) // 2)
            ]
            apply_lessons(db, lessons)

    def forget(self):
        if documents := self._rows("SELECT DISTINCT id FROM document_readings"):
            pipeline.forget(*self._any(documents), store=self.store.folder)

    def undo(self):
        query = "SELECT id FROM runs WHERE id > 1 AND status = 'finished' AND kind NOT IN ('undo', 'forget')"
        if runs := self._rows(query):
            before = set(self._rows("SELECT subject, relation, object FROM beliefs"))
            undone = pipeline.undo(*self._any(runs), store=self.store.folder)
            after = set(self._rows("SELECT subject, relation, object FROM beliefs"))
            assert (undone.beliefs_removed, undone.beliefs_added) == (
                len(before - after),
                len(after - before),
            )

    def ingest(self):
        self.ingest_text(self._any("fg"), " .\n".join(self.random.sample(STATEMENTS, 3)) + " .")

    def ingest_text(self, name, turtle):
        (file := self.folder / f"{name}.ttl").write_text(PREFIXES + turtle)
        pipeline.ingest(file, store=self.store.folder)

    def resolve(self):
        with self.store.run("resolve") as run, self.store.writing() as db:
            for reason in (None, self._any([None, "listed as different"])):
                pair = self.random.sample([*IDS[2:], "new:x:http_example_org_firm"], 2)
                db.execute("INSERT INTO resolutions VALUES (?, ?, 0.9, ?, [], ?)", [*pair, reason, run.id])
            mark_entities(db, "SELECT entity FROM resolutions WHERE run = ?", [run.id])
            promote_changes(db)

    def infer(self):
        beliefs = self._rows("SELECT subject, relation, object FROM beliefs WHERE datatype = 'entity'")
        relation = NS + self._any(["leads", "married", "sued"])
        with self.store.run("infer") as run, self.store.writing() as db:
            db.execute("INSERT INTO inferred_relations VALUES (?, ?)", [relation, run.id])
            for belief in beliefs[:8]:
                db.execute(
                    "INSERT INTO inferences VALUES (?, ?, ?, ?, [('path', [(?, ?, ?)])], ?)",
                    [self._any(IDS), relation, self._any(IDS), self.random.random(), *belief, run.id],
                )
            mark_inferences(db)
            promote_changes(db)

    def change_policy(self):
        trusted = frozenset(self.random.sample(RELATIONS, self._any([0, 4])))
        with self.store.writing() as db:
            PolicyChange(self._any([None, 0.5, 0.6, 0.75]), trusted).apply(db)
            promote_changes(db)

    def _any(self, choices):
        return self.random.choice(choices)

    def _rows(self, query):
        with self.store.reading() as db:
            return db.execute(f"FROM ({query}) ORDER BY ALL").fetchall()


def derived(db):
    return {table: db.execute(f"FROM {table} ORDER BY ALL").fetchall() for table in DERIVED_TABLES}


def live(folder, seed, steps):
    """Yield the name of each operation, and the history after it."""
    history = History(folder, seed)
    operations = ["read", "judge", "undo"] * 2 + [
        "forget",
        "ingest",
        "ingest",
        "resolve",
        "infer",
        "change_policy",
        *("rule", "rule", "mark", "ask_a_model"),
    ]
    for name in ["read", "read", *history.random.sample(operations * (steps // len(operations)), steps)]:
        getattr(history, name)()
        yield name, history.store


def test_an_inference_about_a_merged_entity_is_taken_up(tmp_path, database_kept_open):
    history = History(tmp_path, 0)
    history.ingest_text("same", "<new:y> owl:sameAs :c . :c :leads :b .")
    with history.store.writing() as db:
        db.execute("INSERT INTO inferred_relations VALUES (?, 9)", [NS + "sued"])
        db.execute(
            "INSERT INTO inferences VALUES ('new:y', ?, ?, 1, [('path', [(?, ?, ?)])], 9)",
            [NS + name for name in ("sued", "b", "c", "leads", "b")],
        )
        mark_inferences(db)
        promote_changes(db)
        assert db.execute("SELECT subject, object FROM inferred_candidates").fetchall() == [
            (NS + "c", NS + "b")
        ]


@pytest.mark.parametrize("seed", range(2))
def test_each_operation_leaves_what_the_full_derivation_gives(tmp_path, database_kept_open, seed):
    for name, store in live(tmp_path, seed, 16):
        with store.writing() as db:
            incremental = derived(db)
            promote(db)
            assert incremental == derived(db), name
