import json

import pytest
from kbread import pipeline
from kbread.kb.store import Store
from kbread.kb.store.models import current_model
from kbread.pipeline import KbreadError

pytestmark = pytest.mark.usefixtures("database_kept_open")

NS = "https://example.org/demo/"
TRUE = ("new:casio", NS + "foundedIn", "1946")


def standing(store, subject, relation, object_):
    return [(one.status, one.confidence) for one in pipeline.why(subject, relation, object_, store=store)]


def weakest_candidate(store):
    query = "SELECT subject, relation, object FROM candidates WHERE reason = 'confidence too low'"
    rows = pipeline.query(f"{query} ORDER BY confidence, subject", store=store).to_pylist()
    return tuple(rows[0].values())


def test_a_verdict_overrides_confidence_until_it_is_withdrawn(grown):
    weak, before = weakest_candidate(grown), pipeline.beliefs(store=grown)
    pipeline.record_verdict(*TRUE, False, store=grown)
    pipeline.record_verdict(*weak, True, store=grown)
    assert standing(grown, *TRUE) == [("candidate", 0)]
    assert standing(grown, *weak)[0][1] == 1
    for fact in (TRUE, weak):
        pipeline.record_verdict(*fact, None, store=grown)
    assert pipeline.beliefs(store=grown) == before


def test_an_accepted_fact_outlasts_its_evidence(grown):
    pipeline.record_verdict(*TRUE, True, store=grown)
    pipeline.undo(3, store=grown)
    [row] = pipeline.beliefs(store=grown, learned=True).to_pylist()
    assert (row["subject_name"], row["object"], row["confidence"]) == ("Casio", "1946", 1)


def test_verdicts_travel_as_csv(grown, tmp_path):
    pipeline.record_verdict(*TRUE, False, store=grown)
    first = tmp_path / "first.csv"
    assert pipeline.export_verdicts(first, store=grown) == 1
    pipeline.record_verdict(*TRUE, None, store=grown)
    assert pipeline.import_verdicts(first, store=grown) == 1
    pipeline.export_verdicts(second := tmp_path / "second.csv", store=grown)
    assert first.read_text() == second.read_text()
    first.write_text(
        "Subject;Relation;Object;Verdict\nnew:casio;founded in;1946;yes\nnew:lego;founded in;1932;maybe\n"
    )
    with pytest.raises(KbreadError, match=r"first\.csv, line 3: the verdict 'maybe'"):
        pipeline.import_verdicts(first, store=grown)
    assert standing(grown, *TRUE) == [("candidate", 0)]


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [
        (["7 May 1946"], ["1946-05-07"]),
        (["07/05/1946", "23/04/1946"], ["1946-04-23", "1946-05-07"]),
        (["5/7/1946", "4/23/1946"], ["1946-04-23", "1946-05-07"]),
        (["07/05/1946"], "line 2: '07/05/1946' may have its day or its month first"),
        (["16929"], "line 2: 16929 looks like a spreadsheet's number"),
    ],
)
def test_dates_that_a_spreadsheet_respelled_are_read_or_refused(trained, tmp_path, cells, outcome):
    rows = "".join(f"Sony,founded in,{cell},no\n" for cell in cells)
    (file := tmp_path / "verdicts.csv").write_text("subject,relation,object,verdict\n" + rows)
    if isinstance(outcome, str):
        with pytest.raises(KbreadError, match=outcome):
            pipeline.import_verdicts(file, store=trained)
    else:
        pipeline.import_verdicts(file, store=trained)
        assert sorted(pipeline.query("FROM verdicts", store=trained)["object"].to_pylist()) == outcome


def test_verdicts_feed_the_next_training_and_outlast_it(grown, demo_files):
    def confidences(relation):
        query = f"SELECT avg(confidence) AS mean FROM evidence WHERE relation = '{NS}{relation}'"
        return pipeline.query(f"{query} AND subject LIKE 'new:%'", store=grown)["mean"][0].as_py()

    before, text = confidences("bornIn"), demo_files / "sentences.txt"
    for row in pipeline.beliefs(store=grown, learned=True).to_pylist():
        if row["relation"] == NS + "bornIn":
            pipeline.record_verdict(row["subject"], row["relation"], row["object"], False, store=grown)
    pipeline.record_verdict(*TRUE, True, store=grown)
    coverage = {row.relation: row.beliefs for row in pipeline.train(text, store=grown).coverage}
    pipeline.read(text, store=grown)
    assert coverage[NS + "foundedIn"] == 46  # one more than was imported
    assert json.loads((current_model(Store(grown)) / "shifts.json").read_text())[NS + "bornIn"] < -1
    assert confidences("bornIn") < before
    assert standing(grown, "Bram Stoker", "born in", "Dublin") == [("candidate", 0)]
