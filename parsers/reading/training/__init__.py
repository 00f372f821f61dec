"""Train the stages before the scorer, each on the out-of-fold output of the one before."""

import logging
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....kb.errors import KbreadError
from ....kb.snapshot import Snapshot
from ...interface import Document, TrainingSet
from ...mentions.batch import Batch, batch_ranges
from ...mentions.english_kinds import english_kinds, evident_kinds
from ...mentions.finder import MentionFinder, Mentions
from ...mentions.kinds import Kinds
from ...mentions.typer import Typer
from ..model import FrontStages
from ..relations import FEW_RELATIONS
from .background import background_rates
from .corpus import Corpus, LabelledBatch
from .mentions import train_finder

_log = logging.getLogger(__name__)

_BACKGROUND_BATCHES = 60
# With fewer facts for a relation, training bootstraps. A store that was not drawn from the text needs more.
_FEW_FACTS, _FEW_OTHER_FACTS = 25, 150
_MOST_SEEDS = 20_000
_MANY_MATCHES = 500  # with so many, a store that was drawn from the text can teach without bootstrapping


def is_small(snapshot: Snapshot) -> bool:
    return _facts_per_relation(snapshot) < _FEW_OTHER_FACTS


def _facts_per_relation(snapshot: Snapshot) -> float:
    return len(snapshot.beliefs) / max(len(np.unique(snapshot.beliefs[:, 1])), 1)


def label_pairs(
    training_set: TrainingSet,
    snapshot: Snapshot,
    spacy_model: str | None,
    random: np.random.Generator,
    may_bootstrap: bool = False,
) -> tuple[Corpus, FrontStages, list[LabelledBatch]]:
    """Learn to find mentions and their types, and label their pairs by the store's beliefs."""
    if not (training_set.matches or (may_bootstrap and is_small(snapshot))):
        raise KbreadError(
            "no sentence names both arguments of a belief", cure="Train on text about the stored entities."
        )
    is_seeded = may_bootstrap and _facts_per_relation(snapshot) < _FEW_FACTS
    is_seeded = is_seeded and len(training_set.matches) < _MANY_MATCHES
    corpus = Corpus(training_set, snapshot, spacy_model, random, is_seeded)
    if may_bootstrap and not (is_seeded or corpus.is_source) and is_small(snapshot):
        corpus = Corpus(training_set, snapshot, spacy_model, random, is_seeded := True)
    _log.info("Learning names")
    finder = train_finder(corpus, random)
    found = [(batch, finder.find(batch, corpus.knowledge)) for batch in corpus.batches]
    _log.info("Learning types")
    if is_seeded:
        typer = _english_typer(corpus, finder, found, random)
    else:
        kinds = Kinds.learn(snapshot, corpus.relation_ids, finder.usage, int(random.integers(1 << 31)))
        typer = Typer.train(found, kinds, corpus.knowledge, corpus.is_source, random)
    typed = [(batch, typer.type(batch, mentions, corpus.knowledge)) for batch, mentions in found]
    _log.info("Learning wordings")
    # Bootstrapping many relations would take too long on every pair of names.
    near_only = len(corpus.relations) > FEW_RELATIONS if is_seeded else not corpus.is_source
    if near_only and not is_seeded:
        some = typed[:: -(len(typed) // -_BACKGROUND_BATCHES)]
        corpus.background = background_rates(corpus, (corpus.label(*one, near_only=False) for one in some))
    labelled = [corpus.label(*one, near_only=near_only) for one in typed]
    return corpus, FrontStages(finder, typer, corpus.seen, near_only, spacy_model), labelled


def _english_typer(
    corpus: Corpus, finder: MentionFinder, found: list[tuple[Batch, Mentions]], random: np.random.Generator
) -> Typer:
    """The typer learns from English alone. Then what it makes of the seeds shows what each role asks for."""
    by_labels = english_kinds(corpus.snapshot, corpus.relation_ids, corpus.usage)
    evident = [evident_kinds(*one) for one in found]
    typer = Typer.train(found, by_labels, corpus.knowledge, True, random, evident)
    typed = [
        (np.where(mentions.preferred, mentions.key, -1), typer.type(batch, mentions, corpus.knowledge).typing)
        for batch, mentions in [*found, *_seeds_alone(corpus, finder)]
    ]
    return replace(typer, kinds=english_kinds(corpus.snapshot, corpus.relation_ids, corpus.usage, typed))


def _seeds_alone(corpus: Corpus, finder: MentionFinder) -> Iterator[tuple[Batch, Mentions]]:
    """Make a line of each seed's name. The text may never name it, but its spelling can show its kind."""
    snapshot = corpus.snapshot
    entities = np.unique(snapshot.beliefs[:, [0, 2]])
    names = map(snapshot.entity_name, entities[entities < snapshot.entity_count][:_MOST_SEEDS].tolist())
    documents = [Document("", f"See {name}.") for name in names]
    for part in batch_ranges(documents):
        batch = Batch(documents[part], corpus.spacy_model)
        yield batch, finder.find(batch, corpus.knowledge)
