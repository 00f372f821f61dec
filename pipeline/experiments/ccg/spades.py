"""SPADES's web sentences with FB15k-237 as their knowledge base, split by pairs of entities."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ....kb.files import parse_json, read_lines
from ....kb.ontology import Ontology, Relation
from ....kb.snapshot import Snapshot
from ....parsers.interface import Document
from ....parsers.text.hashing import text_hash
from ..setup import Setup

Fact = tuple[str, str, str]

_TEST_SHARE = 4  # one pair in this many
_LEAST_PAIRS = 25  # of a relation, in the training text


class Spades(NamedTuple):
    snapshot: Snapshot  # without any belief about two entities of a test sentence
    training: list[Document]
    test: list[Document]
    expected: dict[str, set[Fact]]  # for each test sentence, the beliefs between its entities
    true: set[Fact]


def load_spades(setup: Setup) -> Spades:
    names, sentences = defaultdict(Counter), {}
    for text, mentioned in _sentences(setup):
        sentences[text] = {frozenset(pair) for pair in combinations(sorted(mentioned), 2)}
        for entity, name in mentioned.items():
            names[entity][name] += 1
    between = defaultdict(set)
    for subject, relation, object_ in _freebase(setup):
        if subject != object_ and subject in names and object_ in names:
            between[frozenset((subject, object_))].add((subject, relation, object_))
    held_out = {
        pair
        for pairs in sentences.values()
        for pair in pairs
        if (text_hash(" ".join(sorted(pair))) >> 8) % _TEST_SHARE == 0
    }
    # A sentence with pairs of both kinds is in neither part.
    test = [text for text, pairs in sentences.items() if pairs and pairs <= held_out]
    training = [text for text, pairs in sentences.items() if pairs and pairs.isdisjoint(held_out)]
    matched = {fact for text in training for pair in sentences[text] for fact in between.get(pair, ())}
    relations = sorted(
        r for r, count in Counter(fact[1] for fact in matched).items() if count >= _LEAST_PAIRS
    )
    facts = {
        pair: {fact for fact in pair_facts if fact[1] in relations} for pair, pair_facts in between.items()
    }
    snapshot = Snapshot.build(
        Ontology((), tuple(Relation(id_, id_.rpartition("/")[2]) for id_ in relations)),
        {entity: [name for name, _ in uses.most_common()] for entity, uses in names.items()},
        {},
        [fact for pair, pair_facts in facts.items() if pair not in held_out for fact in pair_facts],
    )
    return Spades(
        snapshot,
        [Document(text, text) for text in training],
        [Document(text, text) for text in test],
        {text: {fact for pair in sentences[text] for fact in facts.get(pair, ())} for text in test},
        set().union(*facts.values()),
    )


def _sentences(setup: Setup) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each sentence with its blank filled, and the words that name each of its entities."""
    for part in ("dev", "test"):
        for _, line in read_lines(setup.file(f"freebase/spades/{part}.json.gz")):
            row = parse_json(line)
            words = [token["word"] for token in row["words"]]
            places = {mention["index"]: mention["entity"] for mention in row["entities"]}
            places[words.index("_blank_")] = row["answerSubset"][0]
            words = [
                (row["answerString"][0] if word == "_blank_" else word).replace("_", " ") for word in words
            ]
            yield (
                " ".join(words),
                {"/" + mid.replace(".", "/"): words[place] for place, mid in places.items()},
            )


def _freebase(setup: Setup) -> Iterator[Fact]:
    def rows(name: str) -> Iterator[list[str]]:
        lines = read_lines(setup.file(f"freebase/fb15k-237/{name}"))
        return (line.split() for number, line in lines if number > 1 and line.strip())

    entities, relations = (
        {n: id_ for id_, n in rows(name)} for name in ("entity2id.txt.gz", "relation2id.txt")
    )
    for part in ("train", "valid", "test"):
        yield from ((entities[s], relations[r], entities[o]) for s, o, r in rows(f"{part}2id.txt.gz"))
