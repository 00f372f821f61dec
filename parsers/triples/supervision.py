"""Decide which belief, if any, each matched triple states.

A triple that names both arguments of a belief need not state it, but of a belief's triples at least one
probably does. The choices are sampled together with the verb HDP, so a phrase comes to stand for the
relation that it keeps turning up with. Triples that match nothing show what stating nothing looks like.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ..interface import MappedVerb, TrainingSet
from .formalism import Statement, Triples
from .morphology import analyse
from .phrases import lexicon_of
from .scoring import Triple
from .terms import NOTHING, Predicate
from .words import Verbs, roots, time_of

_SWEEPS = 8
_MOST_UNMATCHED = 20_000
_MOST_MATCHED = 40_000
_FIRST_ODDS = 100.0  # against nothing, for a belief that no other triple states
_MAP_ENTRY_WEIGHT = 10  # a user's map counts as this many examples


class Labelled(NamedTuple):
    triple: Triple  # a lexicon entry has only the verb
    form: Statement


def label_triples(
    training_set: TrainingSet, triples: Triples, verb_map: Sequence[MappedVerb], random: Random
) -> list[Labelled]:
    terms, relations = triples.terms, triples.terms.snapshot.ontology.relations
    mapped = defaultdict(set)
    for verb, relation, reverse in verb_map:
        symmetric = relations[terms.snapshot.ontology.relation_numbers[relation]].symmetric
        mapped[roots(verb)].add(str(Predicate(relation, reverse and not symmetric)))
    options: dict[Triple, list[Statement]] = defaultdict(list)
    for match in training_set.matches:
        triple, relation = training_set.documents[match.document].triple, relations[match.relation]
        if triple and analyse(triple[1]).asserted:
            reverse = match.subject_span > match.object_span
            first, second = map(
                terms.term, (match.object, match.subject) if reverse else (match.subject, match.object)
            )
            predicate = str(Predicate(relation.id, reverse and not relation.symmetric))
            if predicate in mapped.get(roots(triple[1]), [predicate]):
                options[triple].append(Statement(predicate, first, second, time_of(triple[1])))
    unmatched = [
        triple
        for triple in dict.fromkeys(document.triple for document in training_set.documents)
        if triple
        and triple not in options
        and terms.referents(triple[0])
        and terms.referents(triple[2])
        and analyse(triple[1]).roots
        and roots(triple[1]) not in mapped
    ]
    fixed = [
        Labelled(
            triple,
            Statement(
                NOTHING,
                random.choice(terms.referents(triple[0])),
                random.choice(terms.referents(triple[2])),
                time_of(triple[1]),
            ),
        )
        for triple in random.sample(unmatched, min(len(unmatched), _MOST_UNMATCHED))
    ]
    entries = [
        (verb, predicate) for verb, own in mapped.items() for predicate in sorted(own)
    ] * _MAP_ENTRY_WEIGHT
    for relation in relations:
        entries += [
            (verb, str(Predicate(relation.id, reverse and not relation.symmetric)))
            for verb, reverse in lexicon_of(relation)
        ]
    fixed += [
        Labelled(("", verb, ""), Statement(predicate, "", "", time_of(verb))) for verb, predicate in entries
    ]
    chosen = dict(random.sample(list(options.items()), min(len(options), _MOST_MATCHED)))
    return fixed + _sample_statements(chosen, fixed, triples, set(mapped), random)


def _sample_statements(
    options: dict[Triple, list[Statement]],
    fixed: list[Labelled],
    triples: Triples,
    mapped: set[str],
    random: Random,
) -> list[Labelled]:
    verbs = Verbs(triples, {})
    for triple, form in fixed:
        verbs.add(triple[1], verbs.context(form), random)
    current: dict[Triple, Statement] = {}
    stating: Counter[tuple[str, ...]] = Counter()  # how many triples state each belief
    for sweep in range(_SWEEPS):
        for triple, forms in options.items():
            verb = triple[1]
            if old := current.get(triple):
                verbs.remove(verb, verbs.context(old), random)
                stating[old[:3]] -= 1
            odds = [1 if stating[form[:3]] else _FIRST_ODDS for form in forms]
            # At first every match is believed, since nothing has had a head start.
            if sweep and roots(verb) not in mapped:
                forms, odds = [*forms, forms[0]._replace(predicate=NOTHING)], [*odds, len(forms)]
            weights = [
                own * verbs.probability(verb, verbs.context(form))
                for form, own in zip(forms, odds, strict=True)
            ]
            current[triple] = new = random.choices(forms, weights)[0]
            verbs.add(verb, verbs.context(new), random)
            stating[new[:3]] += 1
        verbs.hdp.resample_concentrations(random)
    return list(map(Labelled, current, current.values()))
