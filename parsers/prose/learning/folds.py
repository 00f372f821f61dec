"""Divide the training documents into folds, keeping those about one entity together.

A fold is then as new to the rest of the store as the text that will be read later.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...text.hashing import text_hash

FOLDS = 4
UNSEEN = -1  # the fold of text that was not trained on

_LARGEST_GROUP = 12  # documents; an entity named more widely than this is one that new text names too


@dataclass(frozen=True, eq=False)
class SeenTexts:
    """The fold of each training text.

    People read the corpus that they trained on. A model that has seen a sentence has learned that
    its unknown facts are not stated, so that sentence must go to the members that never saw it.
    """

    hashes: np.ndarray  # sorted
    folds: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str], folds: np.ndarray) -> "SeenTexts":
        hashes, firsts = np.unique(np.array(list(map(text_hash, texts)), np.int64), return_index=True)
        return cls(hashes, folds[firsts])

    def folds_of(self, texts: Sequence[str]) -> np.ndarray:
        hashes = np.array(list(map(text_hash, texts)), np.int64)
        places = self.hashes.searchsorted(hashes) % len(self.hashes)
        return np.where(self.hashes[places] == hashes, self.folds[places], UNSEEN)


def assign_folds(texts: Sequence[str], naming: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """`naming` has a row of entity and document for each name in the texts."""
    named_in, copies = defaultdict(set), defaultdict(list)
    for entity, document in naming.tolist():
        named_in[entity].add(document)
    for document, text in enumerate(texts):
        copies[text].append(document)
    groups = [copies[text] for text in texts]
    largest = min(_LARGEST_GROUP, len(texts) // (4 * FOLDS))
    for documents in sorted(named_in.values(), key=len):
        if 1 < len(documents) <= largest:
            joined = sorted({member for document in documents for member in groups[document]})
            for member in joined if len(joined) <= largest else ():
                groups[member] = joined
    leaders, group_numbers = np.unique([group[0] for group in groups], return_inverse=True)
    return random.permutation(len(leaders))[group_numbers] % FOLDS


def hidden_beliefs(beliefs: np.ndarray, naming: np.ndarray, folds: np.ndarray) -> list[np.ndarray]:
    """Mark, for each fold, the beliefs about entities that no other fold names."""
    entities, fold_of_name = naming[:, 0], folds[naming[:, 1]]
    own = [
        np.setdiff1d(entities[fold_of_name == fold], entities[fold_of_name != fold]) for fold in range(FOLDS)
    ]
    return [np.isin(beliefs[:, 0], entities) | np.isin(beliefs[:, 2], entities) for entities in own]
