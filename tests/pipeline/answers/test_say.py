import pytest
from kbread import pipeline

PEOPLE = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"]
TOWNS = ["Lima", "Oslo", "Rome", "Bern", "Graz", "Riga", "Kiev", "Nice"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """The corpus words two relations, one of them with its object first, and never mentions Hal."""
    folder = tmp_path_factory.mktemp("say")
    facts, triples = ["subject\trelation\tobject", "Hal\tshoe size\t44"], ["subject\tverb\tobject"]
    for n, person in enumerate(PEOPLE):
        facts += [f"{person}\tbirthplace\t{TOWNS[n]}", f"{TOWNS[n - 1]}\tmayor\t{person}"]
        if person != "Hal":
            verb = "was born in" if n > 1 else "was raised in"
            triples += [f"{person}\t{verb}\t{TOWNS[n]}", f"{person}\tgoverns\t{TOWNS[n - 1]}"]
    (folder / "facts.tsv").write_text("\n".join(facts))
    (folder / "svo.tsv").write_text("\n".join(triples))
    pipeline.ingest([folder / "facts.tsv"], store=folder / "store")
    pipeline.train([folder / "svo.tsv"], store=folder / "store")
    return folder / "store"


def test_beliefs_are_worded_as_the_corpus_words_their_relation(store, kbread):
    said = kbread("say", "Hal", "--store", store)
    assert sorted(said.out.splitlines()) == [
        "Hal governs Kiev",
        "Hal was born in Nice",
        "The shoe size of Hal is 44",
    ]


def test_the_k_best_and_random_sentences(store):
    (best,) = pipeline.say("Hal", "birthplace", store=store, k=5)
    assert best.sentences == ["Hal was born in Nice", "Hal was raised in Nice"]
    (drawn,) = pipeline.say("Hal", "birthplace", store=store, k=40, sample=True)
    assert len(drawn.sentences) == 40 and set(drawn.sentences) == set(best.sentences)


def test_a_store_with_no_model_is_worded_from_its_labels(tmp_path):
    (tmp_path / "facts.tsv").write_text("subject\trelation\tobject\nY Club\tfounded by\tMalcolm X\n")
    pipeline.ingest([tmp_path / "facts.tsv"], store=tmp_path / "store")
    (said,) = pipeline.say("Y Club", store=tmp_path / "store")
    assert said.sentences == ["Y Club was founded by Malcolm X"]


def test_a_prose_model_gives_the_tense_of_its_text(trained):
    (said,) = pipeline.say("Sony", "headquartered in", store=trained)
    assert said.sentences == ["Sony is headquartered in Tokyo"]


def test_part_of_a_name_gets_a_suggestion(tmp_path):
    (tmp_path / "facts.csv").write_text("subject,relation,object\nRMS Tern,operator,Western Lines\n")
    pipeline.ingest(tmp_path / "facts.csv", store=tmp_path / "store")
    with pytest.raises(pipeline.KbreadError, match=r"Did you mean 'RMS Tern'\?"):
        pipeline.say("tern", store=tmp_path / "store")


def test_bare_phrases_and_dates_make_whole_sentences(tmp_path):
    (tmp_path / "relations.csv").write_text(
        "relation,domain,range,phrases\noperator,ship,company,run by\nlaunch,ship,date,was launched on\n"
    )
    (tmp_path / "facts.csv").write_text(
        "subject,relation,object\nTern,operator,Zenith\nTern,launch,1914\nSkua,launch,1914-02-26\n"
    )
    pipeline.ingest(sorted(tmp_path.glob("*.csv")), store=tmp_path / "store")
    said = [one for ship in ("Tern", "Skua") for one in pipeline.say(ship, store=tmp_path / "store")]
    assert {one.sentences[0] for one in said} == {
        "Tern was run by Zenith",
        "Tern was launched in 1914",
        "Skua was launched on 1914-02-26",
    }
