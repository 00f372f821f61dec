"""Tell from the path between two mentions that their sentence cannot be relating them."""

from typing import NamedTuple

import numpy as np

from ..learning.lookup import is_among
from ..mentions.batch import Batch
from ..mentions.finder import Mentions
from ..mentions.spans import Kind
from ..phrases.attachment import BRACKETED, HAPPENINGS
from ..phrases.chunks import IS, MODIFIER, OBJECT, OWNER, SUBJECT
from ..phrases.graph import step_code
from ..text.arrays import marked, one_of
from ..text.lexicon import PREPOSITIONS
from ..text.word_classes import Group
from .links import Links

FROM_PREPOSITION = np.array([step_code(word, to_governor=True) for word in PREPOSITIONS if word != "of"])

_IS = step_code(IS, to_governor=True)
_OF = [step_code(label, to_governor=up) for label in ("of", OWNER, MODIFIER) for up in (True, False)]
_ALIAS = [_IS, *(step_code(BRACKETED, to_governor=up) for up in (True, False))]
_TO_OWNER = [step_code(label, to_governor=False) for label in ("of", OWNER)]
_TO_VERB = [step_code(label, to_governor=True) for label in (SUBJECT, OBJECT)]


class Structure(NamedTuple):
    """Each array has an item for each pair."""

    are_listed: np.ndarray  # "Oman, Serbia and Chad"
    are_apart: np.ndarray  # they stand in different clauses, or far apart in one
    are_oblique: np.ndarray  # both hang on one word by prepositions: "born in Bath to Tom"
    through_another: np.ndarray  # "Ada's father was born in Bath", "Ada stayed until Tom's death in 1901"
    names_passed: np.ndarray  # how many other names the path goes through


def structure(batch: Batch, mentions: Mentions, links: Links) -> Structure:
    tokens, graph, paths = batch.tokens, mentions.graph, links.paths
    left, right, lengths = mentions.node[links.left], mentions.node[links.right], paths.lengths
    # Copies, since NumPy is slow on short rows with gaps between them.
    inner, arriving, leaving = map(
        np.asfortranarray, (paths.tokens[:, :-1], paths.steps[:, :-1], paths.steps[:, 1:])
    )
    is_inner = leaving != 0

    # "Ada and Bob married" and "the border between Oman and Yemen" say something of the two together.
    sizes = np.bincount(graph.list_first, minlength=len(tokens))
    are_listed = (graph.list_first[left] > 0) & (graph.list_first[left] == graph.list_first[right])
    together = one_of(paths.steps[:, 0], [step_code("between", to_governor=True), *_TO_VERB]) & (lengths == 2)
    together &= (paths.tokens[:, 0] > right) | tokens.among("between")[mentions.spans.first[links.left] - 1]
    are_listed &= ~(together & (sizes[graph.list_first[left]] == 2))

    through_another = _through_another(batch, mentions, links, inner, arriving, leaving)

    are_oblique = (lengths == 2) & is_among(paths.steps[:, 0], FROM_PREPOSITION)
    are_oblique &= is_among(paths.back_steps[:, 1], FROM_PREPOSITION)

    is_name = links.skeleton.is_name[inner] | tokens.among("he she it they")[inner]
    return Structure(are_listed, lengths == 0, are_oblique, through_another, (is_inner & is_name).sum(axis=1))


def _through_another(
    batch: Batch,
    mentions: Mentions,
    links: Links,
    inner: np.ndarray,
    arriving: np.ndarray,
    leaving: np.ndarray,
) -> np.ndarray:
    """The arrays hold the tokens inside each path, and the steps to and from them."""
    tokens, graph, paths, is_inner = batch.tokens, mentions.graph, links.paths, leaving != 0
    left, right, lengths = mentions.node[links.left], mentions.node[links.right], paths.lengths

    # A relative on the path must be one of the two: "Ada's father, Tom", "Tom is the father of Ada".
    is_relative = is_inner & (batch.classes.group[inner] == Group.KIN)
    is_relative &= one_of(arriving, _OF) | one_of(leaving, _OF)
    place = np.arange(inner.shape[1])
    is_an_end = (arriving == _IS) & (place == 0) | (leaving == _IS) & (place == lengths[:, None] - 2)
    is_an_end |= tokens.among("born")[np.roll(inner, 1, axis=1)] | tokens.among("born")[
        paths.tokens[:, 1:]
    ] & (~one_of(leaving, _TO_VERB))
    through_another = (is_relative & ~is_an_end).any(axis=1)

    # So must the one whose death or founding it passes.
    pair, step = np.nonzero(is_inner & tokens.among(HAPPENINGS)[inner])
    owner = np.maximum(*(graph.neighbour(inner[pair, step], to_owner) for to_owner in _TO_OWNER))
    is_on_path = (owner == left[pair]) | (paths.tokens[pair] == owner[:, None]).any(axis=1)
    through_another[pair[(owner > 0) & ~is_on_path]] = True

    # What is said of a person on the way, or of a fellow item, is not said of either end.
    is_person = marked(
        mentions.node[mentions.preferred & mentions.is_person & (mentions.spans.kind == Kind.NAME)],
        len(tokens),
    )
    fellows = graph.list_first[inner]
    is_fellow = (fellows > 0) & (
        (fellows == graph.list_first[left, None]) | (fellows == graph.list_first[right, None])
    )
    is_alias = one_of(arriving, _ALIAS) | one_of(leaving, _ALIAS)
    through_another |= (
        is_inner & (is_person[inner] & ~is_alias | is_fellow & links.skeleton.is_name[inner])
    ).any(axis=1)
    return through_another
