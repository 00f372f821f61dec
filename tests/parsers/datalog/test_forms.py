import itertools

import pytest
from kbread.parsers.datalog.database import Database
from kbread.parsers.datalog.formalism import formalism
from kbread.parsers.datalog.forms import PROPERTY, RELATION, Conjunct, from_query, to_query
from kbread.parsers.datalog.names import ConstantNames
from kbread.parsers.datalog.sets import EVERYTHING, GAP, ONE, Open, intersect
from kbread.parsers.datalog.terms import canonical, read_term, write
from kbread.parsers.datalog.types import TypeChecker


def same(one, other):
    return canonical(read_term(one)) == canonical(read_term(other))


def test_equivalence_ignores_variable_names_and_conjunct_order_and_nothing_else():
    query = "answer(A,(p(A),r(A,B),r(A,C),q(B)))"
    assert same(query, "answer(X,(q(Z),r(X,Y),r(X,Z),p(X)))")
    assert not same(query, "answer(A,(p(A),r(B,A),r(A,C),q(B)))")
    assert not same(query, "answer(A,(p(A),r(A,B),r(A,C),q(A)))")
    assert not same("answer(A,(p(A),top(A,q(A))))", "answer(A,top(A,(p(A),q(A))))")


@pytest.mark.parametrize(
    "query",
    [
        "answer(A,(town(A),in(A,B),const(B,land('New O\\'Hara'))))",
        "answer(A,count(B,(town(B),\\+ (in(B,C),isle(C))),A))",
        "answer(A,largest(B,(town(A),area(A,B))))",
        "answer(A,most(A,B,(land(A),in(B,A),town(B))))",
        "answer(A,(job(A),pays(A,5,year),(near(A);far(A))))",
    ],
)
def test_a_query_survives_being_a_tree_and_being_text(query):
    assert same(write(to_query(from_query(read_term(query)))), query)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("town(A)", "not of the form"),
        ("answer(A,(p(A),q(B)))", "not in a tree"),
        ("answer(A,p(A)", "expected"),
    ],
)
def test_a_query_that_cannot_be_used_says_why(query, cause):
    with pytest.raises(ValueError, match=cause):
        from_query(read_term(query))


def holds(forms, form):
    if not forms or forms[0] is GAP:
        return any(holds(forms[1:], form[n:]) for n in range(len(form) + 1)) if forms else not form
    if not form:
        return False
    fits = all(wanted in (None, given) for wanted, given in zip(forms[0][:3], form[0][:3], strict=True))
    return (
        fits and (forms[0].body is None or holds(forms[0].body, form[0].body)) and holds(forms[1:], form[1:])
    )


P, Q = Conjunct(PROPERTY, "p", "H"), Conjunct(PROPERTY, "q", "H")
R = Conjunct(RELATION, "r", "H,C")
CONJUNCTS = [P, Q, R._replace(body=(P,)), R._replace(body=(P, Q))]
FORMS = [form for length in (1, 2, 3) for form in itertools.product(CONJUNCTS, repeat=length)]
SETS = [EVERYTHING, (P,), (R,), (P, Q), (P, GAP), (GAP, Q), (P, ONE, GAP), (GAP, P, Q), (Open(RELATION),)]


def test_an_intersection_holds_each_common_form_once():
    for one, other, form in itertools.product(SETS, SETS, FORMS):
        assert sum(holds(part, form) for part in intersect(one, other)) == (
            holds(one, form) and holds(other, form)
        )


def test_each_inverse_holds_just_the_forms_that_its_function_sends_into_a_set():
    """The parser inverts whole forms, which are sets of one."""
    functions = formalism([P, Q, R], ConstantNames()).functions
    for (name, function), target in itertools.product(
        functions.items(), [(P,), (R,), (P, Q), (CONJUNCTS[2],)]
    ):
        sources = list(function.inverse(target))
        for form in FORMS:
            assert sum(holds(source, form) for source in sources) == (function.apply(form) == target), name


@pytest.mark.parametrize(
    ("goal", "correct"),
    [
        ("(town(A),in(A,B),const(B,peru))", True),
        ("(town(A),in(A,B),const(B,lima))", False),
        ("(town(A),land(A))", False),
        ("(town(A),area(A,B),const(B,5))", True),
        ("(town(A),undeclared(A))", True),
    ],
)
def test_type_checking(goal, correct):
    declared = "town <: place|land <: place|town : town -> t|land : land -> t|peru : land|lima : town"
    types = TypeChecker([*declared.split("|"), "in : town -> land -> t", "area : place -> i -> t"])
    assert bool(types.of(from_query(read_term(f"answer(A,{goal})")))) == correct


@pytest.mark.parametrize(
    ("goal", "answer"),
    [
        ("(in(A,B),const(B,x))", {"a", "b"}),
        ("(town(A),\\+ in(A,x))", {"c"}),
        ("(in(A,y);size(A,1))", {"a", "c"}),
        ("count(B,town(B),A)", {3}),
        ("sum(B,(size(C,B),town(C)),A)", {5}),
        ("largest(A,town(A))", {"b", "c"}),
        ("most(A,B,in(B,A))", {"x"}),
        ("unknown(A)", set()),
    ],
)
def test_execution(goal, answer):
    facts = {
        "town": [("a",), ("b",), ("c",)],
        "in": [("a", "x"), ("b", "x"), ("c", "y")],
        "size": [("a", 1.0), ("b", 2.0), ("c", 2.0)],
    }
    assert Database(facts, {"largest": ("size", 1)}).answer(read_term(f"answer(A,{goal})")) == answer
