"""What the store knows of each entity, as features.

In training every positive pair is in the store, while in new text few are. So a training fold sees
the store without the beliefs that were matched in it.
"""

from collections.abc import Sequence

import numpy as np

from ...kb.snapshot import Snapshot
from ..learning.features import bucket
from ..text.hashing import mix, text_hash
from .names import store_names

ROLES, CATEGORIES = 3, 2


class Knowledge:
    def __init__(self, snapshot: Snapshot, hidden: Sequence[np.ndarray] = ()) -> None:
        """`hidden` marks, for each fold, the beliefs that it must not see. With none, all see everything."""
        self.snapshot = snapshot
        self.names = store_names(snapshot)
        views = [snapshot.beliefs[~mask] for mask in hidden] or [snapshot.beliefs]
        self._views = [_View(snapshot, beliefs) for beliefs in views]
        self._fitting: dict[tuple[int, int | None], list[int]] = {}
        unattached = _degrees(snapshot, snapshot.beliefs) == 0
        self._known = np.stack([(view.degrees > 0) | unattached for view in self._views])
        categories = np.array([0, *(text_hash(category.id) for category in snapshot.ontology.categories)])
        self._categories = _leading(
            snapshot.categories.starts, categories[snapshot.categories.members + 1], CATEGORIES
        )

    def entities(self, keys: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """Return the best-known bearer of each name key, or -1 if the fold knows none."""
        entities = np.full(len(keys), -1)
        for number, chosen in self._by_view(folds, keys >= 0):
            bearers = self._views[number].best_bearers[keys[chosen]]
            entities[chosen] = np.where(self._known[number, bearers], bearers, -1)
        return entities

    def describe(self, entities: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """Return hashes of each entity's fame, categories and commonest roles, 0 where there are none."""
        columns = np.zeros((len(entities), 1 + CATEGORIES + ROLES), np.int64)
        for number, chosen in self._by_view(folds, entities >= 0):
            view, entity = self._views[number], entities[chosen]
            fame = mix(bucket(view.degrees[entity], 2, 4, 10))
            columns[chosen] = np.column_stack([fame, self._categories[entity], view.roles[entity]])
        return columns

    def fitting(self, key: int, category: int | None) -> list[int]:
        """Return the bearers of a name that may fill a role, the best-known first."""
        if (key, category) not in self._fitting:
            bearers = [
                entity for entity in self.snapshot.bearers.get(key) if self.snapshot.fits(entity, category)
            ]
            self._fitting[key, category] = sorted(bearers, key=self.degree, reverse=True)
        return self._fitting[key, category]

    def degree(self, entity: int) -> int:
        return int(self._views[0].degrees[entity])

    def _by_view(self, folds: np.ndarray, wanted: np.ndarray) -> list[tuple[int, np.ndarray]]:
        views = folds % len(self._views)
        return [(number, np.flatnonzero(wanted & (views == number))) for number in range(len(self._views))]


class _View:
    def __init__(self, snapshot: Snapshot, beliefs: np.ndarray) -> None:
        self.degrees = _degrees(snapshot, beliefs)
        starts, bearers = snapshot.bearers
        keys = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        self.best_bearers = bearers[np.lexsort((-self.degrees[bearers], keys))][starts[:-1]]
        hashes = [
            text_hash(f"{side} {r.id}") for r in snapshot.ontology.relations for side in ("subject", "object")
        ]
        entities, roles, counts = entity_roles(snapshot, beliefs)
        order = np.lexsort((-counts, entities))
        role_starts = entities.searchsorted(np.arange(snapshot.entity_count + 1))
        self.roles = _leading(role_starts, np.array(hashes, np.int64)[roles[order]], ROLES)


def entity_roles(snapshot: Snapshot, beliefs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Count how often each entity is the subject (role 2r) and the object (2r + 1) of relation r."""
    subjects, relations, objects = beliefs.astype(np.int64).T
    coded = np.append(subjects << 32 | 2 * relations, objects << 32 | 2 * relations + 1)
    coded, counts = np.unique(coded[coded >> 32 < snapshot.entity_count], return_counts=True)
    return coded >> 32, coded & 0xFFFFFFFF, counts


def _degrees(snapshot: Snapshot, beliefs: np.ndarray) -> np.ndarray:
    return np.bincount(beliefs[:, [0, 2]].ravel(), minlength=snapshot.entity_count)[: snapshot.entity_count]


def _leading(starts: np.ndarray, members: np.ndarray, count: int) -> np.ndarray:
    """Return the first few members of each list, filled up with zeros."""
    positions = starts[:-1, None] + np.arange(count)
    return np.append(members, 0)[np.where(positions < starts[1:, None], positions, -1)]
