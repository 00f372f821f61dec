import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.lessons import inbox
from kbread.pipeline import KbreadError
from kbread.pipeline.review import sentences
from kbread.pipeline.review.audit import AuditRow, draw_audit, latest_audit
from kbread.pipeline.review.facts import fact_of
from kbread.pipeline.review.queue import QueueFilter, next_questions
from kbread.pipeline.review.referents import referents
from scipy.stats import binomtest

pytestmark = pytest.mark.usefixtures("database_kept_open")

NS = "https://example.org/demo/"


def queued(store, **wanted):
    questions, waiting = next_questions(Store(store), 1000, QueueFilter(**wanted))
    assert waiting == len(questions)
    return [question.facts[0] for question in questions]


def test_filters_and_pages(grown):
    everything = queued(grown)
    facts = {fact for question in next_questions(Store(grown), 1000)[0] for fact in question.facts}
    for wanted, fits in [
        ({"relation": NS + "bornIn"}, lambda one: one.relation == NS + "bornIn"),
        ({"status": "candidate"}, lambda one: one.status == "candidate"),
        ({"least": 0.5, "most": 0.9}, lambda one: 0.5 <= one.confidence <= 0.9),
    ]:
        questions, _ = next_questions(Store(grown), 1000, QueueFilter(**wanted))
        assert all(fits(question.facts[0]) for question in questions)
        assert set() < set(filter(fits, facts)) <= {fact for question in questions for fact in question.facts}
    assert queued(grown, run=3) == everything and not queued(grown, run=2)
    assert [one.facts[0] for one in next_questions(Store(grown), 3, start=2)[0]] == everything[2:5]
    pipeline.record_verdict(*fact_of(everything[0]), False, store=grown)
    assert set(everything) - set(queued(grown)) == {everything[0]}
    assert list(map(fact_of, queued(grown, status="rejected"))) == [fact_of(everything[0])]


def test_rival_relations_share_a_question_which_goes_last_once_one_is_judged(grown, add_rival):
    def about_lego():
        questions, _ = next_questions(Store(grown), 1000)
        facts = (question.facts for question in questions)
        return [found for found in facts if found[0].object_name == "Ole Kirk Christiansen"]

    add_rival(grown, "Lego")
    [(likely, rival)] = about_lego()
    assert (likely.relation_label, rival.relation_label) == ("founded by", "written by")
    assert likely.subject != rival.subject  # a company, and a book of its name
    pipeline.record_verdict(*fact_of(likely), True, store=grown)
    assert about_lego() == [(rival,)]
    places = queued(grown)
    assert places.index(rival) > max(n for n, one in enumerate(places) if one.confidence > 0.9)


def test_an_audit_counts_its_own_sample_which_the_queue_leaves_alone(grown):
    store, beliefs = Store(grown), pipeline.status(store=grown)["learned_beliefs"]
    draw_audit(store, 10)
    sample = latest_audit(store, 100).beliefs
    assert len(sample) == 10 and {one.status for one in sample} == {"learned"}
    assert not set(sample) & set(queued(grown))
    for belief, accepted in zip([*sample[:3], queued(grown)[0]], [True, True, False, False], strict=True):
        pipeline.record_verdict(*fact_of(belief), accepted, store=grown)
    audit = latest_audit(store, 100)
    assert (audit.population, audit.rows[0], audit.beliefs) == (beliefs, (None, 10, 3, 2), sample[3:])
    assert sum(row.judged for row in audit.rows[1:]) == 3
    draw_audit(store, 1000, NS + "bornIn")
    assert [row[::2] for row in latest_audit(store, 0).rows] == [(None, 0), ("born in", 0)]


@pytest.mark.parametrize(("right", "judged"), [(0, 1), (7, 10), (100, 100)])
def test_the_interval_is_wilsons(right, judged):
    expected = binomtest(right, judged).proportion_ci(method="wilson")
    assert AuditRow(None, judged, judged, right).interval == pytest.approx(expected, abs=1e-4)


def test_sentences_are_offered_for_a_relation_with_no_examples(trained, tmp_path):
    (file := tmp_path / "more.csv").write_text("subject,relation,object\nAda Quill,died in,Oslo\n")
    pipeline.ingest(file, store=trained)
    store = Store(trained)
    assert sentences.thin_relations(store) == ["died in"]
    offered = [one.text for one in sentences.offered_sentences(store, "died in", 50)]
    assert "Born in Edinburgh, Robert Louis Stevenson died in Samoa." in offered
    inbox.post(trained, [{"kind": "pass", "relation": "died in", "sentence": offered[0], "accepted": False}])
    assert [one.text for one in sentences.offered_sentences(store, "died in", 50)] == offered[1:]


def test_neighbours_come_from_the_file_as_it_was_read(trained, tmp_path):
    text = "One is far. It rained. Dr. Low came. Ada Quill was born in Oslo. Then it snowed."
    (file := tmp_path / "text.csv").write_text(f"Key,Words\nother,Nothing here.\nmine,{text}\n")
    pipeline.read(file, store=trained, columns={"id": "Key", "text": "Words"})
    [evidence] = pipeline.why("Ada Quill", store=trained)[0].evidence
    found = sentences.neighbours(Store(trained), evidence.document, evidence.sentence)
    assert found == (["It rained.", "Dr. Low came."], ["Then it snowed."])
    file.unlink()
    with pytest.raises(KbreadError, match="has gone or changed"):
        sentences.neighbours(Store(trained), evidence.document, evidence.sentence)


def test_marked_words_stand_for_a_stored_entity_a_new_one_or_a_value(trained):
    def ids(text, datatype="entity"):
        return [one.id for one in referents(Store(trained), text, datatype)]

    assert ids("ikea") == ["IKEA", "new:ikea"] and ids("Kamprad") == ["new:kamprad", "Ingvar Kamprad"]
    assert [ids(text, "date") for text in ("7 May 1946", "850", "soon")] == [["1946-05-07"], ["0850"], []]
    assert ids("1,946", "number") == ids("1946", "number") == ["1946"]
