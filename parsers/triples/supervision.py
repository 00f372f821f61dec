"""Decide which belief, if any, each matched triple states.

A triple that names both arguments of a belief need not state it, but of a belief's triples at least one
probably does. The choices are sampled together with the verb HDP, so a phrase comes to stand for the
relation that it keeps turning up with. Triples that match nothing show what stating nothing looks like.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ...kb.ontology import Ontology
from ..interface import MappedVerb, TrainingSet
from .formalism import Statement, Triples
from .morphology import analyse
from .phrases import lexicon_of, without_apposition, wording_of
from .scoring import Triple
from .sightings import Verdicts
from .terms import NOTHING, Predicate
from .words import Verbs, roots, time_of

_SWEEPS = 8
_MOST_UNMATCHED = 20_000
_MOST_MATCHED = 40_000
_FIRST_ODDS = 100.0  # against nothing, for a belief that no other triple states
_MOST_SHARERS = 4
_MAP_ENTRY_WEIGHT = 10  # a user's map counts as this many examples


class Labelled(NamedTuple):
    triple: Triple  # a lexicon entry has only the verb
    form: Statement


def mapped_verbs(verb_map: Sequence[MappedVerb], ontology: Ontology) -> dict[str, list[str]]:
    """Return the predicates of each listed verb's roots."""
    mapped = defaultdict(set)
    for verb, relation, reverse in verb_map:
        predicate = Predicate.worded(ontology.relations[ontology.relation_numbers[relation]], reverse)
        mapped[wording_of(verb).exact].add(str(predicate))
    return {verb: sorted(predicates) for verb, predicates in mapped.items()}


def listed_verbs(ontology: Ontology) -> list[tuple[str, str]]:
    """Return the ontology's verb phrases with their predicates, but none that many relations share."""
    listed = [
        (verb, str(Predicate.worded(relation, reverse)))
        for relation in ontology.relations
        for verb, reverse in lexicon_of(relation)
    ]
    counts = Counter(verb for verb, _ in listed)
    return [
        (without_apposition(verb), predicate) for verb, predicate in listed if counts[verb] <= _MOST_SHARERS
    ]


def denied_triples(training_set: TrainingSet, ontology: Ontology) -> dict[Triple, list[str]]:
    denied = defaultdict(list)
    for document, relation, subject_span, object_span in training_set.denials:
        if triple := training_set.documents[document].triple:
            denied[triple].append(
                str(Predicate.worded(ontology.relations[relation], subject_span > object_span))
            )
    return dict(denied)


def label_triples(
    training_set: TrainingSet, triples: Triples, verdicts: Verdicts, random: Random
) -> list[Labelled]:
    terms, relations, mapped = triples.terms, triples.terms.snapshot.ontology.relations, verdicts.mapped
    options: dict[Triple, list[Statement]] = defaultdict(list)
    for match in training_set.matches:
        triple, relation = training_set.documents[match.document].triple, relations[match.relation]
        if triple and analyse(triple[1]).asserted:
            reverse = match.subject_span > match.object_span
            first, second = map(
                terms.term, (match.object, match.subject) if reverse else (match.subject, match.object)
            )
            predicate = str(Predicate.worded(relation, reverse))
            is_denied = predicate in verdicts.denied.get(triple, ())
            if predicate in mapped.get(roots(triple[1]), [predicate]) and not is_denied:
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
    entries = [(verb, predicate) for verb, predicates in mapped.items() for predicate in predicates]
    entries = [*entries * _MAP_ENTRY_WEIGHT, *verdicts.listed]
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
                prior * verbs.probability(verb, verbs.context(form))
                for form, prior in zip(forms, odds, strict=True)
            ]
            current[triple] = new = random.choices(forms, weights)[0]
            verbs.add(verb, verbs.context(new), random)
            stating[new[:3]] += 1
        verbs.hdp.resample_concentrations(random)
    return list(map(Labelled, current, current.values()))
