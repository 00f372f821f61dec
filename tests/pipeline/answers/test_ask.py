import json
import shutil
from importlib.resources import files

import pytest
from kbread import pipeline

DEMO = files("kbread.data_manifests") / "demo"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ask")
    pipeline.ingest([DEMO / "ontology.ttl", DEMO / "facts.csv"], store=folder / "store")
    pipeline.train(DEMO / "sentences.txt", store=folder / "store", parser="ccg")
    (folder / "new.txt").write_text(
        "Zorbex was founded by Ada O'Quill.\nZorbex is headquartered in Munich.\n"
    )
    pipeline.read(folder / "new.txt", store=folder / "store")
    return folder / "store"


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
    ],
)
def test_questions_are_answered(store, question, names):
    assert {answer.name for answer in pipeline.ask(question, store=store).answers} == names


def test_learned_beliefs_answer_with_their_evidence(store, kbread):
    result = kbread("ask", "company in Munich founded by Ada O'Quill", "--store", store)
    assert "founded_by(x, " in result.out
    assert "Zorbex was founded by Ada O'Quill." in result.out


def test_the_limit_keeps_the_total(store, kbread):
    result = json.loads(kbread("ask", "list all cities", "--limit", 2, "--json", "--store", store).out)
    assert len(result["answers"]) == 2 < result["total"]


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ("company frobnicated by Nemo Nobody", "'frobnicated', 'Nemo', 'Nobody'"),
        ("company not founded by Adolf Dassler", "'not'"),
        ("book headquartered in Munich", "fits the ontology's types"),
        ("IKEA'); DROP TABLE entities; --", "'DROP'"),
        (" ", "from 1 to 30"),
        ("city " * 31, "from 1 to 30"),
    ],
)
def test_what_cannot_be_parsed_is_explained(store, kbread, question, message):
    result = kbread("ask", question, "--store", store)
    assert result.code == 2
    assert message in result.err


def test_a_store_without_a_ccg_model_says_how_to_train_one(tmp_path, kbread):
    pipeline.ingest([DEMO / "facts.csv"], store=tmp_path)
    assert "--parser ccg" in kbread("ask", "city", "--store", tmp_path).err


def test_parse_shows_a_derivation_and_its_form(store):
    best = pipeline.parse("Quillco was founded by Bea Marsh.", store=store)[0]
    assert "foundedBy(" in best.statement
    assert 'M(y, "Quillco")' in best.statement
    assert "PP[by] founded)" in str(best.tree)


def test_answers_are_worded_once_there_is_a_triple_grammar(store, kbread, tmp_path):
    store = shutil.copytree(store, tmp_path / "store")
    assert "no triple grammar" in kbread("ask", "Who founded IKEA?", "--say", "--store", store).err
    rows = ["subject\tverb\tobject", "Adolf Dassler\tfounded\tAdidas", "Rudolf Dassler\tfounded\tPuma"]
    (tmp_path / "svo.tsv").write_text("\n".join(rows))
    pipeline.train(tmp_path / "svo.tsv", store=store)
    said = kbread("ask", "Who founded IKEA?", "--say", "--store", store)
    assert "Ingvar Kamprad: Ingvar Kamprad founded IKEA" in said.out
