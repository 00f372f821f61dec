"""The part of the graph that text gives: names joined by verbs, and vectors for those verbs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ..matrices import holders, incidence, incidence_of, rarity
from ..packing import pack
from ..snapshot import Snapshot
from ..values import name_key

_ARTICLES = ("the", "a", "an")
_DIMENSIONS = 100
_CLUSTERS = 100


@dataclass(frozen=True, eq=False)
class Surface:
    phrases: list[str]  # the names that no entity bears, numbered after the snapshot's
    verbs: list[str]
    triples: np.ndarray  # distinct rows of name, verb, name

    @classmethod
    def of(cls, snapshot: Snapshot, triples: Iterable[tuple[str, str, str]]) -> "Surface":
        phrases: dict[str, int] = {}
        verbs: dict[str, int] = {}

        def name(text: str) -> int:
            key = name_key(text)
            article, _, rest = key.partition(" ")
            if rest and article in _ARTICLES and snapshot.key_index.find(key) is None:
                key = rest
            known = snapshot.key_index.find(key)
            return len(snapshot.name_keys) + phrases.setdefault(key, len(phrases)) if known is None else known

        rows = [
            (name(subject), verbs.setdefault(name_key(verb), len(verbs)), name(object_))
            for subject, verb, object_ in sorted(set(triples))
        ]
        return cls(list(phrases), list(verbs), np.unique(np.array(rows, np.int64).reshape(-1, 3), axis=0))

    def vectors(self, seed: int) -> np.ndarray:
        """Return a unit vector for each verb, and after each that of its inverse.

        They are the principal components of the SVO matrix, which has a row for each verb and a column
        for each pair of names. Few pairs recur in a small corpus, so there are also columns for each
        subject, each object and each word of a verb.
        """
        from sklearn.preprocessing import normalize
        from sklearn.utils.extmath import randomized_svd

        subjects, verbs, objects = self.triples.T
        rows, count = np.concatenate([2 * verbs, 2 * verbs + 1]), 2 * len(self.verbs)
        first, second = np.concatenate([subjects, objects]), np.concatenate([objects, subjects])
        blocks = [incidence(rows, columns, count) for columns in (pack(first, second), first, second)]
        blocks.append(
            incidence_of([(word, way) for word in verb.split()] for verb in self.verbs for way in (0, 1))
        )
        weighted = (block @ sparse.diags_array(rarity(block) ** 2) for block in blocks)
        matrix = sparse.csr_array(sparse.hstack([normalize(block) for block in weighted]))
        matrix = matrix[:, np.flatnonzero(holders(matrix) > 1)].astype(np.float32)
        if not matrix.nnz:
            return np.zeros((count, 1), np.float32)
        # Common verbs shape the space, since most verbs are seen once.
        weighted = sparse.diags_array(np.sqrt(np.bincount(rows), dtype=np.float32)) @ matrix
        *_, axes = randomized_svd(weighted, min(_DIMENSIONS, *matrix.shape), random_state=seed)
        return np.asarray(normalize(matrix @ axes.T))

    def clustered(self, vectors: np.ndarray, seed: int) -> "Surface":
        """Replace each verb with its cluster, which takes the name of its commonest verb."""
        from sklearn.cluster import MiniBatchKMeans

        count = min(_CLUSTERS, len(self.verbs))
        clusters = MiniBatchKMeans(count, random_state=seed).fit_predict(vectors[::2])
        rarest_first = np.argsort(np.bincount(self.triples[:, 1]), kind="stable").tolist()
        names = {int(clusters[verb]): self.verbs[verb] for verb in rarest_first}
        triples = np.column_stack([self.triples[:, 0], clusters[self.triples[:, 1]], self.triples[:, 2]])
        verbs = [names.get(cluster, "") for cluster in range(count)]
        return replace(self, verbs=verbs, triples=np.unique(triples, axis=0))
