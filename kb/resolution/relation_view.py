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
    """Return a row of RELATION_FEATURES for each pair of senses."""
    sense, role, other, _ = senses.roles[senses.roles[:, 0] != senses.roles[:, 2]].T
    facts, neighbours, roles = (
        incidence(sense, trait, len(senses)) for trait in (pack(role, other), other, role)
    )
    columns = [np.ones(len(pairs))]
    for traits in (facts, neighbours):
        rare = shared(traits, pairs, 1 / np.maximum(holders(traits) - 1, 1))
        columns += [rare > 0, np.sqrt(np.minimum(rare, 2)), cosine(traits, pairs)]
    labels = [name_key(relation.label).split() for relation in senses.ontology.relations]
    used = np.unique(role)
    words = sparse.csr_array(
        roles @ incidence_of([(word, own % 2) for word in labels[own // 2]] for own in used.tolist())
    )
    words.data[:] = 1
    degrees = np.log1p(np.diff(neighbours.indptr))[pairs] / 3
    synonymous = senses.means_same[role // 2]
    single = senses.single_valued[role]
    single_roles = incidence(sense[single], role[single], len(senses))
    single_facts = incidence(sense[single], pack(role, other)[single], len(senses))
    both_have, agree = (
        shared(traits, pairs, np.ones_like(holders(traits))) for traits in (single_roles, single_facts)
    )
    columns += [
        cosine(roles, pairs),
        cosine(words, pairs),
        degrees.min(axis=1),
        degrees.max(axis=1),
        *(np.isin(pack(*pairs.T), pack(sense, other)[own]) for own in (~synonymous, synonymous)),
        both_have > agree,
    ]
    return np.column_stack(columns).astype(np.float32)


def shared_facts_in_words(senses: Senses, one: int, other: int, most: int = 3) -> list[str]:
    """Return the facts that both senses have, each said of "both"."""
    phrases = []
    for role, argument in sorted(senses.facts_of(one).keys() & senses.facts_of(other).keys())[:most]:
        label, name = senses.ontology.relations[role // 2].label, senses.name(argument)
        phrases.append(f"{name} | {label} | both" if role % 2 else f"both | {label} | {name}")
    return phrases
