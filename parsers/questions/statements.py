"""Whole sentences that state a relation, from the wordings in which it can be asked for."""

import re
from collections.abc import Sequence

from ...kb.ontology import Relation
from ..text.wordings import wordings
from .frames import frame_of, is_participle, is_sentence, label_frames, slotted


def statements(relation: Relation, learned: Sequence[str]) -> list[str]:
    """Return wordings with X and Y in them, the most faithful first. There is always one."""
    phrases = (phrase for phrase in wordings(relation) if not phrase.endswith("is well known."))
    own = [_with_copula(slotted(phrase)) for phrase in phrases]
    found = [wording for wording in learned if is_sentence(wording)]
    # Where the text uses the label's own verb, it knows the tense: "is based in", but "was born in".
    frames = label_frames(relation)
    agreeing = [wording for wording in found if frame_of(wording) in frames and not relation.phrases]
    fallback = f"The {relation.label} of X is Y"
    return list(dict.fromkeys([*agreeing, *(own or [fallback]), *found]))


def _with_copula(wording: str) -> str:
    """A table's phrase may be as bare as "run by"."""
    bare = re.fullmatch(r"([XY]) ((\w+) by [XY])", wording)
    return f"{bare[1]} was {bare[2]}" if bare and is_participle(bare[3]) else wording


def for_date(wording: str, date: str) -> str:
    """Things happen on a day, but in a month or a year."""
    has_day = re.search(r"\d-\d\d-\d\d", date)
    return re.sub(r"\b[io]n Y\b", "on Y" if has_day else "in Y", wording)


def in_future(wording: str) -> str:
    reworded, copulas = re.subn(r"\b(is|are|was|were)\b", "will be", wording, count=1)
    return reworded if copulas else f"{wording} (in the future)"


def filled(wording: str, subject: str, object_: str) -> str:
    return re.sub(r"\b[XY]\b", lambda slot: subject if slot[0] == "X" else object_, wording)
