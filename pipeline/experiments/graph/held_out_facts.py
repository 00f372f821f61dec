"""The graphs of the path-ranking experiment, each with the facts that are held out of it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ....kb.files import read_text
from ....kb.packing import pack
from ....kb.snapshot import Snapshot
from ....kb.store import Store
from ....kb.store.snapshots import load_snapshot
from ...knowledge.ingest import ingest
from ...knowledge.relation_names import require_relation
from ..nell.public_data import ONTOLOGY, id_rows, numbered, reverb_triples, write_beliefs
from ..setup import Setup

# Table 4 of the paper. The data states some of them by their inverses.
_NELL_RELATIONS = (
    "actorstarredinmovie",
    "athleteplaysforteam",
    "citylocatedincountry",
    "journalistwritesforpublication",
    "riverflowsthroughcity",
    "sportsteampositionforsport",
    "stadiumlocatedincity",
    "statehaslake",
    "teamplaysinleague",
    "writerwrotebook",
)


@dataclass(frozen=True)
class Question:
    name: str
    edge_type: int
    answers: np.ndarray  # rows of source and target


@dataclass(frozen=True)
class RankingTask:
    snapshot: Snapshot
    questions: list[Question]


def nell_task(setup: Setup, scratch: Path) -> RankingTask:
    """Hold out a quarter of each relation. For development, drop that quarter and hold out another."""
    ingest([setup.file(ONTOLOGY), write_beliefs(setup, scratch / "beliefs.tsv")], store=scratch / "nell")
    snapshot, random = load_snapshot(Store(scratch / "nell")), np.random.default_rng(setup.seed)
    beliefs, questions = snapshot.beliefs, []
    kept = np.ones(len(beliefs), bool)
    for name in _NELL_RELATIONS:
        relation, inverse = require_relation(snapshot.ontology, name)
        number = snapshot.ontology.relation_numbers[relation.id]
        rows = random.permutation(np.flatnonzero(beliefs[:, 1] == number))
        test, rest = np.split(rows, [len(rows) // 4])
        held = rest[: len(rest) // 4] if setup.option("dev", False) else test
        kept[test] = kept[held] = False
        questions.append(
            Question(name, 2 * number + inverse, beliefs[held][:, [2, 0] if inverse else [0, 2]])
        )
        if setup.option("hide_parallel", False):
            pairs = beliefs[rows][:, [0, 2]].astype(np.int64)
            parallel = np.isin(snapshot.pairs, np.concatenate([pack(*pairs.T), pack(*pairs.T[::-1])]))
            kept[parallel & (beliefs[:, 1] != number)] = False
    return RankingTask(
        replace(snapshot, beliefs=beliefs[kept], confidences=snapshot.confidences[kept]), questions
    )


def freebase_task(setup: Setup, scratch: Path) -> RankingTask:
    """Use the published split, and the paper's kind of relation: no mediator, and 1,000 to 10,000 facts."""
    folder = setup.file("freebase/fb15k-237")
    ingest([folder / "train2id.txt.gz", folder / "FB15k_mid2name.txt.gz"], store=scratch / "freebase")
    snapshot = load_snapshot(Store(scratch / "freebase"))
    entities, relations = (numbered(folder, name) for name in ("entity2id", "relation2id"))
    part = "valid" if setup.option("dev", False) else "test"
    rows = list(id_rows(folder, f"{part}2id.txt*", 3))
    sizes, questions = np.bincount(snapshot.beliefs[:, 1]), []
    for number, relation in enumerate(snapshot.ontology.relations):
        pairs = [
            [-1 if (found := snapshot.entity_number(entities[end])) is None else found for end in ends]
            for *ends, relation_number in rows
            if relations[relation_number] == relation.id
        ]
        if "." not in relation.id and 1_000 <= sizes[number] <= 10_000 and len(pairs) >= 20:
            questions.append(Question(relation.id, 2 * number, np.array(pairs)))
    return RankingTask(snapshot, questions)


def surface_triples(setup: Setup) -> Iterator[tuple[str, str, str]]:
    """All the ReVerb sets, the lemmatised ones too."""
    rows = list(map(list, reverb_triples(setup)))
    for file in sorted(setup.file("svo/reverb-cesi").glob("*.gz")):
        rows += [json.loads(line)["triple"] for line in read_text(file).strip().split("\n")]
    lines = read_text(setup.file("svo/reverb-dutta/testReverb.csv.gz")).split("\n")
    rows += [cells[:3] for line in lines if len(cells := line.split(";")) == 4]
    return ((subject, verb, object_) for subject, verb, object_ in rows)
