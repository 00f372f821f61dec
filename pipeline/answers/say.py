"""Word stored beliefs with the trained triple grammar."""

from dataclasses import dataclass
from random import Random

from ...kb.errors import KbreadError
from ...kb.files.paths import StrPath
from ...kb.store import Store
from ...kb.store.snapshots import load_snapshot
from ..knowledge.why import Belief, why
from ..training.upgrade import usable_part


@dataclass(frozen=True)
class Saying:
    belief: Belief
    sentences: list[str]  # none if training met no wording of the relation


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
    beliefs = [
        belief for belief in why(subject, relation, object, store=store) if belief.status != "candidate"
    ]
    return word_beliefs(Store(store), beliefs, k, Random(seed) if sample else None)


def word_beliefs(
    store: Store, beliefs: list[Belief], k: int = 1, random: Random | None = None
) -> list[Saying]:
    """Use the latest triple grammar, even if another kind of model was trained since."""
    from ...parsers.triples import TripleModel
    from ...parsers.triples.speaker import Speaker

    if (folder := usable_part(store, "triples")) is None:
        cure = "Train on a corpus that has subject-verb-object triples."
        raise KbreadError("the store has no triple grammar", file=store.folder, cure=cure)
    speaker = Speaker(TripleModel.load(folder), load_snapshot(store))
    return [
        Saying(
            one,
            speaker.sentences(
                one.relation,
                (one.subject, one.subject_name),
                (one.object, one.object_name),
                one.time,
                k,
                random,
            ),
        )
        for one in beliefs
    ]
