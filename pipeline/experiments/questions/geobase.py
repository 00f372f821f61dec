"""Geobase, the facts behind GeoQuery, under the predicates that its questions use."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ....kb.files import read_text
from ....parsers.datalog.database import Database, Row
from ....parsers.datalog.terms import NOT, Compound, Term, Variable, conjoin, read_term
from ...pairs.files import read_prolog

# Mooney's definitions of "major".
MAJOR_POPULATION = 150_000
MAJOR_LENGTH = 750
MAJOR_LAKE_AREA = 5_000

_SUPERLATIVES = {
    "largest": ("size", 1),
    "smallest": ("size", -1),
    "highest": ("elevation", 1),
    "lowest": ("elevation", -1),
    "longest": ("len", 1),
    "shortest": ("len", -1),
}
_USA = Compound("countryid", ("usa",))


def load_geobase(path: Path) -> Database:
    tables: dict[str, list[Any]] = defaultdict(list)
    for _, clause in read_prolog(read_text(path), path):
        if isinstance(clause, Compound):
            tables[clause.functor].append(clause.args)
    facts: dict[str, list[Row]] = defaultdict(list)
    for name, *row in _stated_facts(tables):
        facts[name].append(tuple(row))

    entities = {row[0] for kind in ("state", "city", "river", "place", "lake") for row in facts[kind]}
    facts["loc"] += [(entity, _USA) for entity in entities]
    facts["traverse"] += [(river, _USA) for (river,) in facts["river"]]
    facts["country"].append((_USA,))
    for measure in ("population", "area"):
        values: dict[Term, Any] = {row[0]: row[1] for row in facts[measure]}
        facts[measure].append((_USA, sum(values[state] for (state,) in facts["state"])))
    areas: dict[Term, Any] = {row[0]: row[1] for row in facts["area"]}
    people: dict[Term, Any] = {row[0]: row[1] for row in facts["population"]}
    facts["density"] = [(place, people[place] / areas[place]) for place in people if place in areas]
    cities = [(city, people[city]) for (city,) in facts["city"] if city in people]
    facts["size"] = facts["elevation"] + facts["area"] + facts["len"] + cities
    for more, less, measure in (("higher", "lower", "elevation"), ("longer", "shorter", "len")):
        values = {row[0]: row[1] for row in facts[measure]}
        facts[more] = [(a, b) for a, b in itertools.permutations(values, 2) if values[a] > values[b]]
        facts[less] = [(b, a) for a, b in facts[more]]
    return Database(facts, _SUPERLATIVES)


def _stated_facts(tables: dict[str, list[Any]]) -> Iterator[tuple[Any, ...]]:
    def named(kind: str, *names: str) -> Compound:
        return Compound(f"{kind}id", names)

    for name, code, capital, population, area, *_ in tables["state"]:
        state, city = named("state", name), named("city", capital, code)
        yield from [("state", state), ("population", state, population), ("area", state, area)]
        yield from [("capital", city), ("capital", state, city), ("city", city), ("loc", city, state)]
    for state, code, name, population in tables["city"]:
        city = named("city", name, code)
        yield from [("city", city), ("loc", city, named("state", state)), ("population", city, population)]
        if population > MAJOR_POPULATION:
            yield "major", city
    for name, length, states in tables["river"]:
        river = named("river", name)
        yield from [("river", river), ("len", river, length)]
        if length > MAJOR_LENGTH:
            yield "major", river
        for state in (named("state", one) for one in states.args):
            yield from [("traverse", river, state), ("loc", river, state), ("next_to", state, river)]
    for name, _, neighbours in tables["border"]:
        yield from (("next_to", named("state", name), named("state", other)) for other in neighbours.args)
    for state, _, high, height, low, depth in tables["highlow"]:
        yield "mountain", named("place", high)
        for relation, name, elevation in (("high_point", high, height), ("low_point", low, depth)):
            place = named("place", name)
            yield from [("place", place), ("elevation", place, elevation)]
            yield from [(relation, named("state", state), place), ("loc", place, named("state", state))]
    for name, area, states in tables["lake"]:
        lake = named("lake", name)
        yield from [("lake", lake), ("area", lake, area)]
        if area > MAJOR_LAKE_AREA:
            yield "major", lake
        yield from (("loc", lake, named("state", state)) for state in states.args)


def from_funql(form: str) -> Term:
    """The Datalog query that means the same as a variable-free one."""
    fresh = (Variable(f"V{number}") for number in itertools.count())

    def goals(term: Term, head: Variable, introduced: list[Variable]) -> list[Term]:
        if not isinstance(term, Compound):
            return [] if term == "all" else [Compound("const", (head, term))]
        name, first = term.functor, term.args[0]
        if name.endswith("id"):
            return [Compound("const", (head, term))]
        if name in ("answer", "each", "intersection"):
            return [goal for arg in term.args for goal in goals(arg, head, introduced)]
        if name == "exclude":
            return [*goals(first, head, introduced), Compound(NOT, (conjoin(goals(term.args[1], head, [])),))]
        if name in _SUPERLATIVES:
            return [Compound(name, (head, conjoin(goals(first, head, introduced))))]
        if name in ("most", "fewest"):
            below: list[Variable] = []
            inner = conjoin(goals(first, head, below))
            return [Compound(name, (head, (*below, head)[0], inner))]
        other = next(fresh)
        if name in ("count", "sum"):
            return [Compound(name, (other, conjoin(goals(first, other, [])), head))]
        if name.endswith("_one") and isinstance(first, Compound):
            measured = [*goals(first.args[0], head, introduced), Compound(first.functor[:-2], (head, other))]
            return [Compound(name.removesuffix("_one"), (other, conjoin(measured)))]
        if re.fullmatch(r"\w+_[12]|size|len|longer", name):
            introduced.append(other)
            args = (head, other) if name.endswith("_2") or name == "longer" else (other, head)
            return [Compound(re.sub("_[12]$", "", name), args), *goals(first, other, introduced)]
        return [Compound(name, (head,)), *goals(first, head, introduced)]

    answer = next(fresh)
    return Compound("answer", (answer, conjoin(goals(read_term(form), answer, []))))
