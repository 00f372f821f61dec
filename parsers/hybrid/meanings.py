"""A variable-free logical form is a tree of productions."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

_REST = "…"  # starts the category of a production made by binarising


class Production(NamedTuple):
    """Its text is parts[0], the first child, parts[1], and so on."""

    category: str
    parts: tuple[str, ...]
    slots: tuple[str, ...] = ()  # the children's categories

    @property
    def symbol(self) -> str:
        """The function symbols alone. Productions that share them share their words."""
        return " ".join(re.findall(r"[^\s(){}\[\],'\"]+", " ".join(self.parts)))

    def __str__(self) -> str:
        pieces = zip(self.parts, (*self.slots, ""), strict=True)
        return f"{self.category}:{''.join(part + slot for part, slot in pieces)}"


class MeaningTree(NamedTuple):
    production: Production
    children: "tuple[MeaningTree, ...]" = ()

    def __str__(self) -> str:
        pieces = zip(self.production.parts, (*self.children, ""), strict=True)
        return "".join(f"{part}{child}" for part, child in pieces)

    def nodes(self) -> "Iterator[MeaningTree]":
        """In prefix order."""
        yield self
        for child in self.children:
            yield from child.nodes()

    @classmethod
    def from_prefix(cls, productions: Iterator[Production]) -> "MeaningTree":
        production = next(productions)
        return cls(production, tuple([cls.from_prefix(productions) for _ in production.slots]))

    def binarised(self) -> "MeaningTree":
        """The same text, from productions with at most two children."""
        category, parts, slots = self.production
        if len(slots) <= 2:
            return MeaningTree(self.production, tuple(child.binarised() for child in self.children))
        rest = Production(f"{_REST}{self.production}", ("", *parts[2:-1], ""), slots[1:])
        head = Production(category, (parts[0], parts[1], parts[-1]), (slots[0], rest.category))
        return MeaningTree(
            head, (self.children[0].binarised(), MeaningTree(rest, self.children[1:]).binarised())
        )

    def unbinarised(self) -> "MeaningTree":
        category, parts, slots = self.production
        children = tuple(child.unbinarised() for child in self.children)
        if not slots or not slots[-1].startswith(_REST):
            return MeaningTree(self.production, children)
        rest = children[1].production
        whole = Production(category, (*parts[:2], *rest.parts[1:-1], parts[2]), (slots[0], *rest.slots))
        return MeaningTree(whole, (children[0], *children[1].children))

    def ordered(self, first_commuting: Callable[[Production], int | None]) -> "MeaningTree":
        """The same meaning with commuting children sorted, so that equal meanings compare equal."""
        children = [child.ordered(first_commuting) for child in self.children]
        if (first := first_commuting(self.production)) is not None:
            children[first:] = sorted(children[first:])
        return MeaningTree(self.production, tuple(children))
