"""Numbers for the words and productions of a training set, and the copying of literals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..pairs import is_number
from .kernels import EDGE, WORD
from .meanings import MeaningTree, Production

Pair = tuple[Sequence[str], MeaningTree]

# The first four tokens are the kernels' symbols; the slot of WORD stands for an unknown word.
RESERVED = ["<unknown>", "<first>", "<second>", "<edge>", "<number>"]
_NUMBER, _LOWER, _VERBATIM = "\0number", "\0lower", "\0verbatim"  # in a production that copies a word


def _token(word: str) -> str:
    return "<number>" if is_number(word) else word.lower()


def _literal(production: Production) -> str | None:
    return None if production.slots else production.parts[0].strip("'\"")


def _copier(production: Production, literal: str) -> Production:
    hole = _NUMBER if is_number(literal) else _LOWER if literal.islower() else _VERBATIM
    return Production(production.category, (production.parts[0].replace(literal, hole),))


@dataclass(frozen=True)
class Inventory:
    """A leaf that repeats a number or a rare word of its sentence counts as one that copies any such."""

    tokens: list[str]
    productions: list[Production]
    codes: list[str]  # the words that training leaves copy

    @classmethod
    def of(cls, pairs: Sequence[Pair], names: Sequence[Pair]) -> "Inventory":
        uses = Counter(word.lower() for words, _ in pairs for word in set(words))
        listed = {word.lower() for words, _ in names for word in words}
        literals = {(_literal(n.production) or "").lower() for _, meaning in pairs for n in meaning.nodes()}
        rare = (word for word in uses if uses[word] == 1 or any(map(str.isdigit, word)))
        draft = cls([], [], sorted(word for word in rare if word in literals and word not in listed))
        productions = {p for words, meaning in pairs for p in draft.abstract(words, meaning)}
        productions |= {node.production for _, meaning in names for node in meaning.nodes()}
        tokens = sorted({_token(word) for word in {*uses, *listed}} - {*RESERVED, *draft.codes})
        return cls(RESERVED + tokens, sorted(productions), draft.codes)

    @cached_property
    def number_of(self) -> dict[Production, int]:
        return {production: number for number, production in enumerate(self.productions)}

    @cached_property
    def copiers(self) -> list[int]:
        return [number for number, p in enumerate(self.productions) if "\0" in p.parts[0]]

    @cached_property
    def _token_numbers(self) -> dict[str, int]:
        return {token: number for number, token in enumerate(self.tokens) if number > EDGE}

    @cached_property
    def _codes(self) -> frozenset[str]:
        return frozenset(self.codes)

    def encode(self, words: Sequence[str]) -> np.ndarray:
        return np.array([self._token_numbers.get(_token(word), WORD) for word in words], dtype=np.int64)

    def abstract(self, words: Sequence[str], meaning: MeaningTree) -> list[Production]:
        """The meaning's productions in prefix order, with copiers in place of the leaves that they make."""
        spare = Counter(word.lower() for word in words if word.lower() in self._codes)
        found = []
        for production, _ in meaning.nodes():
            literal = _literal(production) or ""
            found.append(_copier(production, literal) if spare[literal.lower()] > 0 else production)
            spare[literal.lower()] -= 1
        return found

    def copies(self, words: Sequence[str]) -> list[tuple[int, Production]]:
        """Each copier, with each leaf that it can make from the sentence."""
        found = []
        for word, token in dict(zip(words, self.encode(words), strict=True)).items():
            if is_number(word):
                fillings = {_NUMBER: word}
            elif token == WORD and not set(word) & set("'\"\\()[],"):
                fillings = {_LOWER: word.lower(), _VERBATIM: word}
            else:
                continue
            for number in self.copiers:
                category, (text,), _ = self.productions[number]
                found += [
                    (number, Production(category, (text.replace(hole, filling),)))
                    for hole, filling in fillings.items()
                    if hole in text
                ]
        return found

    def keys(self, productions: np.ndarray, tokens: np.ndarray) -> np.ndarray:
        """The (production, previous token, next token) behind each cell of the kernels' emissions."""
        previous = np.repeat(np.arange(4)[:, None], len(tokens) + 1, axis=1)
        following = previous.copy()
        previous[WORD, 1:] = following[WORD, :-1] = tokens
        size = len(self.tokens)
        return (productions[:, None, None, None] * size + previous[:, None, :]) * size + following[None, :, :]


def copy_emissions(words: Sequence[str], leaf: Production) -> np.ndarray:
    """The emissions of a copied leaf: its one word, and nothing else."""
    emissions = np.zeros((4, 4, len(words) + 1))
    emissions[EDGE, WORD, :-1] = [word.lower() == (_literal(leaf) or "").lower() for word in words]
    emissions[WORD, EDGE] = 1.0
    return emissions
