"""Draw the grammar's analysis of a clause."""

from ..interface import Tree
from ..mentions.finder import Mentions
from .links import Construction, Links


def clause_tree(mentions: Mentions, links: Links, pair: int, reverse: bool) -> Tree:
    tokens, spans = links.skeleton.tokens, mentions.spans
    left, right = links.left[pair], links.right[pair]
    roles = ("Object", "Subject") if reverse else ("Subject", "Object")
    parts = [
        (roles[0], spans.first[left], links.start[pair]),
        ("Aside", links.start[pair], links.low[pair]),
        ("Link", links.low[pair], links.high[pair]),
        ("List", links.high[pair], links.end[pair]),
        (roles[1], links.end[pair], spans.end[right]),
    ]
    children = tuple(Tree(label, (tokens.phrase(first, end),)) for label, first, end in parts if first < end)
    return Tree(Construction(links.construction[pair]).name.title(), children)
