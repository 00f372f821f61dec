"""Give a treebank's categories the meanings that were induced for the same words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...text.lexicon import describe
from ..core.categories import Category, arguments, final, shape
from ..core.meanings import Meaning
from ..core.terms import EQUALS
from ..core.types import Types
from ..weak import lexicon as weak
from ..weak.lexicon import Lexeme

_MOST_MEANINGS = 4  # of one word in one category
_LEAST_USES = 2
_NOMINAL = ("N", "NP")


class Semantics:
    def __init__(self, lexemes: Sequence[Lexeme], types: Types) -> None:
        self.types = types
        self._lexemes: dict[int, list[Lexeme]] = defaultdict(list)
        for lexeme in sorted(lexemes, key=lambda lexeme: -lexeme.evidence):
            if lexeme.meaning.predicate and (
                lexeme.evidence >= _LEAST_USES or not lexeme.meaning.is_relation
            ):
                self._lexemes[lexeme.stem].append(lexeme)

    def of_word(self, words: Sequence[str], position: int, category: Category) -> list[Meaning]:
        return list(dict.fromkeys(self._meanings(words, position, category)))[:_MOST_MEANINGS]

    def of_rule(self, like: str) -> list[Meaning]:
        """Return the relations that a name can state with no word, as a POSTMODIFIER or a PREMODIFIER."""
        meanings = [
            lexeme.meaning
            for lexeme in self._lexemes[0]
            if lexeme.category == like and lexeme.meaning.is_relation
        ]
        return meanings[: 2 * _MOST_MEANINGS]

    def _meanings(self, words: Sequence[str], position: int, category: Category) -> Iterator[Meaning]:
        lexemes, word = self._lexemes[describe(words[position]).stem], words[position].lower()
        taken, form = list(map(shape, arguments(category))), shape(category)
        if form == "PP/NP":
            yield Meaning(EQUALS, (0, 1))
        elif form in ("N", "N/PP"):
            if taken:
                yield from _like(lexemes, weak.ROLE, 0, 1)
            yield from (lexeme.meaning for lexeme in lexemes if lexeme.category == weak.NOUN)
        elif len(taken) < 2 or taken[0] not in _NOMINAL:
            return
        elif final(category).head != 0:  # a modifier, which may also carry the meaning of a verb before it
            if taken[-1] in _NOMINAL:
                verbs = [
                    v for earlier in words[:position][::-1] for v in self._lexemes[describe(earlier).stem]
                ]
                yield from _like([v for v in verbs if v.preposition == word], weak.PHRASAL, 1, len(taken))
                yield from _like(lexemes, weak.POSTMODIFIER, 1, len(taken))
        else:
            for number, argument in enumerate(taken[1:], 2):
                if argument in ("NP", "PP"):
                    yield from _like(lexemes, weak.VERB if argument == "NP" else weak.PHRASAL, 1, number)


def _like(lexemes: Sequence[Lexeme], template: str, outer: int, inner: int) -> Iterator[Meaning]:
    """Yield the meanings that lexemes have in a template, moved to other arguments."""
    for lexeme in lexemes:
        if lexeme.category == template.replace("*", lexeme.preposition):
            subject, object_ = lexeme.meaning.arguments
            yield lexeme.meaning._replace(arguments=(outer, inner) if subject < object_ else (inner, outer))
