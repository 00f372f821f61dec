import pytest
from kbread.parsers.datalog.terms import canonical, read_term
from kbread.pipeline.experiments.questions.geobase import from_funql, load_geobase
from kbread.pipeline.experiments.questions.outcomes import QuestionOutcome, figures
from kbread.pipeline.experiments.questions.wasp import read_folds


@pytest.mark.parametrize(
    ("funql", "goal"),
    [
        ("count(city(loc_2(stateid('x'))))", "count(B,(city(B),loc(B,C),const(C,stateid(x))),A)"),
        ("largest_one(area_1(state(all)))", "largest(B,(state(A),area(A,B)))"),
        ("most(state(loc_1(river(all))))", "most(A,B,(state(A),loc(B,A),river(B)))"),
        ("exclude(city(all),capital(all))", "(city(A),\\+capital(A))"),
    ],
)
def test_variable_free_forms_mean_what_datalog_ones_do(funql, goal):
    assert canonical(from_funql(f"answer({funql})")) == canonical(read_term(f"answer(A,{goal})"))


def test_a_rejected_form_is_no_answer_even_if_it_is_right():
    outcomes = [
        QuestionOutcome("en", "", "", accepted=accepted, same_form=True) for accepted in (True, False)
    ]
    assert figures(outcomes) == pytest.approx({"precision": 1, "recall": 1 / 2, "f1": 2 / 3})


def test_geobase_answers(public_file):
    database = load_geobase(public_file("questions/geoquery/geobase.pl"))
    assert database.answer(from_funql("answer(count(state(next_to_2(stateid('texas')))))")) == {4}
    assert database.answer(from_funql("answer(largest(state(all)))")) == {read_term("stateid(alaska)")}


def test_the_folds_test_each_sentence_once_and_never_train_on_it(public_file):
    folds = read_folds(public_file("questions/geo-funql-wasp/split-880.tar.gz"))
    assert sorted(number for _, test in folds for number in test) == list(range(880))
    assert all(len(train) == 792 and not set(train) & set(test) for train, test in folds)
