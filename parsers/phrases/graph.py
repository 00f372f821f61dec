"""The arcs of a batch's sentences, and the shortest path along them between two words."""

from dataclasses import dataclass
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numba import njit

from ..text import Tokens
from ..text.hashing import text_hash
from ..text.lexicon import describe
from ..text.tokens import next_marked, within
from ..text.word_classes import WordClasses
from .attachment import attach
from .chunks import IS, MODIFIER, Arcs, Chunker, Units
from .life_spans import spell_out_life_spans

LONGEST_PATH = 6  # arcs
LONGEST_SENTENCE = 250  # tokens; a longer one is a list or a table, and gets no arcs


@cache
def step_code(label: str, *, to_governor: bool) -> int:
    """Return the hash of a step along an arc. "A is B" has no direction."""
    return text_hash(label if label == IS else f"{label} {'up' if to_governor else 'down'}")


_step_up, _step_down = (cache(partial(step_code, to_governor=up)) for up in (True, False))


class Paths(NamedTuple):
    """Shape (pairs, LONGEST_PATH), filled up with zeros. A pair with no path has only zeros."""

    steps: np.ndarray  # from the first word on
    back_steps: np.ndarray  # the same arcs, as they are coded when walked the other way
    tokens: np.ndarray  # where each step arrives

    @property
    def lengths(self) -> np.ndarray:
        return sum((step != 0 for step in self.steps.T), np.zeros(len(self.steps), np.int64))

    def taken(self, pair: np.ndarray, reverse: np.ndarray, origins: np.ndarray) -> "Paths":
        """Return some pairs' paths. Those in `reverse` lead from their last words back to their `origins`."""
        return Paths(*_take_paths(self.steps, self.back_steps, self.tokens, pair, reverse != 0, origins))


@njit(cache=True)
def _take_paths(
    steps: np.ndarray,
    back_steps: np.ndarray,
    tokens: np.ndarray,
    pairs: np.ndarray,
    reverse: np.ndarray,
    origins: np.ndarray,
) -> np.ndarray:
    taken = np.zeros((3, len(pairs), LONGEST_PATH), np.int64)
    for row, pair in enumerate(pairs):
        length = 0
        while length < LONGEST_PATH and steps[pair, length]:
            length += 1
        for arc in range(length):
            if reverse[row]:
                place = length - 1 - arc
                taken[0, row, place], taken[1, row, place] = back_steps[pair, arc], steps[pair, arc]
                taken[2, row, place] = tokens[pair, arc - 1] if arc else origins[row]
            else:
                taken[0, row, arc], taken[1, row, arc] = steps[pair, arc], back_steps[pair, arc]
                taken[2, row, arc] = tokens[pair, arc]
    return taken


@dataclass(frozen=True, eq=False)
class PhraseGraph:
    """Each arc stands twice, once from each end. Those of token t are `starts[t]:starts[t + 1]`."""

    starts: np.ndarray
    origins: np.ndarray
    neighbours: np.ndarray
    steps: np.ndarray
    back_steps: np.ndarray
    node: np.ndarray  # for each token, the last token of its unit, or itself
    list_first: np.ndarray  # for each token that heads an item of a list, the head of the first item; else 0
    implied: dict[int, str]  # the word that a mark stands for
    stem: np.ndarray  # the tokens' own, or those of the words that they stand for
    root: np.ndarray

    @classmethod
    def parse(
        cls, tokens: Tokens, classes: WordClasses, units: Units, sentences: np.ndarray
    ) -> "PhraseGraph":
        """Parse the sentences with these numbers."""
        arcs: Arcs = []
        lists: dict[int, int] = {}
        implied: dict[int, str] = {}
        chunker = Chunker(tokens, classes, units, arcs)
        bounds = tokens.sentence_firsts[sentences].tolist(), tokens.sentence_ends[sentences].tolist()
        for first, end in zip(*bounds, strict=True):
            if end - first <= LONGEST_SENTENCE:
                attach(spell_out_life_spans(chunker.chunks(first, end), chunker.words, implied), arcs, lists)
        dependent, governor = (np.fromiter(map(itemgetter(side), arcs), np.int64) for side in (0, 1))
        up, down = (
            np.fromiter(map(code, map(itemgetter(2), arcs)), np.int64) for code in (_step_up, _step_down)
        )
        origin = np.append(dependent, governor)
        order = np.argsort(origin, kind="stable")
        node = next_marked(~within(units.first, units.end, len(tokens))[1:])
        list_first = np.zeros(len(tokens), np.int64)
        list_first[list(lists)] = list(lists.values())
        stem, root = tokens.stem.copy(), tokens.root.copy()
        for token, word in implied.items():
            stem[token], root[token] = describe(word).stem, describe(word).root
        return cls(
            np.append(0, np.cumsum(np.bincount(origin, minlength=len(tokens)))),
            origin[order],
            np.append(governor, dependent)[order],
            np.append(up, down)[order],
            np.append(down, up)[order],
            node,
            list_first,
            implied,
            stem,
            root,
        )

    def is_implied(self, tokens: np.ndarray) -> np.ndarray:
        return np.isin(tokens, list(self.implied))

    def arcs_of(self, nodes: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the steps and the neighbours of each node's first arcs: (nodes, count), 0 for none."""
        places = self.starts[nodes, None] + np.arange(count)
        places = np.where(places < self.starts[nodes + 1, None], places, -1)
        return np.append(self.steps, 0)[places], np.append(self.neighbours, 0)[places]

    def neighbour(self, nodes: np.ndarray, step: int) -> np.ndarray:
        """Return where this step first leads from each node, or 0."""
        arcs = np.flatnonzero(self.steps == step)[::-1]
        found = np.zeros(len(self.node), np.int64)
        found[self.origins[arcs]] = self.neighbours[arcs]
        return found[nodes]

    def modifies(self, nodes: np.ndarray) -> np.ndarray:
        """Mark Quill in "the Quill family"."""
        return self.neighbour(nodes, step_code(MODIFIER, to_governor=True)) > 0

    def paths(self, origins: np.ndarray, goals: np.ndarray) -> Paths:
        arcs = _shortest_paths(self.starts, self.neighbours, origins, goals)
        return Paths(
            *(np.append(column, 0)[arcs] for column in (self.steps, self.back_steps, self.neighbours))
        )


@njit(cache=True)
def _shortest_paths(
    starts: np.ndarray, neighbours: np.ndarray, origins: np.ndarray, goals: np.ndarray
) -> np.ndarray:
    """Return each path's arcs, filled up with -1. One search serves a run of pairs with the same origin."""
    found = np.full((len(origins), LONGEST_PATH), -1)
    reached_by = np.full(len(starts), -1)  # the latest search that reached each token
    depth, arrival, parent = np.zeros((3, len(starts)), np.int64)
    queue = np.zeros(len(starts), np.int64)
    searches = 0
    for pair, origin in enumerate(origins):
        if pair == 0 or origin != origins[pair - 1]:
            searches += 1
            reached_by[origin], depth[origin], queue[0] = searches, 0, origin
            head, tail = 0, 1
            while head < tail and depth[queue[head]] < LONGEST_PATH:
                token = queue[head]
                head += 1
                for arc in range(starts[token], starts[token + 1]):
                    other = neighbours[arc]
                    if reached_by[other] != searches:
                        reached_by[other], depth[other] = searches, depth[token] + 1
                        arrival[other], parent[other], queue[tail] = arc, token, other
                        tail += 1
        token = goals[pair]
        while reached_by[token] == searches and token != origin:
            found[pair, depth[token] - 1] = arrival[token]
            token = parent[token]
    return found
