"""Describe a pair of senses by their facts alone."""

import numpy as np
from scipy import sparse

from ..matrices import cosine, holders, incidence, incidence_of, shared
from ..packing import pack
from ..values import name_key
from .cotraining import Weight
from .senses import Senses

RELATION_FEATURES = {
    "constant": Weight(-0.7, least=None),
    "shares a fact": Weight(),
    "rarity of shared facts": Weight(),
    "fact cosine": Weight(),
    "shares a neighbour": Weight(1),
    "rarity of shared neighbours": Weight(1),
    "neighbour cosine": Weight(1),
    "role cosine": Weight(),
    "role word cosine": Weight(),
    "facts of the lesser known": Weight(least=None),
    "facts of the better known": Weight(least=None),
    "linked": Weight(-1, least=None, most=0),
    "linked as synonyms": Weight(2),
    "disagree": Weight(-1, least=None, most=0),
}


def relation_features(senses: Senses, pairs: np.ndarray) -> np.ndarray:
    """Return an array of shape (pairs, RELATION_FEATURES), for pairs of senses in shape (pairs, 2)."""
    sense, role, other, _ = senses.roles[senses.roles[:, 0] != senses.roles[:, 2]].T
    facts, neighbours, roles = (
        incidence(sense, trait, len(senses)) for trait in (pack(role, other), other, role)
    )
    rare_facts, rare_neighbours = (
        shared(traits, pairs, 1 / np.maximum(holders(traits) - 1, 1)) for traits in (facts, neighbours)
    )
    labels = [name_key(relation.label).split() for relation in senses.ontology.relations]
    words_of_roles = incidence_of(
        [(word, used % 2) for word in labels[used // 2]] for used in np.unique(role).tolist()
    )
    words = sparse.csr_array(roles @ words_of_roles)
    words.data[:] = 1
    degrees = np.log1p(np.diff(neighbours.indptr))[pairs] / 3
    links, synonymous = pack(sense, other), senses.means_same[role // 2]
    single = senses.single_valued[role]
    single_roles = incidence(sense[single], role[single], len(senses))
    single_facts = incidence(sense[single], pack(role, other)[single], len(senses))
    both_have, agree = (
        shared(traits, pairs, np.ones_like(holders(traits))) for traits in (single_roles, single_facts)
    )
    columns = {
        "constant": np.ones(len(pairs)),
        "shares a fact": rare_facts > 0,
        "rarity of shared facts": np.sqrt(np.minimum(rare_facts, 2)),
        "fact cosine": cosine(facts, pairs),
        "shares a neighbour": rare_neighbours > 0,
        "rarity of shared neighbours": np.sqrt(np.minimum(rare_neighbours, 2)),
        "neighbour cosine": cosine(neighbours, pairs),
        "role cosine": cosine(roles, pairs),
        "role word cosine": cosine(words, pairs),
        "facts of the lesser known": degrees.min(axis=1),
        "facts of the better known": degrees.max(axis=1),
        "linked": np.isin(pack(*pairs.T), links[~synonymous]),
        "linked as synonyms": np.isin(pack(*pairs.T), links[synonymous]),
        "disagree": both_have > agree,
    }
    return np.column_stack([columns[name] for name in RELATION_FEATURES]).astype(np.float32)


def shared_facts_in_words(senses: Senses, one: int, other: int, most: int = 3) -> list[str]:
    """Return the facts that both senses have, each said of "both"."""
    phrases = []
    for role, argument in sorted(senses.facts_of(one).keys() & senses.facts_of(other).keys())[:most]:
        label, name = senses.ontology.relations[role // 2].label, senses.name(argument)
        phrases.append(f"{name} | {label} | both" if role % 2 else f"both | {label} | {name}")
    return phrases
