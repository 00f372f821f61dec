"""Rulings, marked facts and models' verdicts: what they do to beliefs, and what training gets of them."""

import json

import pytest
from kbread import pipeline
from kbread.kb.snapshot_files import open_snapshot
from kbread.kb.store import Store
from kbread.kb.store.lessons import inbox
from kbread.kb.store.lessons.applying import apply_lessons
from kbread.kb.store.snapshots import snapshot_folder
from kbread.parsers.interface import TrainingSet
from kbread.pipeline import KbreadError
from kbread.pipeline.review.retraining import retrain, untaught
from kbread.pipeline.review.wordings import wording_groups
from kbread.pipeline.training.feedback import digest, judged_sentences, with_verdicts

pytestmark = pytest.mark.usefixtures("database_kept_open")

NS = "https://example.org/demo/"
BORN_IN, FOUNDED_BY = NS + "bornIn", NS + "foundedBy"
ISHIGURO = ("new:kazuo_ishiguro", BORN_IN, "new:nagasaki")
WAS_BORN = "X was born in Y"


def teach(store, *lessons):
    inbox.post(store, list(lessons))


def ruling(wording, accepted, relation=BORN_IN):
    return {"kind": "ruling", "relation": relation, "wording": wording, "accepted": accepted}


def verdict(fact, accepted):
    given = dict(zip(("subject", "relation", "object"), fact, strict=True))
    return given | {"kind": "verdict", "datatype": "entity", "accepted": accepted}


def marked(sentence, subject, relation, object_, accepted=True):
    """An argument is its words in the sentence, and its name."""
    ids = ["new:" + name.lower().replace(" ", "_") for _, name in (subject, object_)]
    lesson = verdict((ids[0], relation, ids[1]), accepted) | {"sentence": sentence, "document": "d"}
    for side, (words, name) in {"subject": subject, "object": object_}.items():
        start = sentence.index(words)
        lesson |= {f"{side}_name": name, f"{side}_start": start, f"{side}_end": start + len(words)}
    return lesson


def standing(store, fact):
    [found] = pipeline.why(*fact, store=store)
    return found.reason, found.confidence


def taught(store):
    """Return the sentences that training would take as examples, and those that it would take as denials."""
    snapshot = open_snapshot(snapshot_folder(Store(store), "accepted"))
    found = with_verdicts(TrainingSet([], []), snapshot, judged_sentences(Store(store)))
    return [{found.documents[one.document].text for one in part} for part in (found.matches, found.denials)]


@pytest.mark.parametrize(
    ("sentence", "subject", "object_", "wording"),
    [
        ("Ann (1901–1990)  Was born in Oslo.", "Ann", "Oslo", "X was born in Y"),
        ("Ann was born on 3 May 1901 in Oslo.", "Ann", "Oslo", "X was born on … in Y"),
        ("Chad, Côte Vide, Peru and Mali", "Mali", "Chad", "Y, … and X"),
        ("🙂 Kenyan President Ann", "Ann", "Kenyan", "Y president X"),
    ],
)
def test_a_wording_leaves_out_what_varies(tmp_path, sentence, subject, object_, wording):
    spans = [sentence.index(words) + end * len(words) for words in (subject, object_) for end in (0, 1)]
    with Store(tmp_path).writing() as db:
        assert db.execute("SELECT wording_of(?, ?, ?, ?, ?, false)", [sentence, *spans]).fetchall() == [
            (wording,)
        ]


def test_a_ruling_decides_its_wording_in_later_reads_too_until_it_is_withdrawn(grown, tmp_path):
    [group], _ = wording_groups(Store(grown), 1, relation=BORN_IN)
    assert (group.wording, len(group.examples)) == (WAS_BORN, 5)
    before = pipeline.status(store=grown)["learned_beliefs"]
    teach(grown, ruling(WAS_BORN, False))
    assert pipeline.status(store=grown)["learned_beliefs"] == before - group.beliefs
    (text := tmp_path / "later.txt").write_text(
        "Ada Quill was born in Oslo.\nTom Reed, who was born in Oslo, wrote."
    )
    pipeline.read(text, store=grown)
    assert standing(grown, ("Ada Quill", "born in")) == ("ruled out in review", 0)
    assert standing(grown, ("Tom Reed", "born in"))[0] is None
    teach(grown, ruling(WAS_BORN, None))
    assert pipeline.status(store=grown)["learned_beliefs"] == before + 2 and not judged_sentences(
        Store(grown)
    )


def test_the_more_particular_word_of_a_person_prevails_and_a_models_comes_last(grown):
    def by_model(accepted):
        with Store(grown).run("judge") as run, Store(grown).writing() as db:
            apply_lessons(db, [verdict(ISHIGURO, accepted) | {"judge": "m", "run": run.id}])
        return run.id

    unaided, sentence = standing(grown, ISHIGURO), "Kazuo Ishiguro was born in Nagasaki."
    first = by_model(True)
    assert standing(grown, ISHIGURO)[0] is None and 0.9 <= standing(grown, ISHIGURO)[1] < 1
    steps = [
        (ruling("", False), "ruled out in review"),
        (ruling(WAS_BORN, True), None),
        (verdict(ISHIGURO, False), "rejected in review"),
    ]
    for lesson, reason in steps:
        teach(grown, lesson)
        assert standing(grown, ISHIGURO)[0] == reason
        assert all(
            one.accepted == (not reason) for one in judged_sentences(Store(grown)) if one.sentence == sentence
        )
    second = by_model(False)
    teach(grown, verdict(ISHIGURO, None))
    assert standing(grown, ISHIGURO)[0] is None
    teach(grown, ruling("", None), ruling(WAS_BORN, None))
    assert standing(grown, ISHIGURO) == ("rejected by a model", 0)
    pipeline.undo(second, store=grown)
    assert standing(grown, ISHIGURO)[0] is None
    pipeline.undo(first, store=grown)
    assert standing(grown, ISHIGURO) == unaided


def test_rulings_marks_and_corrections_reach_training(grown):
    text = "His cradle stood in New Oslo."
    teach(
        grown,
        ruling("Y founded X", False, FOUNDED_BY),
        ruling(WAS_BORN, True),
        marked(text, ("His", "Ada Quill"), BORN_IN, ("Oslo", "Oslo"), accepted=False),
        marked(text, ("His", "Ada Quill"), BORN_IN, ("New Oslo", "New Oslo")),
    )
    examples, denials = taught(grown)
    assert {"Kazuo Ishiguro was born in Nagasaki.", "Ada Quill's cradle stood in New Oslo."} <= examples
    assert "Kiichiro Toyoda founded Toyota in 1937." in denials and text not in denials
    [belief] = pipeline.why("Ada Quill", store=grown)
    assert (belief.object_name, belief.confidence) == ("New Oslo", 1) and text in belief.explanation[0]
    [document] = {one.document for one in pipeline.why(*ISHIGURO, store=grown)[0].evidence}
    pipeline.forget(document, store=grown)
    assert not [one for one in judged_sentences(Store(grown)) if "Nagasaki" in one.sentence]


def test_training_again_learns_a_marked_wording_and_says_what_changed(trained, tmp_path):
    people = [
        "Ada Quill",
        "Tom Reed",
        "Una Marsh",
        "Ivo Brandt",
        "Lea Voss",
        "Max Orr",
        "Eva Lind",
        "Jon Pike",
    ]
    towns = ["Oslo", "Dublin", "Tokyo", "Bergen", "Malmo", "Turin", "Porto", "Ghent"]
    lines = [f"{person} hails from {town}." for person, town in zip(people, towns, strict=True)]
    (table := tmp_path / "text.csv").write_text(
        "Key,Words\n" + "".join(f"k{n},{line}\n" for n, line in enumerate(lines))
    )
    pipeline.read(table, store=trained, columns={"id": "Key", "text": "Words"}, prior="type")
    teach(trained, *(marked(lines[n], (people[n],) * 2, BORN_IN, (towns[n],) * 2) for n in range(3, 8)))
    teach(trained, ruling("X hails from Y", False, FOUNDED_BY))
    assert untaught(Store(trained)) == (5, 1)
    lessons, result = digest(judged_sentences(Store(trained))), retrain(trained)
    [change] = [one for one in result.changes if one.relation == BORN_IN]
    assert ("Ada Quill", "Oslo") in [example[1:] for example in change.gained_examples]
    assert untaught(Store(trained)) == (0, 0) and not result.unread
    # So that `kbread run` finds nothing to train for.
    first, second = (run.summary["inputs"] for run in pipeline.runs(store=trained) if run.kind == "train")
    assert second == first | {"verdicts": lessons} and lessons == digest(judged_sentences(Store(trained)))


def test_the_inbox_is_applied_once_by_whoever_opens_the_store_next(grown):
    store = Store(grown)
    with store.reading():
        teach(grown, verdict(ISHIGURO, False), ruling(WAS_BORN, True))
        assert not pipeline.query("FROM verdicts", store=grown)  # and does not wait for itself
    [file] = inbox.waiting(grown)
    content, first = file.read_text(), pipeline.query("FROM verdicts", store=grown)
    assert len(first) == 1 and not inbox.waiting(grown)
    file.write_text(content)  # as after a crash between the commit and the deletion
    assert (
        pipeline.query("FROM verdicts", store=grown) == first
        and len(pipeline.query("FROM rulings", store=grown)) == 1
    )
    file.write_text(json.dumps([{}]))
    with pytest.raises(KbreadError, match=f"{file.name}: these saved verdicts are damaged"):
        pipeline.status(store=grown)
