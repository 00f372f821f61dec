"""Read a grammar file. docs/models/grammar.md describes the format."""

import graphlib
import math
from dataclasses import dataclass, field
from os import PathLike
from typing import NamedTuple

from ...kb.errors import KbreadError
from .formalism import Formalism

_OPTIONS = ("given", "within", "from", "words", "barring", "concentration")


class Child(NamedTuple):
    symbol: str
    function: str | None  # None for a function word, which sees its parent's form and adds nothing to it


class Rule(NamedTuple):
    symbol: str
    text: str  # its right side, which is its outcome in the symbol's distribution
    children: tuple[Child, ...]
    weight: float


@dataclass
class Symbol:
    """A preterminal has no rules. It is a closed class if it lists its phrases."""

    name: str
    line: int
    options: dict[str, list[str]]
    rules: list[Rule] = field(default_factory=list)
    phrases: list[str] = field(default_factory=list)


def read_symbols(
    text: str, formalism: Formalism, file: str | PathLike[str] | None = None
) -> dict[str, Symbol]:
    """The start symbol comes first."""
    symbols: dict[str, Symbol] = {}
    uses: list[tuple[int, Child]] = []
    number = None
    try:
        for number, line in enumerate(text.splitlines(), 1):
            if not (words := line.partition("#")[0].split()):
                continue
            if words[0] not in ("->", "=", *_OPTIONS):
                if words[0] in symbols:
                    raise ValueError(f"{words[0]} is declared twice")
                symbols[words[0]] = symbol = Symbol(words[0], number, _options(words[1:], formalism, {}))
                continue
            if (symbol := next(reversed(symbols.values()), None)) is None:
                raise ValueError(f"`{words[0]}` comes before any symbol")
            if words[0] in _OPTIONS:
                symbol.options = _options(words, formalism, symbol.options)
            elif words[0] == "=":
                symbol.phrases += [
                    phrase.strip() for phrase in " ".join(words[1:]).split("|") if phrase.strip()
                ]
            else:
                symbol.rules.append(_rule(symbol, words[1:], formalism))
                uses += [(number, child) for child in symbol.rules[-1].children]
        uses += [
            (s.line, Child(name, None)) for s in symbols.values() for name in s.options.get("barring", ())
        ]
        for number, child in uses:  # noqa: B007 (the error names the line)
            if child.symbol not in symbols:
                raise ValueError(f"{child.symbol} is not declared")
            if child.function is None and symbols[child.symbol].rules:
                raise ValueError(
                    f"{child.symbol} has rules, so it needs a function, as in {child.symbol}:identity"
                )
        for symbol in symbols.values():
            number = symbol.line
            kinds = [symbol.rules, symbol.phrases, "words" in symbol.options, "from" in symbol.options]
            if sum(map(bool, kinds)) != 1:
                raise ValueError(f"{symbol.name} needs just one of: rules, phrases, `words`, `from`")
        number = None
        if not symbols:
            raise ValueError("the grammar is empty")
        unary_order(symbols)
    except ValueError as error:
        raise KbreadError(str(error), file=file, line=number, cure="Correct the grammar.") from None
    return symbols


def unary_order(symbols: dict[str, Symbol]) -> list[str]:
    """Each symbol after those that can be its only child."""
    below = {n: [r.children[0].symbol for r in s.rules if len(r.children) == 1] for n, s in symbols.items()}
    try:
        return list(graphlib.TopologicalSorter(below).static_order())
    except graphlib.CycleError as error:
        raise ValueError(f"rules with one child form a cycle: {' <- '.join(error.args[1])}") from None


def _options(words: list[str], formalism: Formalism, options: dict[str, list[str]]) -> dict[str, list[str]]:
    for word in words:
        if word in _OPTIONS:
            options[word] = []
        elif options:
            next(reversed(options.values())).append(word)
        else:
            raise ValueError(f"expected one of {', '.join(_OPTIONS)} but found {word!r}")
    known = {"given": formalism.features, "within": formalism.functions, "from": formalism.distributions}
    for option, values in options.items():
        if option not in ("given", "barring", "concentration") and len(values) != 1:
            raise ValueError(f"`{option}` takes one value")
        for value in values:
            if option in known and value not in known[option]:
                raise ValueError(f"`{option}` cannot take {value!r}, only {', '.join(known[option])}")
            if option in ("words", "concentration") and not (
                _weight(value) and (option != "words" or value.isdigit())
            ):
                raise ValueError(f"`{option}` takes a positive number, not {value!r}")
    if "concentration" in options and len(options["concentration"]) != len(options.get("given", ())) + 1:
        raise ValueError("`concentration` takes a number for the root and one for each feature")
    return options


def _weight(word: str) -> float | None:
    try:
        return float(word) if 0 < float(word) < math.inf else None
    except ValueError:
        return None


def _rule(symbol: Symbol, words: list[str], formalism: Formalism) -> Rule:
    weight = _weight(words[0]) if words else None
    words = words[1:] if weight else words
    children = tuple(Child(name, function or None) for name, _, function in (w.partition(":") for w in words))
    if not children:
        raise ValueError("the rule has no children")
    for child in children:
        if child.function and child.function not in formalism.functions:
            raise ValueError(
                f"there is no function {child.function!r}, only {', '.join(formalism.functions)}"
            )
    if any(rule.children == children for rule in symbol.rules):
        raise ValueError("the rule is repeated")
    return Rule(symbol.name, " ".join(words), children, weight or 1.0)
