"""Tell whether a link is asserted at all, and for what time.

Distant supervision cannot teach this: a sentence that denies a belief matches it just as well.
"""

import numpy as np

from ..interface import Time
from ..mentions.finder import Mentions
from ..text import Tokens
from ..text.lexicon import Tag
from ..text.tokens import next_marked, previous_marked
from .links import Construction, Links

TIMES: tuple[Time | None, ...] = (None, "past", "present", "future")

_NEGATIONS = """not never neither nor cannot isn't wasn't aren't weren't doesn't didn't don't hasn't haven't
    hadn't won't can't couldn't wouldn't shouldn't nobody none"""
_MODALS = "could might may should"
_CONDITIONS = "if unless whether suppose supposing imagine"
_DENIALS = """deny denies denied denying doubt doubts doubted falsely wrongly mistakenly erroneously
    incorrectly untrue disproved refuted allegedly supposedly rumored rumoured"""
_DENIED_CLAIMS = "false myth rumor rumors rumour rumours hoax"
_WISHES = """hope hopes hoped hoping wish wishes wished wishing want wants wanted wanting dream dreams
    dreamed dreamt plan plans planned planning intend intends intended try tries tried trying attempted aims
    aimed failed fails refused refuses declined declines"""
_BREAKS = "but although though however whereas while because"
_NOMINAL = (Construction.APPOSITION, Construction.POSSESSIVE, Construction.COMPOUND, Construction.PARENTHESIS)


def asserted(mentions: Mentions, links: Links) -> np.ndarray:
    """Mark the links that no negation, denial, question, condition or wish governs."""
    skeleton, tokens = links.skeleton, links.skeleton.tokens
    left, right_end = mentions.spans.first[links.left], mentions.spans.end[links.right]
    plain = skeleton.is_word & (~tokens.capital | tokens.opens_sentence) & (tokens.tag != Tag.EDGE)

    def before(words: str) -> np.ndarray:
        return np.roll(tokens.among(words), -1)

    negation = tokens.among(_NEGATIONS) & ~before("only just until least")
    negation |= tokens.among("no") & (before("longer evidence proof one") | np.roll(skeleton.is_auxiliary, 1))
    negation &= ~before("-")  # not-for-profit
    modal = tokens.among(_MODALS) & ~tokens.capital | tokens.among("would") & ~before(
        "later go eventually become"
    )
    wish = tokens.among(_WISHES) & (
        before("to that of") | np.roll(skeleton.is_name | (tokens.tag == Tag.PRONOUN), -1)
    )
    denial = tokens.among(_DENIALS) | tokens.among(_DENIED_CLAIMS) & before("that")
    # "Had Ada founded Acme, ..." is a condition too.
    condition = tokens.among(_CONDITIONS) | tokens.among("had were should") & tokens.opens_sentence
    # The capital of an opening "If" can make it look like the start of a name.
    cue = (negation | modal | wish | denial | condition) & plain | tokens.among(
        "if unless"
    ) & tokens.opens_sentence
    new_clause = tokens.tagged(Tag.AND) & ~tokens.among("or nor") | (tokens.tag == Tag.COMMA)
    new_clause &= np.roll(
        skeleton.is_verb | skeleton.is_auxiliary | tokens.tagged(Tag.RELATIVE, Tag.PRONOUN), -1
    )
    boundary = new_clause | tokens.among(_BREAKS) | tokens.tagged(Tag.EDGE, Tag.SEMICOLON, Tag.CLOSE)
    last_cue = previous_marked(cue)[links.end]
    governed = last_cue > previous_marked(boundary)[links.end]
    # "Ada never met Acme founder Bob" still says who founded Acme.
    presupposed = np.isin(links.construction, _NOMINAL) | (links.construction == Construction.PREPOSITIONAL)
    presupposed |= np.isin(links.construction, (Construction.RELATIVE, Construction.PARTICIPLE)) & (
        tokens.tag[links.start] == Tag.COMMA
    )
    inside = last_cue >= links.start
    comma = previous_marked(tokens.tag == Tag.COMMA)[left]
    above = governed & ~inside & ~presupposed & (comma < last_cue)
    # "Ada and Bob never married."
    following = next_marked(cue)[right_end]
    verbless = (links.construction == Construction.LIST) & (following - right_end <= 1) & cue[following]
    dismissed = _dismissed(tokens, plain)[tokens.sentence[left]] & ~presupposed
    return ~(governed & inside | above | verbless | dismissed | _questions(tokens)[tokens.sentence[left]])


def _questions(tokens: Tokens) -> np.ndarray:
    last = previous_marked(~tokens.tagged(Tag.QUOTE, Tag.CLOSE))[tokens.sentence_ends]
    return tokens.among("?")[last] & (tokens.bracket_depth[last] == 0)


def _dismissed(tokens: Tokens, plain: np.ndarray) -> np.ndarray:
    """Mark sentences such as "The claim that Ada founded Acme is false"."""
    last = previous_marked(tokens.tag > Tag.POSSESSIVE)[tokens.sentence_ends]
    has_claim = tokens.count_in_sentence(tokens.among("that"))[last] > 0
    return (
        has_claim
        & plain[last]
        & tokens.among(f"{_DENIED_CLAIMS} untrue wrong denied disproved refuted")[last]
    )


def times(links: Links) -> np.ndarray:
    """Return positions in TIMES, by the verb group nearest to the second mention."""
    skeleton, tokens = links.skeleton, links.skeleton.tokens
    past = tokens.among("was were had did former formerly") | skeleton.is_verb & (skeleton.tag == Tag.PAST)
    future = tokens.among("will shall") & ~tokens.capital
    present = tokens.among("is are am has have does do") | skeleton.is_verb & (skeleton.tag != Tag.GERUND)
    tense = np.select([future, past, present], [3, 1, 2], 0) * skeleton.is_word
    tense[tokens.among("to")[skeleton.previous]] = 0
    # A verb group's first word carries its tense: "is based", "will have joined". But "has left" is past.
    carrier = previous_marked(tense > 0)[links.end]
    carries = skeleton.is_auxiliary & ~tokens.among("has have having") | tokens.among("will shall")
    group = skeleton.previous[carrier]
    for _ in range(3):
        carrier = np.where(carries[group] & (tense[group] > 0) & skeleton.is_word[carrier], group, carrier)
        group = np.where(skeleton.is_auxiliary[group], skeleton.previous[group], group)
    participle = (links.construction == Construction.PARTICIPLE) & ~skeleton.is_auxiliary[carrier]
    return tense[carrier] * ((carrier >= links.start) & ~participle)
