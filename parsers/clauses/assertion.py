"""Tell whether a link is asserted at all, and for what time.

Distant supervision cannot teach this: a sentence that denies a belief matches it just as well.
"""

import numpy as np

from ..interface import Time
from ..mentions.finder import Mentions
from ..text import Tokens
from ..text.arrays import one_of
from ..text.lexicon import Tag
from ..text.negation import CONDITIONS, DENIALS, DENIED_CLAIMS, MODALS, NEGATIONS, NOT_REALLY, WISHES
from ..text.tokens import next_marked, previous_marked
from .links import Construction, Links

TIMES: tuple[Time | None, ...] = (None, "past", "present", "future")

_BREAKS = "but although though however whereas while because"
_NOMINAL = (Construction.APPOSITION, Construction.POSSESSIVE, Construction.COMPOUND, Construction.PARENTHESIS)


def asserted(mentions: Mentions, links: Links) -> np.ndarray:
    """Mark the links that no negation, denial, question, condition or wish governs."""
    skeleton, tokens = links.skeleton, links.skeleton.tokens
    left, right_end = mentions.spans.first[links.left], mentions.spans.end[links.right]
    plain = skeleton.is_word & (~tokens.capital | tokens.opens_sentence) & (tokens.tag != Tag.EDGE)

    def before(words: str) -> np.ndarray:
        return np.roll(tokens.among(words), -1)

    negation = tokens.among(NEGATIONS) & ~before("only just until least")
    negation |= tokens.among("no") & (before("longer evidence proof one") | np.roll(skeleton.is_auxiliary, 1))
    negation &= ~before("-")  # not-for-profit
    modal = tokens.among(MODALS) & ~tokens.capital | tokens.among("would") & ~before(
        "later go eventually become"
    )
    wish = tokens.among(WISHES) & (
        before("to that of") | np.roll(skeleton.is_name | (tokens.tag == Tag.PRONOUN), -1)
    )
    denial = tokens.among(DENIALS) | tokens.among(DENIED_CLAIMS) & before("that")
    # "Had Ada founded Acme, ..." is a condition too.
    condition = tokens.among(CONDITIONS) | tokens.among("had were should") & tokens.opens_sentence
    # The capital of an opening "If" can make it look like the start of a name.
    cue = (negation | modal | wish | denial | condition) & plain | tokens.among(
        "if unless"
    ) & tokens.opens_sentence
    new_clause = tokens.tagged(Tag.AND) & ~tokens.among("or nor") | (tokens.tag == Tag.COMMA)
    new_clause &= np.roll(
        skeleton.is_verb | skeleton.is_auxiliary | tokens.tagged(Tag.RELATIVE, Tag.PRONOUN), -1
    )
    boundary = new_clause | tokens.among(_BREAKS) | tokens.tagged(Tag.EDGE, Tag.SEMICOLON, Tag.CLOSE)
    boundary &= ~_in_short_aside(tokens, cue)
    last_cue = previous_marked(cue)[links.end]
    governed = last_cue > previous_marked(boundary)[links.end]
    # "Ada never met Acme founder Bob" still says who founded Acme.
    presupposed = one_of(links.construction, _NOMINAL)
    # So does "Bob of Acme". But in "hopes to open Acme in 2027" the year stands or falls with the verb.
    presupposed |= (links.construction == Construction.PREPOSITIONAL) & ~_passes_verb(links)
    presupposed |= one_of(links.construction, (Construction.RELATIVE, Construction.PARTICIPLE)) & (
        tokens.tag[links.start] == Tag.COMMA
    )
    is_hyphen = (tokens.tag == Tag.DASH) & tokens.touches_previous
    presupposed |= is_hyphen[links.start] & (links.paths.lengths == 2)  # "Denver-based Acme"
    inside = last_cue >= links.start
    comma = previous_marked(tokens.tag == Tag.COMMA)[left]
    above = governed & ~inside & ~presupposed & (comma < last_cue)
    # "Ada and Bob never married."
    following = next_marked(cue)[right_end]
    verbless = (links.construction == Construction.LIST) & (following - right_end <= 1) & cue[following]
    dismissed = _dismissed(tokens, plain)[tokens.sentence[left]] & ~presupposed
    # An "honorary doctorate" is no education, nor is an "alleged son" a son.
    in_name_only = previous_marked(tokens.among(NOT_REALLY))[links.end] >= links.start
    return ~(
        in_name_only
        | governed & inside
        | above
        | verbless
        | dismissed
        | _questions(tokens)[tokens.sentence[left]]
    )


def _passes_verb(links: Links) -> np.ndarray:
    paths = links.paths
    return (links.skeleton.is_verb[paths.tokens[:, :-1]] & (paths.steps[:, 1:] != 0)).any(axis=1)


def _in_short_aside(tokens: Tokens, cue: np.ndarray) -> np.ndarray:
    """Mark an aside that follows a cue, with its commas: "was not, in fact, founded"."""
    comma, marks = (
        one_of(tokens.tag, (Tag.COMMA, Tag.OPEN, Tag.CLOSE, Tag.DASH)),
        np.zeros(len(tokens), bool),
    )
    closing = next_marked(comma | (tokens.tag == Tag.EDGE))
    for opening in np.flatnonzero(comma & np.roll(cue, 1)).tolist():
        if comma[closing[opening + 1]]:
            marks[opening : closing[opening + 1] + 1] = True
    return marks


def _questions(tokens: Tokens) -> np.ndarray:
    last = previous_marked(~tokens.tagged(Tag.QUOTE, Tag.CLOSE))[tokens.sentence_ends]
    return tokens.among("?")[last] & (tokens.bracket_depth[last] == 0)


def _dismissed(tokens: Tokens, plain: np.ndarray) -> np.ndarray:
    """Mark sentences such as "The claim that Ada founded Acme is false"."""
    last = previous_marked(tokens.tag > Tag.POSSESSIVE)[tokens.sentence_ends]
    has_claim = tokens.count_in_sentence(tokens.among("that"))[last] > 0
    return (
        has_claim & plain[last] & tokens.among(f"{DENIED_CLAIMS} untrue wrong denied disproved refuted")[last]
    )


def times(links: Links) -> np.ndarray:
    """Return positions in TIMES, by the verb group nearest to the second mention."""
    skeleton, tokens = links.skeleton, links.skeleton.tokens
    past = tokens.among("was were had did former formerly") | skeleton.is_verb & (skeleton.tag == Tag.PAST)
    future = tokens.among("will shall") & ~tokens.capital
    present = tokens.among("is are am has have does do") | skeleton.is_verb & (skeleton.tag != Tag.GERUND)
    tense = np.select([~skeleton.is_word, future, past, present], [0, 3, 1, 2], 0)
    tense[tokens.among("to")[skeleton.previous]] = 0
    # A verb group's first word carries its tense: "is based", "will have joined". But "has left" is past.
    carrier = previous_marked(tense > 0)[links.end]
    carries = skeleton.is_auxiliary & ~tokens.among("has have having") | tokens.among("will shall")
    group = skeleton.previous[carrier]
    for _ in range(3):
        carrier = np.where(carries[group] & (tense[group] > 0) & skeleton.is_word[carrier], group, carrier)
        group = np.where(skeleton.is_auxiliary[group], skeleton.previous[group], group)
    participle = (links.construction == Construction.PARTICIPLE) & ~skeleton.is_auxiliary[carrier]
    return np.where((carrier >= links.start) & ~participle, tense[carrier], 0)
