"""Train and test the Datalog grammar on a data set laid out as Saparov's are."""

import logging
import re
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from ....kb.files import Tally, read_text
from ....parsers.datalog.terms import Term, canonical, read_term
from ....parsers.pairs import split_words
from ...pairs.files import Pair, prolog_pairs
from ...pairs.training import train_datalog
from ..setup import Setup
from .outcomes import QuestionOutcome, figures, record

_log = logging.getLogger(__name__)


def run_datalog(setup: Setup, stem: str, execute: Callable[[Term], object] | None = None) -> dict[str, float]:
    """`stem` starts the names of the data set's files."""
    train, test = (
        _pairs(setup.file(f"{stem}_{part}")) + _pairs(setup.file(f"{stem}_{part}_remaining"))
        for part in ("train", "test")
    )
    given = {name: setup.file(f"{stem}_{name}") for name in ("lexicon", "types") if setup.option(name, True)}
    _log.info("Training on %d pairs", len(train))
    started = time.process_time()
    _, parser = train_datalog(
        train,
        _pairs(given["lexicon"]) if "lexicon" in given else [],
        Tally(strict=True),
        types=given.get("types"),
        rerank=setup.option("rerank", True),
        seed=setup.seed,
    )
    training_seconds, parser.timeouts = time.process_time() - started, 0
    for number in parser.underivable:
        _log.warning("No derivation: %s", train[number].sentence)

    _log.info("Parsing %d sentences", len(test))
    outcomes, seconds = [], []
    for pair in test:
        started = time.process_time()
        found = parser.parse(split_words(pair.sentence))
        seconds.append(time.process_time() - started)
        outcome = QuestionOutcome(" and ".join(given) or "neither", pair.sentence, pair.form)
        for best in found:
            form, gold = read_term(best.form), read_term(pair.form)
            same_answer = execute is not None and execute(form) == execute(gold)
            outcome = outcome.answered(best, canonical(form) == canonical(gold), same_answer)
        outcomes.append(outcome)
    record(setup, outcomes)

    seen = {pair.sentence for pair in train}
    unseen = [outcome for outcome in outcomes if outcome.sentence not in seen]
    return {
        **figures(outcomes),
        **(figures(outcomes, "execution_", by="same_answer") if execute else {}),
        **figures(unseen, "unrepeated_"),
        "sentences": len(outcomes),
        "unrepeated_sentences": len(unseen),
        "training_pairs": len(train),
        "underivable": len(parser.underivable),
        "timeouts": parser.timeouts,
        "training_cpu_seconds": training_seconds,
        "median_parse_cpu_seconds": median(seconds),
    }


def _pairs(path: Path) -> list[Pair]:
    """Some examples stand inside comments, and the published splits count them."""
    return prolog_pairs(re.sub(r"/\*|\*/", "", read_text(path)), path, Tally(strict=True))
