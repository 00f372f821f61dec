"""Categories and relations, numbered so that models can work on integers."""

from dataclasses import dataclass
from functools import cached_property

from .values import Datatype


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
