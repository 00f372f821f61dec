"""Write the public NELL beliefs and ReVerb triples as the plain files that a user would bring."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ....kb.files import read_text
from ..setup import Setup

ONTOLOGY = "nell/ontology/NELL.ontology.ttl.gz"

Triple = tuple[str, ...]


def write_beliefs(setup: Setup, path: Path) -> Path:
    """NELL-995 gives no confidences, and counts as certain. NL27k gives them."""
    folder = setup.file("nell/nell-995")
    # NELL-995 spells concept:city:lima as concept_city_lima.
    entities = {
        n: re.sub(r"^concept_([^_]+)_", r"concept:\1:", id_)
        for n, id_ in numbered(folder, "entity2id").items()
    }
    relations = numbered(folder, "relation2id")
    beliefs = {
        (head, relation, tail): sure
        for head, relation, tail, sure in id_rows(setup.file("nell/nl27k"), "*.tsv*", 4)
    }
    for part in ("train", "valid", "test"):
        for head, tail, relation in id_rows(folder, f"{part}2id.txt*", 3):
            beliefs[entities[head], relations[relation], entities[tail]] = "1.0"
    rows = ("\t".join((*belief, sure)) + "\n" for belief, sure in sorted(beliefs.items()))
    path.write_text("Entity\tRelation\tValue\tProbability\n" + "".join(rows), encoding="utf-8")
    return path


def reverb_triples(setup: Setup) -> Counter[Triple]:
    """Count the triples as they were written. The CESI and Dutta sets are left out: they are lemmatised."""
    counts: Counter[Triple] = Counter()
    for name in ("reverb45k", "reverb20k"):
        folder = setup.file(f"svo/{name}")
        nouns, verbs = numbered(folder, "ent2id"), numbered(folder, "rel2id")
        counts.update((nouns[s], verbs[v], nouns[o]) for s, v, o in id_rows(folder, "*_trip.txt*", 3))
    return counts


def _lines(folder: Path, pattern: str) -> Iterator[str]:
    return (
        line for file in sorted(folder.glob(pattern)) for line in read_text(file).split("\n") if line.strip()
    )


def id_rows(folder: Path, pattern: str, width: int) -> Iterator[list[str]]:
    """The first line of an id file is only a count."""
    return (cells for line in _lines(folder, pattern) if len(cells := line.split()) == width)


def numbered(folder: Path, name: str) -> dict[str, str]:
    parts = (line.rstrip().rpartition("\t") for line in _lines(folder, f"{name}.txt*"))
    return {number: text for text, _, number in parts if text}
