"""Train the fast reader, tune the encoder on the same text, and calibrate the two on a part held out."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ....kb.ontology import Ontology
from ....kb.snapshot import Snapshot
from ...interface import TrainingSet
from ...reading.training import label_pairs
from ...reading.training.corpus import Corpus, LabelledBatch
from ...text.wordings import label_words
from ..model import ProseModel
from ..training import fit_scorer
from .calibrating import calibrated, held_out_part, is_held_out
from .cascade import Cascade
from .distilling import distilled
from .extras import require_extra
from .lessons import Lesson, lessons_of, windows_of
from .model import EncoderModel

_log = logging.getLogger(__name__)

_BUDGET = 1_300_000  # word pieces, over all passes
_EPOCHS = (3, 5)
_STATING_SHARE = 0.6  # of the budget, at most, for the windows that state something


def check_encoder(name: str) -> None:
    """Raise the error that training would, if a package is missing or the encoder cannot be loaded."""
    require_extra("encoder")
    from .pretrained import Pretrained

    Pretrained(name)


def train(
    training_set: TrainingSet,
    snapshot: Snapshot,
    *,
    encoder: str,
    seed: int = 0,
    spacy_model: str | None = None,
    distil: bool = False,
    checkpoint: Path | None = None,
) -> EncoderModel | ProseModel:
    """With `distil`, return the fast reader that the encoder has taught.

    `checkpoint` is a file in which tuning keeps its progress. It must be of this very input.
    """
    require_extra("encoder")
    from . import tuning

    pretrained = tuning.load_pretrained(encoder, seed)
    random = np.random.default_rng(seed)
    corpus, front, labelled = label_pairs(training_set, snapshot, spacy_model, random, may_bootstrap=True)
    fast = fit_scorer(corpus, front, labelled, random)
    passages = corpus.is_source and _has_passages(labelled)
    lessons, epochs = _within_budget(
        list(_lessons(corpus, fast, labelled, pretrained.tokenizer, passages, random)), random
    )
    held_out = held_out_part(corpus, fast, labelled, passages)
    if not distil:  # the rest of the text would only take up memory
        labelled.clear()
        corpus.batches.clear()
    descriptions = [_description(snapshot.ontology, relation) for relation in corpus.relations]
    learner = tuning.Learner(pretrained, len(front.typer.kinds), descriptions)
    tuning.tune(learner, lessons, epochs, seed, checkpoint)
    cascade = Cascade(fast, tuning.finished(learner, passages))
    del pretrained, learner, lessons
    return distilled(cascade, corpus, labelled, random) if distil else calibrated(cascade, corpus, held_out)


def _has_passages(labelled: Sequence[LabelledBatch]) -> bool:
    """A model that never saw two sentences together cannot be trusted to read across them."""
    sentences = sum(int((~one.batch.in_title).sum()) for one in labelled)
    return sentences >= 2 * sum(len(one.batch.documents) for one in labelled)


def _lessons(
    corpus: Corpus,
    fast: ProseModel,
    labelled: Sequence[LabelledBatch],
    tokenizer: Any,
    passages: bool,
    random: np.random.Generator,
) -> Iterator[Lesson]:
    """Of the windows that state nothing, keep no more than the budget could use."""
    share = 2 * _BUDGET / min(_EPOCHS) / sum(len(one.batch.tokens) for one in labelled)
    for number, one in enumerate(labelled):
        _log.info("Preparing the encoder's examples: %d%%", 100 * number / len(labelled))
        if passages:
            one = corpus.label(one.batch, one.mentions, near_only=False, across=True)
        windows = windows_of(one, ~is_held_out(number, one), tokenizer, passages)
        lessons = lessons_of(corpus, fast, one, windows, random)
        yield from (lesson for lesson in lessons if lesson.is_stating or random.random() < share)


def _within_budget(lessons: list[Lesson], random: np.random.Generator) -> tuple[list[Lesson], int]:
    """Return the lessons to learn, and how many passes to make."""
    lengths = np.array([len(lesson.window.pieces) for lesson in lessons])
    epochs = int(np.clip(_BUDGET // max(lengths.sum(), 1), *_EPOCHS))
    order = random.permutation(len(lessons))
    is_stating = np.array([lessons[number].is_stating for number in order], bool)
    is_first = is_stating & (np.cumsum(lengths[order] * is_stating) <= _STATING_SHARE * _BUDGET / epochs)
    order = order[np.argsort(np.select([is_first, ~is_stating], [0, 1], 2), kind="stable")]
    return [lessons[number] for number in order[np.cumsum(lengths[order]) <= _BUDGET / epochs]], epochs


def _description(ontology: Ontology, number: int) -> str:
    """Say in words all that the ontology knows of a relation."""
    relation = ontology.relations[number]
    subject, object_ = (
        "something" if kind is None else ontology.categories[kind].label
        for kind in (relation.domain, relation.range)
    )
    phrases = [
        phrase.replace("{subject}", subject).replace("{object}", object_) for phrase in relation.phrases
    ]
    return ". ".join(filter(None, [" ".join(label_words(relation)), *phrases, relation.description]))
