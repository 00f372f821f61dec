"""Read meanings from text: bracketed forms with no grammar, and lists of typed productions."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..pairs.words import plain_number, split_words
from .meanings import MeaningTree, Production

MAX_DEPTH = 60
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s()\[\]{},]*[(\[{]|[^\s()\[\]{},]+|\S""")
_PRODUCTION = re.compile(r"\s*\*n:(\S+) -> \(\{ (.*) \}\)")
_TERM = "Term"


class Bracket(NamedTuple):
    """f(a,b), (f a b) or a list."""

    opener: str  # with its functor, if it has one
    items: "list[Bracket | str]"
    separator: str


def read_brackets(form: str) -> Bracket | str:
    """Raises ValueError with the cause."""
    stack = [Bracket("", [], " ")]
    for token in _TOKEN.findall(form):
        if token[-1] in _CLOSERS:
            stack.append(Bracket(token, [], " "))
            if len(stack) > MAX_DEPTH:
                raise ValueError(f"its brackets nest more than {MAX_DEPTH} deep")
        elif token in _CLOSERS.values():
            if len(stack) == 1 or _CLOSERS[stack[-1].opener[-1]] != token:
                raise ValueError(f"its {token} closes nothing")
            closed = stack.pop()
            stack[-1].items.append(closed)
        elif token == ",":
            stack[-1] = stack[-1]._replace(separator=",")
        else:
            stack[-1].items.append(plain_number(token))
    if len(stack) > 1:
        raise ValueError(f"its {stack[-1].opener} is never closed")
    if len(stack[0].items) != 1:
        raise ValueError("it is not one term")
    return stack[0].items[0]


def read_forms(pairs: Sequence[tuple[str, str]]) -> list[MeaningTree]:
    """Cut the form of each (sentence, form) into productions.

    A constant that its sentences spell out becomes a leaf. Any other, such as `all` in `city(all)`,
    stays in its parent's production, since a leaf must have a word of its own.
    """
    terms = [read_brackets(form) for _, form in pairs]
    spelled: Counter[str] = Counter()
    for (sentence, _), term in zip(pairs, terms, strict=True):
        for constant in _constants(term):
            spelled[constant] += 1 if _spaced(constant.strip("'\"")) in _spaced(sentence) else -1
    return [_meaning(term, _TERM, spelled) for term in terms]


def _spaced(text: str) -> str:
    return f" {' '.join(split_words(text)).lower()} "


def _head_count(term: Bracket) -> int:
    return int(
        term.opener == "(" and term.separator == " " and any(isinstance(i, str) for i in term.items[:1])
    )


def _constants(term: Bracket | str) -> Iterator[str]:
    if isinstance(term, str):
        yield term
    else:
        for item in term.items[_head_count(term) :]:
            yield from _constants(item)


def _meaning(term: Bracket | str, category: str, spelled: Counter[str]) -> MeaningTree:
    if isinstance(term, str):
        return MeaningTree(Production(category, (term,)))
    parts, children = [term.opener], []
    head = term.items[0] if _head_count(term) else term.opener.rstrip("(")
    for position, item in enumerate(term.items):
        parts[-1] += term.separator if position else ""
        if isinstance(item, str) and (position < _head_count(term) or spelled[item] < 0):
            parts[-1] += item
        else:
            children.append(_meaning(item, f"{head}.{position}" if isinstance(item, str) else _TERM, spelled))
            parts.append("")
    parts[-1] += _CLOSERS[term.opener[-1]]
    slots = tuple(child.production.category for child in children)
    return MeaningTree(Production(category, tuple(parts), slots), tuple(children))


def read_production(line: str) -> Production:
    """Read WASP's notation, such as `*n:City -> ({ loc_2 ( *n:State ) })`."""
    if not (match := _PRODUCTION.match(line)):
        raise ValueError(f"{line.strip()!r} is not a production")
    text = re.sub(r"(['\"]) (.*?) \1", r"\1\2\1", plain_number(match[2]))
    text = re.sub(r"(?<=[({]) | (?=[)}])", "", text)
    if not text.startswith("("):
        text = re.sub(r" (?=[(,])|(?<=,) ", "", text)
    pieces = re.split(r"\*n:(\w+)", text)
    return Production(match[1], tuple(pieces[::2]), tuple(pieces[1::2]))


def read_productions(lines: Sequence[str]) -> MeaningTree:
    """The meaning whose productions these are, in prefix order."""
    productions = [read_production(line) for line in lines]
    open_slots = 1
    for production in productions:
        if not open_slots:
            raise ValueError("it has productions left over")
        open_slots += len(production.slots) - 1
    if open_slots:
        raise ValueError("it lacks a production")
    return MeaningTree.from_prefix(iter(productions))
