import json
import shutil
from contextlib import suppress
from random import Random

import pytest
from kbread import pipeline

PEOPLE = """subject,relation,object
Ada Quill,date of birth,1901-05-06
Ada Quill,birthPlace,Lyon
Ada Quill,birthPlace,France
Ada Quill,birthPlace,Perrache
Ada Quill,child of,Mary Quill
Ada Quill,child of,John Quill
Ada Quill,spouse,Peter Marsh
Ada Quill,nationality,France
Ada Quill,employer,Zenith Boats
Zenith Boats,number of employees,250
Zenith Boats,subsidiary of,Orbit Holdings
"""


@pytest.fixture(scope="module")
def store(demo_model_store, tmp_path_factory):
    """The demo's knowledge and its usual model, which has read three new sentences."""
    folder = tmp_path_factory.mktemp("ask")
    shutil.copytree(demo_model_store, folder / "store")
    (folder / "new.txt").write_text(
        "Zorbex was founded by Ada O'Quill.\nZorbex is headquartered in Munich.\n"
        "Quorvex will be headquartered in Tokyo.\n"
    )
    pipeline.read(folder / "new.txt", store=folder / "store")
    return folder / "store"


@pytest.fixture(scope="module")
def bare_store(tmp_path_factory):
    """One table of facts, with no ontology and no model."""
    folder = tmp_path_factory.mktemp("bare")
    (folder / "facts.csv").write_text(PEOPLE)
    pipeline.ingest([folder / "facts.csv"], store=folder / "store")
    return folder / "store"


@pytest.fixture(scope="module")
def ccg_store(demo_files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ccg") / "store"
    pipeline.ingest([demo_files / "ontology.ttl", demo_files / "facts.csv"], store=folder)
    pipeline.train(demo_files / "sentences.txt", store=folder, parser="ccg")
    return folder


@pytest.mark.parametrize(
    ("question", "names"),
    [
        ("company founded by Adolf Dassler", {"Adidas"}),
        ("Who founded IKEA?", {"Ingvar Kamprad"}),
        ("who founded ikea", {"Ingvar Kamprad"}),
        ("Who is the founder of IKEA?", {"Ingvar Kamprad"}),
        ("IKEA's founder", {"Ingvar Kamprad"}),
        ("Who was IKEA founded by?", {"Ingvar Kamprad"}),
        ("When was IKEA founded?", {"1943"}),
        ("Where is Adidas headquartered?", {"Herzogenaurach"}),
        ("In which city is Adidas based?", {"Herzogenaurach"}),
        ("Which companies are based in Herzogenaurach?", {"Adidas", "Puma"}),
        ("company headquartered in Herzogenaurach founded by Rudolf Dassler", {"Puma"}),
        ("company founded in 1949 and headquartered in Herzogenaurach", {"Adidas"}),
        ("founders of companies headquartered in Herzogenaurach", {"Adolf Dassler", "Rudolf Dassler"}),
        ("companies that Adolf Dassler founded", {"Adidas"}),
        ("company founded by Adolf Dassler or Rudolf Dassler", {"Adidas", "Puma"}),
        ("company founded by Adolf Dassler and Rudolf Dassler", set()),
        ("Which books did Jane Austen write?", {"Emma", "Pride and Prejudice"}),
        ("What year did Google start?", {"1998"}),
        ("When did Bezos found Amazon?", {"1994"}),
        ("Where was Ferrari born?", {"Modena"}),
        ("Who founded Ford?", {"Henry Ford"}),
        ("companies with headquarters in Amsterdam", {"Heineken", "Philips"}),
        ("What is Jack Ma the founder of?", {"Alibaba"}),
        ("Which Kyoto-based firms were founded before 1900?", {"Nintendo"}),
    ],
)
def test_questions_are_answered(store, question, names):
    assert {answer.name for answer in pipeline.ask(question, store=store).answers} == names


@pytest.mark.parametrize(
    ("question", "names"),
    [
        ("When was Ada Quill born?", {"1901-05-06"}),
        ("What year was Ada Quill born?", {"1901"}),
        ("Where was Ada Quill born?", {"France", "Lyon", "Perrache"}),
        ("In which country was Ada Quill born?", {"France"}),
        ("Who is Ada Quill's mother?", {"Mary Quill"}),
        ("Who are the children of John Quill?", {"Ada Quill"}),
        ("Who is Marsh married to?", {"Ada Quill"}),
        ("Who is French?", {"Ada Quill"}),
        ("Who owns Zenith Boats?", {"Orbit Holdings"}),
        ("What does Zenith Boats own?", set()),
        ("Who works for Zenith Boats?", {"Ada Quill"}),
        ("How many employees does Zenith Boats have?", {"250"}),
        ("Which city was Ada Quill born in?", None),
        ("Who is Quill married to?", None),
        ("Where is Ada Quill's birthplace?", {"France", "Lyon", "Perrache"}),
        ("Where is Ada Quill's employer?", None),
    ],
)
def test_labels_are_enough(bare_store, question, names):
    if names is None:
        with pytest.raises(pipeline.KbreadError):
            pipeline.ask(question, store=bare_store)
    else:
        assert {answer.name for answer in pipeline.ask(question, store=bare_store).answers} == names


@pytest.mark.parametrize(
    ("question", "reply"),
    [
        ("How many founders does Apple have?", "2 in the store"),
        ("Did Gates and Allen found Microsoft?", "Yes"),
        ("Is Nokia headquartered in Stockholm?", "No, as far as the store knows"),
        ("Is Emma a company?", "No, as far as the store knows"),
    ],
)
def test_counts_and_yes_or_no(store, kbread, question, reply):
    assert kbread("ask", question, "--store", store).out.splitlines()[2] == reply


def test_learned_beliefs_answer_with_their_evidence(store, kbread):
    result = kbread("ask", "company in Munich founded by Ada O'Quill", "--store", store)
    assert "? | headquartered in | Munich; ? | founded by | Ada O'Quill" in result.out
    assert "Zorbex was founded by Ada O'Quill." in result.out


def test_what_is_yet_to_happen_is_said_so_and_answers_no_question(store):
    (said,) = pipeline.say("Quorvex", store=store)
    assert said.sentences == ["Quorvex will be headquartered in Tokyo"]
    assert not pipeline.ask("Where is Quorvex headquartered?", store=store).answers


def test_the_limit_keeps_the_total(store, kbread):
    result = json.loads(kbread("ask", "list all cities", "--limit", 2, "--json", "--store", store).out)
    assert len(result["answers"]) == 2 < result["total"]


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ("company frobnicated by Nemo Quux", "'frobnicated', 'Nemo', 'Quux'"),
        ("company not founded by Adolf Dassler", "'not'"),
        ("famous singer born in London", "'famous', 'singer'"),
        ("book headquartered in Munich", "fits the ontology's types"),
        ("Where was Google founded?", "fits the ontology's types"),
        ("Who wrote Emma in 1815?", "fits the ontology's types"),
        ("Where was Dassler born?", "Adolf Dassler or Rudolf Dassler"),
        ("Which novels did Dickens write?", "Bleak House and Great Expectations"),
        ("IKEA'); DROP TABLE entities; --", "'DROP'"),
        (" ", "from 1 to 30"),
        ("city " * 31, "from 1 to 30"),
    ],
)
def test_what_cannot_be_answered_is_explained(store, kbread, question, message):
    result = kbread("ask", question, "--store", store)
    assert result.code == 2
    assert message in result.err


def test_any_string_of_known_words_is_answered_or_refused(store):
    text = """who what which when where whose how many is did has the of by in before with and or 's there
        founded founder born birthplace year company bank Sony Tokyo Morita 1946 Japanese both name"""
    words = text.split()
    random, answered = Random(0), 0
    for _ in range(50):
        with suppress(pipeline.KbreadError):
            answered += bool(
                pipeline.ask(" ".join(random.choices(words, k=random.randint(1, 4))), store=store)
            )
    assert 0 < answered < 50


def test_answers_are_worded(store, kbread):
    said = kbread("ask", "Where is Sony based?", "--say", "--store", store)
    assert "Tokyo\n  Sony is headquartered in Tokyo\n" in said.out


def test_a_ccg_model_lends_its_words_but_may_drop_none(store, ccg_store):
    question = "novel by Jane Austen"
    assert pipeline.ask(question, store=ccg_store).total == 2
    with pytest.raises(pipeline.KbreadError):
        pipeline.ask(question, store=store)
    with pytest.raises(pipeline.KbreadError, match="famous"):
        pipeline.ask("famous company founded by Adolf Dassler", store=ccg_store)


def test_parse_shows_a_derivation_and_its_form(ccg_store):
    best = pipeline.parse("Quillco was founded by Bea Marsh.", store=ccg_store)[0]
    firm, founder = best.statement.partition("foundedBy(")[2].partition(")")[0].split(", ")
    assert f'M({firm}, "Quillco")' in best.statement and f'M({founder}, "Bea Marsh")' in best.statement
    assert "PP[by] founded)" in str(best.tree)
