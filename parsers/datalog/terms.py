"""Prolog terms: read them, write them, and compare them up to variable names and conjunct order."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

AND, OR, NOT, LIST = ",", ";", "\\+", "[]"
MAX_DEPTH = 60


class Variable(NamedTuple):
    name: str


class Compound(NamedTuple):
    """Conjunctions, disjunctions and lists are flat: they have any number of arguments."""

    functor: str
    args: "tuple[Term, ...]"


Term = Variable | Compound | str | float
ANONYMOUS = Variable("_")

_TOKEN = re.compile(
    r"""\s+ | %[^\n]* | /\*.*?\*/
    | (?P<number>-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?(?!\w))
    | (?P<quoted>'(?:[^'\\\n]|\\.|'')*')
    | (?P<mark>\\\+|[()\[\],;]|\.(?=\s|$|[%*]))
    | (?P<name>\w[\w+\#]*|[?!.])
    | (?P<other>\S)""",
    re.VERBOSE | re.DOTALL,
)


class TermError(ValueError):
    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = (match for match in _TOKEN.finditer(text) if match.lastgroup)
        self._counted, self.line = 0, 1
        self.kind, self.token = "", ""
        self.advance()

    def advance(self) -> None:
        match = next(self._tokens, None)
        self.kind, self.token = (match.lastgroup, match[0]) if match else ("end", "")
        if match:
            self.line += self._text.count("\n", self._counted, match.start())
            self._counted = match.start()

    def take(self, mark: str) -> bool:
        if found := self.token == mark:
            self.advance()
        return found

    def expect(self, mark: str) -> None:
        if not self.take(mark):
            raise self.error(repr(mark) if mark else "the end")

    def error(self, wanted: str) -> TermError:
        return TermError(
            f"expected {wanted} but found {repr(self.token) if self.token else 'the end'}", self.line
        )

    def goal(self, depth: int) -> Term:
        choices = [conjoin(self.terms(depth))]
        while self.take(OR):
            choices.append(conjoin(self.terms(depth)))
        return choices[0] if len(choices) == 1 else Compound(OR, tuple(choices))

    def terms(self, depth: int) -> list[Term]:
        found = [self.term(depth + 1)]
        while self.take(AND):
            found.append(self.term(depth + 1))
        return found

    def term(self, depth: int) -> Term:
        if depth > MAX_DEPTH:
            raise TermError(f"terms nest more than {MAX_DEPTH} deep", self.line)
        kind, token = self.kind, self.token
        if self.take(NOT):
            return Compound(NOT, (self.term(depth + 1),))
        if self.take("("):
            inner = Compound(AND, ()) if self.token == ")" else self.goal(depth)
            self.expect(")")
            return inner
        if self.take("["):
            items = [] if self.token == "]" else self.terms(depth)
            self.expect("]")
            return Compound(LIST, tuple(items))
        if kind not in ("number", "quoted", "name"):
            raise self.error("a term")
        self.advance()
        if kind == "number":
            return float(token)
        if token[0].isupper() or token[0] == "_":
            return Variable(token)
        name = re.sub(r"\\(.)|'(')", r"\1\2", token[1:-1]) if kind == "quoted" else token
        if not self.take("("):
            return name
        args = tuple(self.terms(depth))
        self.expect(")")
        return Compound(NOT, (conjoin(list(args)),)) if name == "not" else Compound(name, args)


def read_term(text: str) -> Term:
    reader = _Reader(text)
    term = reader.goal(0)
    reader.take(".")
    reader.expect("")
    return term


def read_clauses(text: str) -> Iterator[tuple[int, Term]]:
    """Each term that ends in a full stop, with the line on which it starts."""
    reader = _Reader(text)
    while reader.token:
        line, term = reader.line, reader.term(0)
        reader.expect(".")
        yield line, term


def conjuncts(goal: Term) -> tuple[Term, ...]:
    return goal.args if isinstance(goal, Compound) and goal.functor == AND else (goal,)


def conjoin(goals: list[Term]) -> Term:
    flat = tuple(conjunct for goal in goals for conjunct in conjuncts(goal))
    return flat[0] if len(flat) == 1 else Compound(AND, flat)


def variables(term: Term) -> list[Variable]:
    """In order of first use, without the anonymous one."""
    if isinstance(term, Compound):
        return list(dict.fromkeys(variable for arg in term.args for variable in variables(arg)))
    return [term] if isinstance(term, Variable) and term != ANONYMOUS else []


def write(term: Term) -> str:
    if isinstance(term, Variable):
        return term.name
    if isinstance(term, str):
        escaped = term.replace("\\", "\\\\").replace("'", "\\'")
        return term if re.fullmatch(r"[a-z][A-Za-z0-9_]*", term) else f"'{escaped}'"
    if not isinstance(term, Compound):
        return str(int(term)) if float(term).is_integer() else repr(term)
    args = [write(arg) for arg in term.args]
    if term.functor == NOT:
        return f"{NOT} {args[0]}"
    if term.functor in (AND, OR):
        return f"({term.functor.join(args)})"
    return f"[{','.join(args)}]" if term.functor == LIST else f"{write(term.functor)}({','.join(args)})"


def canonical(term: Term) -> str:
    """A text that two forms share exactly if they differ only in variable names and the order of goals."""
    names = variables(term)
    colours = dict.fromkeys(names, "")
    # Tell variables apart by how they are used, so that only true look-alikes are permuted.
    for _ in names:
        uses = {name: _sorted_text(term, colours | {name: f"*{colours[name]}"}) for name in names}
        ranks = sorted(set(uses.values()))
        settled = len(ranks) in (len(names), len(set(colours.values())))
        colours = {name: f"{ranks.index(uses[name]):03}" for name in names}
        if settled:
            break
    groups = [
        list(g) for _, g in itertools.groupby(sorted(names, key=colours.__getitem__), colours.__getitem__)
    ]
    return min(
        _sorted_text(term, {name: str(n) for n, name in enumerate(itertools.chain(*order))})
        for order in itertools.product(*map(itertools.permutations, groups))
    )


def _sorted_text(term: Term, labels: dict[Variable, str]) -> str:
    if not isinstance(term, Compound):
        return f"V{labels[term]}" if isinstance(term, Variable) and term in labels else write(term)
    args = [_sorted_text(arg, labels) for arg in term.args]
    return f"{write(term.functor)}({','.join(sorted(args) if term.functor in (AND, OR) else args)})"
