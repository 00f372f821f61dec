"""Find names that may be made of any words: those in quotation marks, and those that a sentence defines."""

import numpy as np

from ..text import Tokens
from ..text.lexicon import Tag, Trait
from ..text.tokens import count_in_spans, next_marked
from ..text.word_classes import Group, WordClasses

LONGEST_NAME = 14  # tokens

PARTICLES = "van von de der den del della di da du des la le bin ibn al el y zu ben bint af ad ud d' l'"


def quoted_spans(tokens: Tokens) -> np.ndarray:
    """Return rows of first token and end for short stretches in quotation marks."""
    is_apostrophe = tokens.among("' ’") & tokens.touches_previous & np.roll(tokens.has(Trait.ENDS_IN_S), 1)
    quote = (tokens.tag == Tag.QUOTE) & ~is_apostrophe
    first = np.flatnonzero(quote & (tokens.count_in_sentence(quote) % 2 == 1)) + 1
    end = next_marked(quote | (tokens.tag == Tag.EDGE))[first]
    closed = quote[end]
    end = end - tokens.tagged(Tag.COMMA, Tag.STOP)[end - 1]
    is_word = (tokens.tag > Tag.POSSESSIVE) & (tokens.tag != Tag.PRONOUN)
    keep = closed & (end - first <= LONGEST_NAME) & (count_in_spans(is_word, first, end) > 0)
    return np.column_stack([first[keep], end[keep]])


def quoted_titles(tokens: Tokens) -> np.ndarray:
    """Return the quoted spans whose words are capitalised as a title's are. A nickname is none."""
    first, end = quoted_spans(tokens).T
    is_small = ~tokens.capital & (tokens.tag > Tag.ADVERB) & (tokens.tag < Tag.UNKNOWN)
    is_title = tokens.capital[first] & (count_in_spans(is_small, first, end) == 0)
    is_nickname = (
        (end - first == 1) & tokens.capital[first - 2] & (tokens.capital | tokens.among(PARTICLES))[end + 1]
    )
    return np.column_stack([first, end])[is_title & ~is_nickname]


def opening_titles(tokens: Tokens, classes: WordClasses) -> np.ndarray:
    """Return rows of first token and end for subjects that are capitalised as a title is, and are one thing.

    "Listen to Wikipedia is a website" calls it a work. In "Peter and the Wolf was written" the verb is
    singular. In "1589 Fanatica was found" the number is no date.
    """
    first = tokens.sentence_firsts
    is_copula = tokens.among("is was") & ~tokens.capital
    verb = next_marked(is_copula | tokens.tagged(Tag.EDGE, Tag.SEMICOLON))[first]
    is_aside = (tokens.tag == Tag.OPEN) | (tokens.tag == Tag.COMMA) & ~np.roll(tokens.capital, -1)
    end = np.minimum(next_marked(is_aside | (tokens.tag == Tag.EDGE))[first], verb)
    is_word, is_digit = tokens.capital & (tokens.tag > Tag.ADVERB), tokens.has(Trait.DIGIT)
    is_small = ~tokens.capital & ~is_digit & ((tokens.tag >= Tag.SUBORDINATOR) | (tokens.tag == Tag.QUOTE))
    is_title = is_copula[verb] & (end - first > 1) & (end - first <= LONGEST_NAME)
    is_title &= (count_in_spans(is_small, first, end) == 0) & (count_in_spans(is_word, first, end) > 0)
    is_title &= (tokens.capital | is_digit)[end - 1] & (tokens.capital | is_digit)[first]
    # In "Ada Quill's Zorbex is a novel" and "In 1901, Zorbex was a novel" the title is only the last part.
    has_owner = (tokens.tag == Tag.POSSESSIVE) & np.roll(classes.is_given_name, 2)
    is_title &= count_in_spans(has_owner, first, end) == 0
    has_comma = count_in_spans(tokens.tag == Tag.COMMA, first, end) > 0
    is_fronted = tokens.tagged(Tag.PREPOSITION, Tag.SUBORDINATOR, Tag.ADVERB, Tag.RELATIVE, Tag.AND)[first]
    is_title &= ~has_comma & ~(is_fronted & is_digit[first + 1])
    after_noun = next_marked(tokens.tagged(Tag.PREPOSITION, Tag.RELATIVE, Tag.AUXILIARY, Tag.EDGE))[verb + 1]
    is_work = (classes.group == Group.WORK) & ~tokens.capital
    is_work = tokens.among("a an the")[verb + 1] & (count_in_spans(is_work, verb, after_noun) > 0)
    is_one = (count_in_spans(tokens.among("and"), first, end) > 0) | is_digit[first]
    is_one &= ~is_fronted & (end == verb)
    return np.column_stack([first + (tokens.among("the")[first] & ~is_work), end])[
        is_title & (is_work | is_one)
    ]
