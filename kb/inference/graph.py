"""Beliefs, names and surface triples as one graph, with a transition matrix for each type of edge."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from ..packing import pack
from ..snapshot import Snapshot
from .surface import Surface

_FAINTEST_VERB = 0.01  # a verb that a vector walk takes less often than this is left out


@dataclass(frozen=True, eq=False)
class VectorWalk:
    """Lets a walk that asks for one verb take another, with odds exp(spikiness * their similarity)."""

    vectors: np.ndarray  # (2 * verbs, dimensions)
    spikiness: float
    restart: float  # giving up has the odds of a verb that is this similar


class Graph:
    """The nodes are the snapshot's entities and values, then names.

    Edge type 2n runs along label n and 2n + 1 against it. The labels are the relations, then "is called",
    then the verbs. A symmetric relation has type 2n both ways.
    """

    def __init__(
        self, snapshot: Snapshot, surface: Surface | None = None, vector_walk: VectorWalk | None = None
    ) -> None:
        self.snapshot, self.surface, self._vector_walk = snapshot, surface, vector_walk
        relations = snapshot.ontology.relations
        self.first_name = snapshot.entity_count + len(snapshot.value_texts)
        self.name_type, self.first_verb_type = 2 * len(relations), 2 * len(relations) + 2
        self.size = self.first_name + len(snapshot.name_keys) + (len(surface.phrases) if surface else 0)

        names = self.first_name + np.repeat(
            np.arange(len(snapshot.name_keys)), np.diff(snapshot.bearers.starts)
        )
        labelled = [
            snapshot.beliefs.astype(np.int64),
            np.column_stack([snapshot.bearers.members, np.full(len(names), len(relations)), names]),
        ]
        if surface:
            labelled.append(np.add(surface.triples, [self.first_name, len(relations) + 1, self.first_name]))
        tails, labels, heads = np.concatenate(labelled).T
        tails, labels, heads = (column[tails != heads] for column in (tails, labels, heads))
        symmetric = [number for number, relation in enumerate(relations) if relation.symmetric]
        # Flipping the last bit of a type turns it round.
        self.inverses = np.arange(self.first_verb_type + (2 * len(surface.verbs) if surface else 0)) ^ 1
        self.inverses[2 * np.array(symmetric, np.int64)] ^= 1
        edges = np.hstack([[tails, 2 * labels, heads], [heads, self.inverses[2 * labels], tails]])
        self.tails, self.types, self.heads = edges[:, np.lexsort(edges[::-1])]

        # A bundle is the edges of one type that leave one node.
        self.bundle_starts = np.flatnonzero(np.diff(pack(self.tails, self.types), prepend=-1, append=-1))
        self.node_bundles = self.tails[self.bundle_starts[:-1]].searchsorted(np.arange(self.size + 1))
        sizes = np.diff(self.bundle_starts)
        self._bundle_sizes = np.repeat(sizes, sizes)
        self._verb_edges = np.flatnonzero(self.types >= self.first_verb_type)
        self.transitions = lru_cache(maxsize=256)(self._transitions)
        self.fillers = lru_cache(maxsize=4)(self._fillers)

    def name(self, node: int) -> str:
        snapshot = self.snapshot
        for texts in (snapshot.entity_names, snapshot.value_texts, snapshot.name_keys):
            if node < len(texts):
                return texts[node].as_py()
            node -= len(texts)
        assert self.surface
        return self.surface.phrases[node]

    def pairs(self, edge_type: int) -> np.ndarray:
        """Return the tail and head of each edge of a type, sorted, in shape (edges, 2)."""
        chosen = self.types == edge_type
        return np.column_stack([self.tails[chosen], self.heads[chosen]])

    def _fillers(self, edge_type: int) -> np.ndarray:
        """Say for each node whether a relation's edge may leave it: its category fits, or one does now."""
        snapshot, relation = self.snapshot, self.snapshot.ontology.relations[edge_type // 2]
        wanted = relation.range if edge_type % 2 else relation.domain
        allowed = np.zeros(self.size, bool)
        examples, kinds = self._kinds
        allowed[: len(kinds)] = np.array([snapshot.fits(entity, wanted) for entity in examples], bool)[kinds]
        allowed[self.pairs(edge_type)[:, 0]] = True
        allowed[snapshot.entity_count :] = False
        return allowed

    @cached_property
    def _kinds(self) -> tuple[list[int], np.ndarray]:
        """One entity for each way of being typed, and for each entity the position of its like among them."""
        snapshot, firsts = self.snapshot, {}
        likes = [
            firsts.setdefault((stated, *snapshot.categories.get(entity)), entity)
            for entity, stated in enumerate(snapshot.stated.tolist())
        ]
        examples, kinds = np.unique(np.array(likes, np.int64), return_inverse=True)
        return examples.tolist(), kinds

    def _transitions(self, edge_type: int) -> sparse.csr_array:
        """Return the probability of each step, in shape (nodes, nodes), if a walk asks for this type."""
        edges, chances = self.choices(edge_type)
        ends = self.tails[edges].astype(np.int32), self.heads[edges].astype(np.int32)
        return sparse.csr_array((chances, ends), shape=(self.size, self.size))

    def choices(self, edge_type: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the edges that such a walk may take, each with its probability."""
        walk = self._vector_walk
        if walk is None or edge_type < self.first_verb_type:
            edges = np.flatnonzero(self.types == edge_type)
            return edges, 1 / self._bundle_sizes[edges]
        edges = self._verb_edges
        similarity = (walk.vectors @ walk.vectors[edge_type - self.first_verb_type]).astype(np.float64)
        similarity[edge_type - self.first_verb_type] = 1  # even if too little is known of it for a vector
        odds = np.exp(walk.spikiness * (similarity - 1))[self.types[edges] - self.first_verb_type]
        shares = odds / self._bundle_sizes[edges]
        totals = np.bincount(self.tails[edges], shares)[self.tails[edges]]
        totals += np.exp(walk.spikiness * (walk.restart - 1))
        likely = odds > _FAINTEST_VERB * totals
        return edges[likely], shares[likely] / totals[likely]
