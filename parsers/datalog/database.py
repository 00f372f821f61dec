"""Answer a query from tables of facts, by joins."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .terms import ANONYMOUS, NOT, OR, Compound, Term, Variable, conjuncts, variables

Row = tuple[Term, ...]


class Bindings(NamedTuple):
    columns: tuple[Variable, ...]
    rows: set[Row]

    def project(self, wanted: Sequence[Variable] | set[Variable]) -> "Bindings":
        kept = [n for n, column in enumerate(self.columns) if column in wanted]
        if len(kept) == len(self.columns):
            return self
        return Bindings(
            tuple(self.columns[n] for n in kept), {tuple(row[n] for n in kept) for row in self.rows}
        )

    def join(self, other: "Bindings", negated: bool = False) -> "Bindings":
        shared = [(self.columns.index(c), n) for n, c in enumerate(other.columns) if c in self.columns]
        added = [n for n, column in enumerate(other.columns) if column not in self.columns]
        matches = defaultdict(list)
        for row in other.rows:
            matches[tuple(row[n] for _, n in shared)].append(tuple(row[n] for n in added))
        found = ((row, matches.get(tuple(row[n] for n, _ in shared), ())) for row in self.rows)
        if negated:
            return Bindings(self.columns, {row for row, rests in found if not rests})
        columns = self.columns + tuple(other.columns[n] for n in added)
        return Bindings(columns, {row + rest for row, rests in found for rest in rests})

    def values(self, column: Term) -> list[Term]:
        if not isinstance(column, Variable) or column not in self.columns:
            return []
        position = self.columns.index(column)
        return [row[position] for row in self.rows]


class Database:
    """`superlatives` gives, for a name such as `largest`, the relation that measures and 1 or -1.

    A superlative, `count`, `sum`, `most` or `fewest` is evaluated on its own goal alone, whatever the
    goals around it have bound. A superlative keeps every tie.
    """

    def __init__(
        self, facts: Mapping[str, Sequence[Row]], superlatives: Mapping[str, tuple[str, int]]
    ) -> None:
        self._facts = facts
        self._measures = {
            name: ({row[0]: row[1] for row in facts[relation]}, sign)
            for name, (relation, sign) in superlatives.items()
        }
        self._entities = {value for rows in facts.values() for row in rows for value in row}

    def answer(self, query: Term) -> frozenset[Term]:
        """The values of V in `answer(V, Goal)`."""
        match query:
            case Compound("answer", (Variable() as wanted, goal)):
                return frozenset(self._solve(goal, {wanted}).values(wanted))
        return frozenset()

    def _solve(self, goal: Term, wanted: set[Variable]) -> Bindings:
        goals = conjuncts(goal)
        uses = Counter(variable for conjunct in goals for variable in variables(conjunct))
        shared = wanted | {variable for variable, count in uses.items() if count > 1}
        tables, negations = [], []
        for conjunct in goals:
            if isinstance(conjunct, Compound) and conjunct.functor == NOT:
                negations.append(self._solve(conjunct.args[0], shared))
            else:
                tables.append(self._table(conjunct, shared).project(shared))
        joined = Bindings((), {()})
        while tables:
            # The smallest table that connects comes next, and columns go as soon as nothing needs them.
            costs = [(not set(table.columns) & set(joined.columns), len(table.rows)) for table in tables]
            joined = joined.join(tables.pop(costs.index(min(costs))))
            joined = joined.project(wanted.union(*(table.columns for table in tables + negations)))
        for negation in negations:
            joined = joined.join(negation, negated=True)
        return joined.project(wanted)

    def _table(self, goal: Term, wanted: set[Variable]) -> Bindings:
        match goal:
            case Compound("const", (Variable() as variable, value)):
                has_gap = isinstance(value, Compound) and ANONYMOUS in value.args
                found = [e for e in self._entities if _matches(value, e)] if has_gap else [value]
                return Bindings((variable,), {(entity,) for entity in found})
            case Compound(functor, branches) if functor == OR:
                solved = [self._solve(branch, wanted) for branch in branches]
                columns = tuple(c for c in solved[0].columns if all(c in table.columns for table in solved))
                return Bindings(
                    columns, {r for t in solved for r in zip(*map(t.values, columns), strict=True)}
                )
            case Compound("count", (Variable() as counted, inner, Variable() as result)):
                return Bindings((result,), {(float(len(self._solve(inner, {counted}).rows)),)})
            case Compound("sum", (Variable() as summed, inner, Variable() as result)):
                # Two states of equal area count twice, so the owner of each value is kept.
                owners = next((variables(g) for g in conjuncts(inner) if summed in variables(g)), [])
                values = self._solve(inner, set(owners)).values(summed)
                return Bindings((result,), {(sum(sorted(v for v in values if isinstance(v, float)), 0.0),)})
            case Compound("most" | "fewest" as name, (Variable() as ranked, Variable() as counted, inner)):
                table = self._solve(inner, wanted | {ranked, counted})
                counts = Counter(table.project({ranked, counted}).values(ranked))
                return _best(table, ranked, counts, 1 if name == "most" else -1)
            case Compound(name, (Variable() as ranked, inner)) if name in self._measures:
                return _best(self._solve(inner, wanted | {ranked}), ranked, *self._measures[name])
            case Compound(name, args):
                return self._select(name, args)
        return Bindings((), set())

    def _select(self, name: str, args: Row) -> Bindings:
        columns = tuple(variables(Compound(name, args)))
        rows = [row for row in self._facts.get(name, ()) if len(row) == len(args)]
        if columns == args:
            return Bindings(columns, set(rows))
        columns = tuple(column for column in columns if column in args)
        fits = (
            row
            for row in rows
            if all(
                row[args.index(a)] == v if a in columns else _matches(a, v)
                for a, v in zip(args, row, strict=True)
            )
        )
        return Bindings(columns, {tuple(row[args.index(column)] for column in columns) for row in fits})


def _matches(pattern: Term, value: Term) -> bool:
    if isinstance(pattern, Compound) and isinstance(value, Compound):
        same_shape = pattern.functor == value.functor and len(pattern.args) == len(value.args)
        return same_shape and all(map(_matches, pattern.args, value.args))
    return pattern in (ANONYMOUS, value)


def _best(table: Bindings, ranked: Variable, measures: Mapping[Term, Term], sign: int) -> Bindings:
    """The rows whose ranked value measures most. A number is its own measure."""
    measured = {v: v if isinstance(v, float) else measures.get(v) for v in table.values(ranked)}
    scores = {
        value: sign * measure for value, measure in measured.items() if isinstance(measure, int | float)
    }
    best = max(scores.values(), default=None)
    return table.join(Bindings((ranked,), {(value,) for value, score in scores.items() if score == best}))
