"""Train the triple grammar by distant supervision."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from random import Random

from ...kb.errors import KbreadError
from ...kb.snapshot import Snapshot
from ..grammar import Example, Grammar, Sampler
from ..interface import MappedVerb, Prior, TrainingSet, Tree
from ..text.hashing import text_hash
from .formalism import Triples
from .model import BUNDLED_GRAMMAR, TripleModel, bind_grammar, make_ranker
from .morphology import analyse
from .ranking import Tallies, fit_weights
from .scoring import Triple, triple_tree
from .supervision import Labelled, label_triples
from .terms import NOTHING, Terms

_SWEEPS = 2
_FOLDS = 4
_MOST_RANKED = 2000  # triples of each fold that the weights are fitted on
_WORDINGS = 20


def train(
    training_set: TrainingSet,
    snapshot: Snapshot,
    *,
    seed: int = 0,
    verb_map: Sequence[MappedVerb] = (),
    grammar_text: str = BUNDLED_GRAMMAR,
    grammar_file: str | None = None,
) -> TripleModel:
    """`grammar_file` only names the text's source in errors."""
    triples = Triples(Terms(snapshot))
    grammar = bind_grammar(grammar_text, triples, {}, grammar_file)
    labelled = label_triples(training_set, triples, verb_map, Random(seed))
    labelled = [item for item in labelled if item.triple[0] or "V" in grammar.symbols]
    matched = {training_set.documents[match.document].triple for match in training_set.matches}
    return fit(grammar, triples.terms, labelled, matched, seed, grammar_file)


def fit(
    grammar: Grammar,
    terms: Terms,
    labelled: Sequence[Labelled],
    matched: Container[Triple | None],
    seed: int,
    grammar_file: str | None = None,
) -> TripleModel:
    """Train on triples whose statements are chosen. The ranker learns from those that match a belief."""
    sampler = Sampler(grammar, [as_example(grammar, item) for item in labelled], seed=seed)
    if len(sampler.underivable) >= sum(1 for item in labelled if item.triple[0]) > 0:
        raise KbreadError(
            "the grammar derives none of the training triples",
            file=grammar_file,
            cure="Start from the bundled grammar.",
        )
    for _ in range(_SWEEPS):
        sampler.sweep()
    # The weights are fitted on triples that neither the grammar nor the tallies have seen.
    folds = [
        text_hash(" ".join(sorted(item.triple[::2]))) // 2 % _FOLDS if item.triple in matched else -1
        for item in labelled
    ]
    ranked = []
    for fold in range(_FOLDS):
        held_out = [number for number, own in enumerate(folds) if own == fold]
        tallies = _tally([item for item, own in zip(labelled, folds, strict=True) if own != fold], terms)
        with sampler.without(held_out):
            ranker = make_ranker(grammar, terms, tallies)
            if grouped := [
                group
                for number in held_out[:_MOST_RANKED]
                if (group := ranker.pairings(labelled[number].triple))
            ]:
                ranked.append(ranker.rank(grouped, Prior("type"), as_if_unknown=True))
    stated = Counter(
        item.form.predicate for item in labelled if item.triple[0] and item.form.predicate != NOTHING
    )
    return TripleModel(
        grammar.to_json(),
        _tally(labelled, terms),
        fit_weights(ranked).tolist(),
        _wordings(labelled),
        dict(stated),
    )


def as_example(grammar: Grammar, item: Labelled) -> Example:
    """A triple's parts are its words. Its tree is given if the grammar has the usual shape, else latent."""
    (subject, verb, _), form = item
    if not subject:
        return Example([verb], form, "V", Tree("V", (verb,)))
    tree = triple_tree(item.triple)
    return Example(item.triple, form, tree=tree if grammar.derive(tree, form) else None)


def _tally(labelled: Sequence[Labelled], terms: Terms) -> Tallies:
    """Of the examples with the same two nouns only one counts for a word: they share their accidents."""
    stating = [item for item in labelled if item.form.predicate != NOTHING]
    words = {
        (form.predicate, root, *triple[::2], 0 if triple[0] else n)
        for n, (triple, form) in enumerate(stating)
        for root in analyse(triple[1]).roots
    }
    return Tallies(
        Counter(form.predicate for _, form in stating),
        Counter(sorted((predicate, root) for predicate, root, *_ in words)),
        Counter(
            (form.predicate, side, terms.type_of(form[1 + side]))
            for _, form in stating
            for side in (0, 1)
            if form.arg1
        ),
    )


def _wordings(labelled: Sequence[Labelled]) -> dict[str, list[str]]:
    verbs: dict[str, Counter[str]] = defaultdict(Counter)
    for triple, form in labelled:
        verbs[form.predicate][triple[1]] += 1
    return {
        predicate: [verb for verb, _ in own.most_common(_WORDINGS)]
        for predicate, own in verbs.items()
        if predicate != NOTHING
    }
