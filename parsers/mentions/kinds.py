"""The kinds of thing that a store holds, and how well each suits each role of its relations.

Role 2r is the subject of the reader's relation r, and role 2r + 1 its object.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from ...kb.ontology import Ontology
from ...kb.snapshot import Snapshot
from ..text.lexicon import describe
from .names import store_names
from .usage import Usage

_MOST_CATEGORIES = 300
_MOST_CLUSTERS, _CLUSTERED_ENTITIES = 40, 30_000
_TYPICAL_SHARE = 0.3  # a kind suits a role fully if it fills it this often, as against the role's usual kinds
_TWINS = (0.7, 0.85)  # the likeness from which a cluster suits another's roles in part, and in full
_TERM_SHARES = (0.15, 0.45)  # stores hold some stray words in any role
_FREQUENT = 10  # uses of a word in the training text
_STRANGE = 0.15  # a name with this much chance of being of any kind is as likely as not to be of one
_CONCEIVABLE = 0.1
_VAGUE_FIT = 0.6  # of a kind that may or may not lie under the wanted one, as a person may be a writer


def bearers_of(snapshot: Snapshot) -> sparse.csr_array:
    """Return (name keys, entities), with 1 where an entity bears a name."""
    starts, bearers = snapshot.bearers
    return sparse.csr_array(
        (np.ones(len(bearers), np.float32), np.array(bearers), np.array(starts)),
        shape=(len(starts) - 1, snapshot.entity_count),
    )


def role_counts(snapshot: Snapshot, relations: Sequence[str]) -> sparse.csr_array:
    """Count each entity's beliefs in each role: (entities, 2 * relations). A symmetric one counts in both."""
    ontology, position = snapshot.ontology, np.full(len(snapshot.ontology.relations), -1)
    for place, id_ in enumerate(relations):
        if id_ in ontology.relation_numbers:
            position[ontology.relation_numbers[id_]] = place
    subject, relation, object_ = np.asarray(snapshot.beliefs).T
    both_ways = np.array([one.symmetric for one in ontology.relations], bool)[relation]
    role = 2 * position[relation]
    entities = np.concatenate([subject, object_, object_[both_ways], subject[both_ways]])
    roles = np.concatenate([role, role + 1, role[both_ways], role[both_ways] + 1])
    kept = (roles >= 0) & (entities < snapshot.entity_count)
    return sparse.csr_array(
        (np.ones(kept.sum(), np.float32), (entities[kept], roles[kept])),
        shape=(snapshot.entity_count, 2 * len(relations)),
    )


@dataclass(frozen=True, eq=False)
class Kinds:
    """The store's categories, and then clusters by role of the entities that have none."""

    relations: np.ndarray  # ids
    categories: np.ndarray  # ids
    centres: np.ndarray  # (clusters, roles)
    suits: np.ndarray  # (kinds, roles), from 0 to 1
    takes_terms: np.ndarray  # for each role, from 0 to 1, whether common nouns fill it
    nouns: np.ndarray  # for each kind, the stem of its category's label; 0 if it has none
    takes_others: np.ndarray = field(default_factory=lambda: np.zeros(0))  # see `are_english`

    @classmethod
    def learn(cls, snapshot: Snapshot, relations: Sequence[str], usage: Usage, seed: int) -> "Kinds":
        ontology, has_role = snapshot.ontology, _ones(role_counts(snapshot, relations))
        learned = [ontology.relations[ontology.relation_numbers[id_]] for id_ in relations]
        wanted = [category for relation in learned for category in (relation.domain, relation.range)]
        categories = _telling_categories(snapshot, wanted)
        ids = np.array([ontology.categories[category].id for category in categories], str)
        centres = _cluster(has_role[np.flatnonzero(_by_category(snapshot, ids) < 0)], seed)
        # A cluster is of the category that its main role asks for.
        of_kinds = [*categories, *(wanted[role] for role in centres.argmax(axis=1).tolist())]
        nouns = [
            0 if one is None else describe(ontology.categories[one].label or "-").stem for one in of_kinds
        ]
        terms = takes_terms(snapshot, has_role, usage)
        kinds = cls(np.array(relations), ids, centres, np.zeros(0), terms, np.array(nouns, np.int64))
        by_use = _suits_by_use(entity_kinds(kinds, snapshot), len(kinds), has_role)
        by_use[len(ids) :] = _shared_by_twins(by_use[len(ids) :])
        return replace(
            kinds,
            suits=np.maximum(by_use, _suits_by_ontology(ontology, of_kinds, wanted), dtype=np.float32),
        )

    def __len__(self) -> int:
        return len(self.categories) + len(self.centres)

    @property
    def are_english(self) -> bool:
        """Then they are not the store's, and `takes_others` says how well a name of none suits each role."""
        return bool(len(self.takes_others))

    @cached_property
    def likeness(self) -> np.ndarray:
        """(kinds, kinds), from 0 to 1: how far two kinds suit the same roles."""
        return _likeness(self.suits)

    @cached_property
    def likeness_powers(self) -> dict[int, np.ndarray]:
        """The higher the power, the more alike two kinds must be to count."""
        return {power: self.likeness**power for power in (2, 4, 6)}


@lru_cache(maxsize=1)
def entity_kinds(kinds: Kinds, snapshot: Snapshot) -> np.ndarray:
    """Return each entity's kind, or -1."""
    kind = _by_category(snapshot, kinds.categories)
    if len(kinds.centres):
        has_role = _ones(role_counts(snapshot, kinds.relations.tolist()))
        untyped = np.flatnonzero((kind < 0) & (np.diff(has_role.indptr) > 0))
        kind[untyped] = len(kinds.categories) + (has_role[untyped] @ kinds.centres.T).argmax(axis=1)
    return kind


def _by_category(snapshot: Snapshot, categories: np.ndarray) -> np.ndarray:
    """Return for each entity the position of the lowest of these at or above its stated category, or -1."""
    ontology, kinds = snapshot.ontology, {id_: kind for kind, id_ in enumerate(categories.tolist())}
    nearest = []
    for above in ontology.ancestors:
        listed = [category for category in sorted(above) if ontology.categories[category].id in kinds]
        lowest = max(listed, key=lambda category: len(ontology.ancestors[category]), default=None)
        nearest.append(-1 if lowest is None else kinds[ontology.categories[lowest].id])
    return np.array([*nearest, -1])[_first_categories(snapshot)]


def _first_categories(snapshot: Snapshot) -> np.ndarray:
    starts, members = snapshot.categories
    return np.where(snapshot.stated & (np.diff(starts) > 0), np.append(members, -1)[starts[:-1]], -1)


def _telling_categories(snapshot: Snapshot, wanted: list[int | None]) -> list[int]:
    """Return the commonest categories, unless roles ask for none and entities have them as mere tags."""
    first = _first_categories(snapshot)
    are_asked_for = sum(category is not None for category in wanted) >= len(wanted) / 4
    are_single = (np.diff(snapshot.categories.starts)[first >= 0] == 1).sum() >= 0.8 * (first >= 0).sum()
    counts = Counter(first[first >= 0].tolist())
    if len(counts) < 2 or not (are_asked_for or are_single):
        return []
    return sorted(category for category, _ in counts.most_common(_MOST_CATEGORIES))


def takes_terms(snapshot: Snapshot, has_role: sparse.csr_array, usage: Usage) -> np.ndarray:
    """Go by the share of a role's fillers that the corpus mostly writes in lower case."""
    uses = usage(store_names(snapshot).entities.lookup.keys)
    has_role = _ones(bearers_of(snapshot) @ has_role)
    is_term, is_name = uses.in_lower_case > uses.as_name, uses.as_name > uses.in_lower_case
    # The stray words in a store are the frequent ones, so those count for less.
    terms, names = (
        (is_term / np.sqrt(1 + uses.in_lower_case / _FREQUENT)) @ has_role,
        is_name.astype(np.float32) @ has_role,
    )
    return np.interp(terms / (terms + names + 1), _TERM_SHARES, (0, 1)).astype(np.float32)


def _ones(counts: Any) -> sparse.csr_array:
    return sparse.csr_array(counts > 0, dtype=np.float32)


def _cluster(has_role: sparse.csr_array, seed: int) -> np.ndarray:
    """Return the centres of clusters of rows, each of length 1. Small stores get one for each role."""
    from sklearn.cluster import KMeans

    filled = np.flatnonzero(np.diff(has_role.indptr))
    rows = has_role[np.random.default_rng(seed).permutation(filled)[:_CLUSTERED_ENTITIES]].toarray()
    if not len(rows):
        return rows
    count = min(len(np.unique(rows, axis=0)), _MOST_CLUSTERS, int(rows.any(axis=0).sum()))
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    centres = KMeans(count, random_state=seed).fit(rows).cluster_centers_
    return centres / np.linalg.norm(centres, axis=1, keepdims=True)


def _suits_by_use(kind: np.ndarray, count: int, has_role: sparse.csr_array) -> np.ndarray:
    typed = np.flatnonzero(kind >= 0)
    members = sparse.csr_array((np.ones(len(typed)), (kind[typed], typed)), shape=(count, len(kind)))
    fillers = sparse.csr_array(members @ has_role).toarray()
    rates = fillers / (members.sum(axis=1)[:, None] + 3)
    typical = (fillers * rates).sum(axis=0) / fillers.sum(axis=0).clip(1)
    return (rates / (_TYPICAL_SHARE * typical + 1e-9)).clip(max=1)


def _likeness(suits: np.ndarray) -> np.ndarray:
    unit = suits / np.linalg.norm(suits, axis=1, keepdims=True).clip(1e-6)
    return np.maximum(unit @ unit.T, np.eye(len(suits), dtype=np.float32))


def _shared_by_twins(suits: np.ndarray) -> np.ndarray:
    """Clustering parts the towns whose state is stored from the others, though they have one too."""
    return (np.interp(_likeness(suits), _TWINS, (0, 1))[:, :, None] * suits).max(axis=1, initial=0)


def _suits_by_ontology(ontology: Ontology, kinds: list[int | None], roles: list[int | None]) -> np.ndarray:
    def suits(kind: int | None, wanted: int | None) -> float:
        if kind is None or wanted is None:
            return 0
        if wanted in ontology.ancestors[kind]:
            return 1
        near = {wanted, *ontology.categories[wanted].parents}
        is_vague = kind in ontology.ancestors[wanted] or (
            not near.isdisjoint(ontology.ancestors[kind]) and not ontology.exclusive(kind, wanted)
        )
        return _VAGUE_FIT if is_vague else 0

    columns = {wanted: [suits(kind, wanted) for kind in kinds] for wanted in set(roles)}
    return np.column_stack([columns[wanted] for wanted in roles])


@dataclass(frozen=True, eq=False)
class Typing:
    """What kind of thing each mention is. What its `chances` leave over is for "none of the kinds"."""

    kinds: np.ndarray  # (mentions, a few), the likeliest first
    chances: np.ndarray
    is_term: np.ndarray  # whether it is in lower case
    linkability: np.ndarray  # the chance that it is like a stored bearer of its name; 1 if it means none
    is_namesake: np.ndarray  # the text clearly shows that it is of another kind than its stored bearers
    of: Kinds

    @property
    def best(self) -> np.ndarray:
        """The likeliest kind, or -1 if it is surely of none. Lesser doubts count once, in `fit`."""
        return np.where(self.chances[:, 0] > _CONCEIVABLE, self.kinds[:, 0], -1)

    def chances_of(self, mention: int, kinds: np.ndarray) -> np.ndarray:
        """Return for each of some kinds the chance that a mention is of it, or of one much like it."""
        return (self.of.likeness_powers[4][kinds[:, None], self.kinds[mention]] * self.chances[mention]).sum(
            axis=1
        )

    def spread_out(self) -> sparse.csr_array:
        """Return (mentions, kinds). Most names that look like no stored one are of some kind all the same."""
        chances = self.chances * ((1 + _STRANGE) / (self.chances.sum(axis=1, keepdims=True) + _STRANGE))
        return spread(self.kinds, chances, len(self.of))

    @property
    def fit(self) -> np.ndarray:
        """The chance that each mention may fill each role: (mentions, roles)."""
        return _fit(self)


@lru_cache(maxsize=1)  # kept for every batch of a training, it would take gigabytes
def _fit(typing: Typing) -> np.ndarray:
    chances, kinds = typing.spread_out(), typing.of
    fit = chances @ kinds.suits
    if kinds.are_english:
        fit += (1 - chances.sum(axis=1)[:, None]).clip(0) * kinds.takes_others
    fit[typing.is_term] *= kinds.takes_terms
    return np.minimum(fit, 1, out=fit)


def spread(kinds: np.ndarray, chances: np.ndarray, count: int) -> sparse.csr_array:
    starts = np.arange(len(kinds) + 1) * kinds.shape[1]
    return sparse.csr_array(
        (chances.ravel(), kinds.ravel().astype(np.int64), starts), shape=(len(kinds), count)
    )


def as_sparse(chances: np.ndarray) -> sparse.csr_array:
    """Several times quicker than SciPy's own conversion."""
    cells, (count, width) = np.flatnonzero(chances != 0), chances.shape
    starts = cells.searchsorted(np.arange(count + 1) * width)
    return sparse.csr_array((chances.take(cells), cells % width, starts), shape=chances.shape)
