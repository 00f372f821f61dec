"""Train and test hybrid trees on splits of a corpus."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import get_args

from ....kb.errors import KbreadError
from ....parsers.hybrid import Context, HybridParser, MeaningTree
from ....parsers.hybrid.inventory import Pair
from ..setup import Setup
from .outcomes import QuestionOutcome

_log = logging.getLogger(__name__)

Split = tuple[list[int], list[int]]  # training and test ids


def hybrid_outcomes(
    setup: Setup,
    part: str,
    corpus: Mapping[int, Pair],
    splits: Sequence[Split],
    *,
    names: Sequence[Pair] = (),
    normal: Callable[[MeaningTree], object] = str,
    execute: Callable[[str], object] | None = None,
) -> Iterator[QuestionOutcome]:
    """Two meanings are the same form if `normal` makes them equal."""
    wanted = setup.option("context", "mixgram")
    if (context := next((known for known in get_args(Context) if known == wanted), None)) is None:
        raise KbreadError(
            f"context cannot be {wanted!r}", cure=f"Choose from: {', '.join(get_args(Context))}."
        )
    for number, (train, test) in enumerate(splits[: max(setup.option("folds", 10), 1)], 1):
        _log.info("%s: split %d of %d", part, number, len(splits))
        parser = HybridParser.train(
            [corpus[n] for n in train],
            names=names,
            context=context,
            rerank=setup.option("rerank", True),
            normal=normal,
            seed=setup.seed,
        )
        for words, gold in (corpus[n] for n in test):
            outcome = QuestionOutcome(part, " ".join(words), str(gold))
            for meaning, best in parser.meanings(words):
                same_answer = execute is not None and execute(best.form) == execute(outcome.gold)
                outcome = outcome.answered(best, normal(meaning) == normal(gold), same_answer)
            yield outcome
