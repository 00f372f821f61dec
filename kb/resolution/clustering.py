"""Agglomerative clustering: join the two clusters whose pairs have the highest sum of log odds."""

import heapq
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

UNCOMPARED = -1.5  # the log odds of two senses that share no canopy

# Given two clusters, and the cluster of each sense that has been joined to another, the reason why they
# must stay apart, if there is one.
Veto = Callable[[list[int], list[int], Mapping[int, int]], str | None]


class _Link(NamedTuple):
    gain: float  # over what as many uncompared pairs would sum to
    best: float
    pair: int


def cluster(pairs: np.ndarray, log_odds: np.ndarray, veto: Veto) -> dict[int, str | None]:
    """Return the best pair between each two clusters that were joined, and those vetoed, with the reason.

    `pairs` holds senses, in shape (pairs, 2). The result is keyed by its rows.
    """
    hopeful = np.isin(pairs, pairs[log_odds > 0]).all(axis=1)
    members = {sense: [sense] for sense in np.unique(pairs[hopeful]).tolist()}
    links: dict[int, dict[int, _Link]] = {sense: {} for sense in members}
    for pair in np.flatnonzero(hopeful).tolist():
        (one, other), odds = pairs[pair].tolist(), float(log_odds[pair])
        links[one][other] = links[other][one] = _Link(odds - UNCOMPARED, odds, pair)

    def total(one: int, other: int) -> float:
        return links[one][other].gain + UNCOMPARED * len(members[one]) * len(members[other])

    def join(one: int, other: int) -> None:
        homes.update(dict.fromkeys(members[other], one))
        members[one] += members.pop(other)
        del links[one][other]
        for third, link in links.pop(other).items():
            if third != one:
                del links[third][other]
                links[one][third] = links[third][one] = _combined(link, links[one].get(third))

    homes: dict[int, int] = {}
    joined: list[int] = []
    # A join can lift a veto, by making two clashing values one. So go round until nothing more is joined.
    while True:
        queue = [(-total(one, other), one, other) for one in links for other in links[one] if one < other]
        heapq.heapify(queue)
        vetoed, joined_before = {}, len(joined)
        while queue and queue[0][0] < 0:
            loss, one, other = heapq.heappop(queue)
            if one not in members or other not in members or loss != -total(one, other):
                continue
            if reason := veto(members[one], members[other], homes):
                vetoed[links[one][other].pair] = reason
                continue
            joined.append(links[one][other].pair)
            join(one, other)
            for third in links[one]:
                heapq.heappush(queue, (-total(one, third), one, third))
        if not vetoed or len(joined) == joined_before:
            return dict.fromkeys(joined) | vetoed


def _combined(link: _Link, other: _Link | None) -> _Link:
    if other is None:
        return link
    return max(link, other, key=lambda either: either.best)._replace(gain=link.gain + other.gain)
