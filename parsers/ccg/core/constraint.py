"""The semantic constraint: each belief about two entities is stated by a sentence that names both."""

import numpy as np

from .compiling import compiled, ranked


@compiled
def assign(relations: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Choose among parses that state a believed relation, scored against stating nothing.

    This is the deterministic OR, solved greedily: a parse that gains is taken, and a relation that is
    still unstated takes the parse that loses least. A sentence may state several relations.
    """
    chosen = scores > 0
    for index in ranked(scores, len(scores)):
        if not (chosen & (relations == relations[index])).any():
            chosen[index] = True
    return chosen
