"""Put stored beliefs into words."""

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.store import Store
from ...kb.store.models import latest_part
from ...kb.store.snapshots import load_snapshot, read_ontology
from ...parsers.questions.statements import filled, for_date, in_future, statements
from ..knowledge.why import Belief, why
from .wordings import learned_wordings

if TYPE_CHECKING:
    from ...parsers.triples.speaker import Speaker

_BELIEVED = ("imported", "learned", "merged")


@dataclass(frozen=True)
class Saying:
    belief: Belief
    sentences: list[str]


def say(
    subject: str,
    relation: str | None = None,
    object: str | None = None,
    *,
    store: StrPath = "kbread-store",
    k: int = 1,
    sample: bool = False,
    seed: int = 0,
) -> list[Saying]:
    """Return the k best sentences, or k random ones, for each belief (not candidate) that `why` finds."""
    if k < 1:
        raise KbreadError("there is nothing to say", cure="Give a k of 1 or more.")
    beliefs = [belief for belief in why(subject, relation, object, store=store) if belief.status in _BELIEVED]
    return word_beliefs(Store(store), beliefs, k, Random(seed) if sample else None)


def word_beliefs(
    store: Store, beliefs: list[Belief], k: int = 1, random: Random | None = None
) -> list[Saying]:
    """Use the latest triple grammar where it has words for a relation, and else the relation's wordings."""
    by_grammar, learned = _grammar_speaker(store), learned_wordings(store)
    with store.reading() as db:
        ontology = read_ontology(db)

    def by_wordings(belief: Belief) -> list[str]:
        if (number := ontology.relation_numbers.get(belief.relation)) is None:  # a merge
            choices = ["X is the same as Y"]
        else:
            choices = statements(ontology.relations[number], learned.get(belief.relation, ()))
        if belief.datatype == "date":
            choices = list(dict.fromkeys(for_date(wording, belief.object) for wording in choices))
        if belief.time == "future":
            choices = list(dict.fromkeys(map(in_future, choices)))
        chosen = random.choices(choices, k=k) if random else choices[:k]
        return [filled(wording, belief.subject_name, belief.object_name) for wording in chosen]

    def sentences(belief: Belief) -> list[str]:
        arguments = (belief.subject, belief.subject_name), (belief.object, belief.object_name)
        spoken = by_grammar and by_grammar.sentences(belief.relation, *arguments, belief.time, k, random)
        return spoken or by_wordings(belief)

    return [Saying(belief, sentences(belief)) for belief in beliefs]


def _grammar_speaker(store: Store) -> "Speaker | None":
    if latest_part(store, "triples") is None:
        return None
    from ...parsers.triples import TripleModel
    from ...parsers.triples.speaker import Speaker
    from ..training.upgrade import usable_part

    folder = usable_part(store, "triples")
    assert folder is not None
    return Speaker(TripleModel.load(folder), load_snapshot(store))
