"""Give the inferred prior its candidates."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ....kb.inference.candidates import likely_pairs
from ....kb.inference.graph import Graph
from ....kb.inference.ranker import train_ranker
from ....parsers.triples.terms import Predicate, Terms
from ...graph.infer import InferenceOptions
from .sentences import Split


def with_inferences(terms: Terms, split: Split, relations: int, seed: int) -> Terms:
    """Infer the relations that the training sentences state most, for the entities that test sentences name.

    The graph holds no text, so that a sentence cannot vouch for itself.
    """
    snapshot, graph = terms.snapshot, Graph(terms.snapshot)
    stated = Counter(Predicate.of(form.predicate).relation for one in split.train for form in one.gold)
    named = [
        terms.number(term) for one in split.test for noun in one.triple[::2] for term in terms.referents(noun)
    ]
    found = [np.empty((0, 4))]
    for id_ in sorted(stated, key=lambda id_: (-stated[id_], id_))[:relations]:
        number = snapshot.ontology.relation_numbers[id_]
        if ranker := train_ranker(graph, 2 * number, InferenceOptions.paths, seed):
            pairs = likely_pairs(ranker, InferenceOptions.min_confidence, among=np.array(named))
            found.append(np.insert(pairs, 1, number, axis=1))
    rows = np.concatenate(found)
    rows = rows[np.lexsort((rows[:, 1], rows[:, 2], rows[:, 0]))]
    return Terms(replace(snapshot, inferred=rows[:, :3].astype(np.int32), inferred_confidences=rows[:, 3]))
