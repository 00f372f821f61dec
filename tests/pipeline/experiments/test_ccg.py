import gzip
import json

from kbread.parsers.interface import Document
from kbread.pipeline.experiments.ccg.query_set import candidates
from kbread.pipeline.experiments.ccg.spades import load_spades
from kbread.pipeline.experiments.setup import Setup
from kbread.pipeline.review.evaluation.labels import LabelledFact, LabelledText


def test_a_query_is_what_follows_is_a_between_the_arguments_of_a_fact():
    fact = LabelledFact(("Ada",), "born", ("Bath",))
    texts = ["Ada is a poet from Bath, who sings.", "Ada is a poet. Bath is fine.", "Bo is a cook from Bath."]
    labelled = [LabelledText(Document(text, text), [fact]) for text in texts]
    assert list(candidates(labelled).values()) == ["poet from Bath"]


def test_no_test_pair_of_spades_is_believed_or_trained_on(tmp_path):
    def write(name, lines):
        (file := tmp_path / "freebase" / name).parent.mkdir(parents=True, exist_ok=True)
        text = "".join(f"{line}\n" for line in lines).encode()
        file.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)

    for part, verb in (("dev", "adjoins"), ("test", "touches")):
        rows = (
            {
                "words": [{"word": word} for word in (f"Town_{n}", verb, "_blank_")],
                "entities": [{"index": 0, "entity": f"m.{n}"}],
                "answerSubset": [f"m.{n + 1}"],
                "answerString": [f"Town_{n + 1}"],
            }
            for n in range(60)
        )
        write(f"spades/{part}.json.gz", map(json.dumps, rows))
    write("fb15k-237/entity2id.txt.gz", [61, *(f"/m/{n}\t{n}" for n in range(61))])
    write("fb15k-237/relation2id.txt", [1, "/near\t0"])
    for part, own in (("train", range(58)), ("valid", [58]), ("test", [59])):
        write(f"fb15k-237/{part}2id.txt.gz", [len(own), *(f"{n} {n + 1} 0" for n in own)])
    data = load_spades(Setup(tmp_path, tmp_path))
    snapshot, expected = data.snapshot, set().union(*data.expected.values())
    believed = {(snapshot.entity_id(s), "/near", snapshot.entity_id(o)) for s, _, o in snapshot.beliefs}
    assert expected
    assert believed == data.true - expected
    assert (len(data.training), len(data.test)) == (2 * len(believed), 2 * len(expected))
