"""Train a parser on pairs of sentence and logical form."""

import logging
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ...kb.errors import KbreadError
from ...kb.files import Tally, atomic_output, read_lines, read_text
from ...kb.files.paths import StrPath
from ...parsers.datalog.forms import from_query
from ...parsers.datalog.terms import Term, read_term
from ...parsers.datalog.types import TypeChecker, read_declaration
from ...parsers.pairs import split_words
from ..corpora.rejects import warn_of_rejects
from .files import Pair, PairSource, given_pairs
from .parser import PairParser

if TYPE_CHECKING:
    from ...parsers.datalog.model import DatalogParser
    from ...parsers.hybrid import HybridParser

_log = logging.getLogger(__name__)

FAMILIES = ("datalog", "hybrid")
_QUERY_WITH_VARIABLES = re.compile(r"\s*answer\s*\(\s*[A-Z_]\w*\s*,")
_SHOWN = 10

Read = TypeVar("Read")


def train_pairs(
    pairs: PairSource,
    *,
    out: StrPath | None = None,
    parser: str | None = None,
    lexicon: PairSource = (),
    types: StrPath | None = None,
    grammar_file: StrPath | None = None,
    seed: int = 0,
    encoding: str | None = None,
    strict: bool = False,
) -> PairParser:
    """Learn from a file of pairs or from (sentence, form) tuples, and save the parser if `out` is given.

    The `parser` is by default datalog if the forms are like `answer(A, ...)`, and otherwise hybrid.
    """
    if parser not in (None, *FAMILIES):
        raise KbreadError(f"there is no parser {parser!r}", cure=f"Choose from: {', '.join(FAMILIES)}.")
    if out is None:
        return _train(pairs, parser, lexicon, types, grammar_file, seed, encoding, Tally(strict))
    inputs = [
        Path(one).resolve() for one in (pairs, lexicon, types, grammar_file) if isinstance(one, str | Path)
    ]
    if Path(out).resolve() in inputs:
        raise KbreadError("the parser would overwrite its own input", file=out, cure="Name another file.")
    with atomic_output(Path(out)) as draft:  # opened first, so that a bad path is known before the work
        trained = _train(pairs, parser, lexicon, types, grammar_file, seed, encoding, Tally(strict))
        trained.save(draft)
    return trained


def _train(
    source: PairSource,
    family: str | None,
    lexicon: PairSource,
    types: StrPath | None,
    grammar_file: StrPath | None,
    seed: int,
    encoding: str | None,
    tally: Tally,
) -> PairParser:
    pairs, entries = given_pairs(source, tally, encoding), given_pairs(lexicon, tally, encoding)
    with_variables = sum(bool(_QUERY_WITH_VARIABLES.match(pair.form)) for pair in pairs)
    family = family or ("datalog" if 2 * with_variables > len(pairs) else "hybrid")
    if family == "hybrid" and (types or grammar_file):
        raise KbreadError("hybrid trees take no types and no grammar", cure="They are for Datalog forms.")
    _log.info("Training the %s parser on %s pairs", family, f"{len(pairs):,}")
    if family == "datalog":
        used, model = train_datalog(pairs, entries, tally, types=types, grammar_file=grammar_file, seed=seed)
    else:
        used, model = _train_hybrid(pairs, entries, tally, seed)
    underivable = [used[number] for number in model.underivable]
    for pair in underivable[:_SHOWN]:
        _log.warning("No derivation: %s", KbreadError(pair.sentence, file=pair.file, line=pair.line))
    if len(underivable) > _SHOWN:
        _log.warning("No derivation: %s more", f"{len(underivable) - _SHOWN:,}")
    return PairParser(family, model, len(used) - len(underivable), underivable)


def train_datalog(
    pairs: Sequence[Pair],
    lexicon: Sequence[Pair],
    tally: Tally,
    *,
    types: StrPath | None = None,
    grammar_file: StrPath | None = None,
    rerank: bool = True,
    seed: int = 0,
) -> "tuple[list[Pair], DatalogParser]":
    """Return the pairs whose forms could be used, and the parser."""
    from ...parsers.datalog.lexicon import entry
    from ...parsers.datalog.model import DatalogParser

    def query(pair: Pair) -> tuple[list[str], Term]:
        from_query(term := read_term(pair.form))
        return split_words(pair.sentence), term

    entries = _usable(lexicon, lambda pair: entry(split_words(pair.sentence), read_term(pair.form)), tally)
    examples = _required(_usable(pairs, query, tally), tally)
    return [pair for pair, _ in examples], DatalogParser.train(
        [example for _, example in examples],
        lexicon=[example for _, example in entries],
        types=_read_types(Path(types)) if types else None,
        grammar=read_text(Path(grammar_file)) if grammar_file else None,
        grammar_file=grammar_file,
        rerank=rerank,
        seed=seed,
    )


def _train_hybrid(
    pairs: Sequence[Pair], lexicon: Sequence[Pair], tally: Tally, seed: int
) -> "tuple[list[Pair], HybridParser]":
    from ...parsers.hybrid import HybridParser
    from ...parsers.hybrid.notation import read_brackets, read_forms

    def check_entry(pair: Pair) -> None:
        if isinstance(read_brackets(pair.form), str):
            raise ValueError("a constant needs its function, as in city('paris')")

    entries = [pair for pair, _ in _usable(lexicon, check_entry, tally)]
    used = [pair for pair, _ in _required(_usable(pairs, lambda p: read_brackets(p.form), tally), tally)]
    both = [*used, *entries]
    meanings = read_forms([(pair.sentence, pair.form) for pair in both])
    examples = [(split_words(pair.sentence), meaning) for pair, meaning in zip(both, meanings, strict=True)]
    return used, HybridParser.train(examples[: len(used)], names=examples[len(used) :], seed=seed)


def _usable(pairs: Sequence[Pair], read: Callable[[Pair], Read], tally: Tally) -> list[tuple[Pair, Read]]:
    found = []
    for pair in pairs:
        try:
            found.append((pair, read(pair)))
        except ValueError as error:
            pair.reject(tally, f"cannot use the form: {error}")
    return found


def _required(examples: list[Read], tally: Tally) -> list[Read]:
    warn_of_rejects(tally)
    if not examples:
        raise KbreadError("there is no pair to learn from", cure="docs/pairs.md shows how to write them.")
    return examples


def _read_types(path: Path) -> TypeChecker:
    lines = [(number, line) for number, line in read_lines(path) if line.strip()[:1] not in ("", "%")]
    for number, line in lines:
        try:
            read_declaration(line)
        except ValueError as error:
            raise KbreadError(str(error), file=path, line=number, cure="Correct the declaration.") from None
    return TypeChecker(line for _, line in lines)
