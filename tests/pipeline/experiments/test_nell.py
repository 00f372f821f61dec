import json

import pytest
from kbread.pipeline import experiment
from kbread.pipeline.experiments.nell.sentences import triple_key

TOWNS = [f"town{n}" for n in range(24)]


@pytest.fixture(scope="module")
def options(tmp_path_factory):
    """A holder of other data names it in a manifest. Each person is born in one town and governs the next."""
    folder, facts, triples = tmp_path_factory.mktemp("nell"), ["subject,relation,object"], []
    labels = ["key\tpredicates\tfirst\tsecond"]
    for n, town in enumerate(TOWNS):
        facts += [f"person{n},birthplace,{town}", f"person{n},mayor,{TOWNS[n - 1]}"]
        triples += [
            (f"person{n}", "is a native of", town),
            (f"person{n}", ("governs", "governed")[n % 3 == 0], TOWNS[n - 1]),
        ]
        triples += [
            (f"person{n}", "govern", TOWNS[n - 1]),
            unbelieved := (f"person{n}", "governs", TOWNS[n - 5]),
        ]
        labels.append(f"{triple_key(unbelieved)}\t>mayor\tperson{n}\t{TOWNS[n - 5]}")
    files = {
        "facts.csv": facts,
        "svo.tsv": map("\t".join, triples),
        "labels.tsv": labels,
        "verbs.csv": ["verb,relation", "is a native of,birthplace", "governs,mayor"],
        "run.toml": [
            'knowledge.files = "facts.csv"',
            'corpus.files = "svo.tsv"',
            'train.verb_map = "verbs.csv"',
        ],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    return {"manifest": folder / "run.toml", "seeds": 1, "concepts": 3000, "labels": folder / "labels.tsv"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("nell-svo", {"sentences": 40, "auc_kb": 1, "grammar_auc_kb": 1, "ccg_auc_type": 1}),
        ("nell-morphology", {"sentences": 48, "grammar_auc_uniform": 1}),
        ("nell-oov", {"grammar_recall_uniform": 1}),
        ("nell-k", {"stored_concepts": 3000, "grammar_auc_k100": 1}),
        (
            "nell-out-of-kb",
            {"labelled_sentences": 24, "f1_uniform": 1, "withheld_f1_kb": 1, "f1_inferred": 1},
        ),
    ],
)
def test_an_unambiguous_world_is_read_without_fault(options, tmp_path, name, expected):
    results = experiment(name, out=tmp_path, options=options)
    assert results == json.loads((tmp_path / "results.json").read_text())
    assert {key: results[key] for key in expected} == expected
    first = json.loads((tmp_path / "predictions.jsonl").read_text().splitlines()[0])
    assert {"sentence", "gold", "prediction", "confidence", "setting"} <= set(first)
    assert list(tmp_path.glob("*.png"))
