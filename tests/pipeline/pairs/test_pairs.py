"""Both parsers as a user meets them."""

import json

import pytest
from kbread import pipeline
from kbread.pipeline import KbreadError

LANDS = ["peru", "chad", "mali", "laos"]
DATALOG = [
    *((f"which {noun}s are in {land} ?", f"answer(A,({noun}(A),in(A,B),const(B,land({land}))))")
      for noun, lands in (("town", LANDS), ("lake", LANDS[:2])) for land in lands),
    *((f"what is the area of {land}", f"answer(A,(area(B,A),const(B,land({land}))))") for land in LANDS[1:]),
    ("what is the largest town ?", "answer(A,largest(A,town(A)))"),
    ("what is the largest lake in chad ?", "answer(A,largest(A,(lake(A),in(A,B),const(B,land(chad)))))"),
    ("how many towns are in mali ?", "answer(A,count(B,(town(B),in(B,C),const(C,land(mali))),A))"),
    ("how many lakes are there ?", "answer(A,count(B,lake(B),A))"),
]  # fmt: skip
GERMAN = [
    *((f"welche Städte liegen in {land}", f"town(in(land('{land}')))") for land in LANDS),
    *((f"welche Seen liegen in {land}", f"lake(in(land('{land}')))") for land in LANDS[:2]),
    *((f"wie groß ist {land}", f"area(land('{land}'))") for land in LANDS[1:]),
    ("wie viele Städte liegen in mali", "count(town(in(land('mali'))))"),
]


def table(path, pairs):
    path.write_text("".join(f"{sentence}\t{form}\n" for sentence, form in pairs), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("pairs") / "parser.json"
    return path, pipeline.train_pairs(DATALOG, out=path, lexicon=[("siam", "thailand")])


@pytest.mark.parametrize(
    ("sentence", "goal"),
    [
        ("How many lakes are in Laos?", "count(B,(lake(B),in(B,C),const(C,land(laos))),A)"),
        ("what is the largest town in peru", "largest(A,(town(A),in(A,B),const(B,land(peru))))"),
        ("what is the area of fiji", "(area(B,A),const(B,land(fiji)))"),
        ("what is the area of siam", "(area(B,A),const(B,land(thailand)))"),
    ],
)
def test_datalog_parses_new_sentences_and_names_and_the_same_after_loading(saved, sentence, goal):
    path, trained = saved
    found = trained.parse(sentence, 3)
    assert found[0].form == f"answer(A,{goal})"
    assert [one[::3] for one in pipeline.load_parser(path).parse(sentence, 3)] == [one[::3] for one in found]


def test_generated_sentences_parse_back_to_their_form(saved, kbread):
    form = "answer(A,(lake(A),in(A,B),const(B,land(laos))))"
    sentences = kbread("generate", saved[0], form, "-k", 3).out.splitlines()
    assert len(set(sentences)) == 3 and saved[1].parse(sentences[0])[0].form == form
    samples = saved[1].sample(form, 5, seed=1)
    assert len(samples) == 5 and samples == pipeline.generate(saved[0], form, k=5, sample=True, seed=1)


def test_the_same_seed_saves_the_same_file(saved, tmp_path):
    pipeline.train_pairs(DATALOG, out=tmp_path / "again.json", lexicon=[("siam", "thailand")])
    assert (tmp_path / "again.json").read_bytes() == saved[0].read_bytes()


def test_hybrid_trees_from_the_command_line(kbread, tmp_path):
    pairs, out = table(tmp_path / "de.tsv", [("question", "form"), *GERMAN]), tmp_path / "de.json"
    lexicon = table(tmp_path / "names.tsv", [("fidschi", "land('fiji')")])
    test = table(tmp_path / "test.tsv", [("wie groß ist peru", "area( land('peru') )")])
    trained = kbread("train-pairs", pairs, "--out", out, "--lexicon", lexicon, "--test", test)
    assert "hybrid parser on 10 pairs" in trained.out and "f1 1.000" in trained.out
    shown = kbread("interpret", out, "wie viele Seen liegen in laos?", "wie groß ist fidschi", "--json").out
    best = [one["forms"][0]["form"] for one in json.loads(shown)]
    assert best == ["count(lake(in(land('laos'))))", "area(land('fiji'))"]
    assert "do not generate" in kbread("generate", out, "area(land('peru'))").err


def test_bad_and_underivable_pairs_are_named_and_training_goes_on(kbread, tmp_path):
    odd = [("broken", "answer(A,town(A)"), ("no form", ""), ("the", "answer(A,(town(A),lake(A)))")]
    pairs = table(tmp_path / "pairs.tsv", [*DATALOG[:4], *odd])
    result = kbread("train-pairs", pairs, "--out", tmp_path / "parser.json")
    assert "datalog parser on 4 pairs" in result.out
    assert "line 5: cannot use the form" in result.err and "line 6: a pair needs" in result.err
    assert f"No derivation: {pairs}, line 7" in result.err
    assert kbread("train-pairs", pairs, "--out", tmp_path / "strict.json", "--strict").code == 2
    assert not (tmp_path / "strict.json").exists()


def test_prolog_clauses_with_types(tmp_path):
    (tmp_path / "pairs.pl").write_text(
        "".join(f"parse([{','.join(s.split())}], {f}).\n" for s, f in DATALOG[:6])
    )
    (tmp_path / "types").write_text("% places\ntown : town -> t\nlake : lake -> t\n")
    parser = pipeline.train_pairs(tmp_path / "pairs.pl", types=tmp_path / "types")
    forms = [one.form for one in parser.parse("which town lakes are in peru", 20)]
    assert forms and not any("town(A)" in form and "lake(A)" in form for form in forms)


def test_mistakes_are_explained(saved, tmp_path):
    (tmp_path / "types").write_text("town : town -> t\nnonsense\n")
    (tmp_path / "cut.json").write_bytes(saved[0].read_bytes()[:500])
    pairs = table(tmp_path / "pairs.tsv", DATALOG)
    for message, attempt in {
        "types, line 2: expected": lambda: pipeline.train_pairs(pairs, types=tmp_path / "types"),
        "overwrite its own input": lambda: pipeline.train_pairs(pairs, out=pairs),
        "no pair to learn from": lambda: pipeline.train_pairs([]),
        "no columns of sentences": lambda: pipeline.train_pairs(tmp_path / "types"),
        "no parser 'ccg'": lambda: pipeline.train_pairs(pairs, parser="ccg"),
        "not a saved parser": lambda: pipeline.load_parser(tmp_path / "cut.json"),
        "of 0 words": lambda: saved[1].parse("?"),
        "cannot word the form: expected": lambda: saved[1].generate("town("),
        "no predicate moon": lambda: saved[1].generate("answer(A,moon(A))"),
    }.items():
        with pytest.raises(KbreadError, match=message):
            attempt()
