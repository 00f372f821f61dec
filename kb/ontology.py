"""Categories and relations, numbered so that models can work on integers."""

import re
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

from .values import Datatype, squeezed_key

_FREEBASE = "http://rdf.freebase.com/ns/"


def id_hops(id_: str) -> list[list[str]]:
    """Cut an id into its parts. Only a Freebase path through a mediator has more than one hop."""
    if id_.startswith(_FREEBASE):
        return [hop.split(".") for hop in id_.removeprefix(_FREEBASE).split("..")]
    if id_.startswith("/"):
        return [hop.split("/") for hop in id_.split("./")]
    if ":" in id_ and " " not in id_:
        return [list(map(unquote, re.split("[/#:]", id_.rstrip("/#:"))))]
    return [[id_]]


def unqualified(label: str) -> str:
    """Return a label without the brackets that tell it from another, as in "country (film)"."""
    return re.sub(r"(?<=\S) \([^()]*\)$", "", label)


def short_names(id_: str, label: str = "") -> set[str]:
    """Return the keys of what else a user may call a relation. Other relations may have them too."""
    names = (re.split("[/#:]", id_)[-1], " ".join(hop[-1] for hop in id_hops(id_)), unqualified(label))
    return {squeezed_key(name) for name in names if name}


@dataclass(frozen=True)
class Category:
    id: str
    label: str
    parents: tuple[int, ...] = ()
    excludes: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Relation:
    """A relation in the direction in which its facts are stored. Its inverse has no number of its own."""

    id: str
    label: str
    domain: int | None = None
    range: int | None = None
    datatype: Datatype = "entity"  # of its objects: as declared, else the commonest among its beliefs
    inverse: str | None = None
    symmetric: bool = False
    functional: bool = False
    inverse_functional: bool = False
    irreflexive: bool = False
    parents: tuple[int, ...] = ()
    excludes: frozenset[int] = frozenset()
    phrases: tuple[str, ...] = ()  # wordings such as "{subject} is a city located in {object}"
    description: str = ""


@dataclass(frozen=True)
class Ontology:
    """A category or relation is known by its position here. Both are sorted by id."""

    categories: tuple[Category, ...] = ()
    relations: tuple[Relation, ...] = ()

    @cached_property
    def category_numbers(self) -> dict[str, int]:
        return {category.id: number for number, category in enumerate(self.categories)}

    @cached_property
    def relation_numbers(self) -> dict[str, int]:
        return {relation.id: number for number, relation in enumerate(self.relations)}

    def find_relation(self, name: str) -> tuple[Relation, bool] | None:
        """Find a relation by its id, its label or its id's last part. Also say if `name` is its inverse's."""
        return self._relation_names.get(name) or self._relation_names.get(squeezed_key(name))

    @cached_property
    def _relation_names(self) -> dict[str, tuple[Relation, bool]]:
        ids = {r.inverse: (r, True) for r in self.relations if r.inverse} | {
            r.id: (r, False) for r in self.relations
        }
        short = {
            key: (relation, is_inverse)
            for id_, (relation, is_inverse) in ids.items()
            for key in short_names(id_, "" if is_inverse else relation.label)
        }
        return short | {squeezed_key(r.label): (r, False) for r in self.relations} | ids

    @cached_property
    def ancestors(self) -> tuple[frozenset[int], ...]:
        """For each category, itself and all above it. Real hierarchies hold cycles."""
        closures = []
        for number in range(len(self.categories)):
            found, frontier = {number}, [number]
            while frontier:
                unseen = set(self.categories[frontier.pop()].parents) - found
                found |= unseen
                frontier += unseen
            closures.append(frozenset(found))
        return tuple(closures)

    def exclusive(self, first: int, second: int) -> bool:
        """Say whether nothing can belong to both categories."""
        above = self.ancestors[second]
        return any(
            not self.categories[category].excludes.isdisjoint(above) for category in self.ancestors[first]
        )
