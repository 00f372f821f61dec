"""What the reader knows of the relations that it reads."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse

from ...kb.packing import pack
from ...kb.snapshot import Snapshot
from ...kb.values import Datatype
from ..text.senses import senses_of
from ..text.wordings import head_noun, label_words

FEW_RELATIONS = 40  # more are seldom a list that someone wrote for reading

_COMPANION_SHARE = 0.04  # of the rarer relation's pairs
_STRAY_SHARE = 0.1  # a datatype that is rarer among the objects is taken for noise


@dataclass(frozen=True, eq=False)
class LearnedRelation:
    id: str
    examples: int
    datatypes: Sequence[Datatype]  # of its objects, the commonest first
    phrases: Sequence[str]  # its label between {subject} and {object}, and then the ontology's own
    symmetric: bool = False
    companions: Sequence[str] = ()  # the relations that often hold of the same pairs
    kinds: Sequence[str] = ("-", "-")  # the nouns for its domain and its range
    direction: int = 1  # -1 if its facts go against what its label seems to say, 0 if it holds both ways


def describe_relation(snapshot: Snapshot, number: int, examples: int) -> LearnedRelation:
    relation = snapshot.ontology.relations[number]
    values = snapshot.beliefs[snapshot.beliefs[:, 1] == number, 2] - snapshot.entity_count
    counts: Counter[Datatype] = Counter(snapshot.value_datatypes.take(values[values >= 0]).to_pylist())
    counts["entity"] = int((values < 0).sum())
    datatypes: list[Datatype] = (
        [datatype for datatype, count in counts.most_common() if count >= _STRAY_SHARE * len(values)]
        if len(values)
        else [relation.datatype]
    )
    words, categories = label_words(relation), snapshot.ontology.categories
    senses = [sense for word in words for sense, _ in senses_of(word)]
    is_mutual = relation.symmetric or (senses and all(sense.is_mutual for sense in senses))
    return LearnedRelation(
        relation.id,
        examples,
        datatypes,
        [" ".join(["{subject}", *words, "{object}"]), *relation.phrases],
        relation.symmetric,
        _companions(snapshot)[number],
        ["-" if role is None else head_noun(categories[role]) for role in (relation.domain, relation.range)],
        0 if is_mutual else 1,
    )


@lru_cache(maxsize=1)
def _companions(snapshot: Snapshot) -> list[list[str]]:
    subject, relation, object_ = np.asarray(snapshot.beliefs).T
    _, pair = np.unique(pack(np.minimum(subject, object_), np.maximum(subject, object_)), return_inverse=True)
    ids = [one.id for one in snapshot.ontology.relations]
    holds = sparse.csr_array((np.ones(len(pair)), (pair, relation)), shape=(len(pair), len(ids)))
    both, sizes = sparse.coo_array(holds.T @ holds), np.bincount(relation, minlength=len(ids))
    companions: list[list[str]] = [[] for _ in ids]
    for one, other, count in zip(both.row.tolist(), both.col.tolist(), both.data.tolist(), strict=True):
        if count >= _COMPANION_SHARE * min(sizes[one], sizes[other]):
            companions[one].append(ids[other])
    return [sorted(found) for found in companions]
