"""Entity labels and dependencies from a trained spaCy pipeline, for those who have one."""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...kb.errors import KbreadError
from ..learning.features import Features
from ..text import Tokens
from ..text.hashing import mix

if TYPE_CHECKING:
    from spacy.language import Language

_LONGEST_SENTENCE = 400  # tokens; a longer one is a table or a list, and would exhaust the parser
_PATH_STEPS = 8
_BEGINS_ENTITY, _INSIDE_ENTITY = 3, 1  # spaCy's codes


class Syntax(NamedTuple):
    """An item for each token. The root of a sentence is its own head."""

    head: np.ndarray
    dependency: np.ndarray
    part_of_speech: np.ndarray
    entity_label: np.ndarray
    entity_position: np.ndarray
    depth: np.ndarray

    def span_head(self, first: np.ndarray, end: np.ndarray) -> np.ndarray:
        head = end - 1
        for _ in range(_PATH_STEPS):
            head = np.where((self.head[head] >= first) & (self.head[head] < end), self.head[head], head)
        return head

    def describe_spans(self, features: Features, first: np.ndarray, end: np.ndarray) -> None:
        head = self.span_head(first, end)
        begun = np.cumsum(self.entity_position != _INSIDE_ENTITY)
        edges = self.entity_position[first], self.entity_position[end] == _INSIDE_ENTITY
        features.add("entity edges", *edges, np.minimum(begun[end - 1] - begun[first], 2))
        features.add("entity", self.entity_label[head], *edges, begun[end - 1] == begun[first])
        features.add("head", self.dependency[head], self.part_of_speech[head], end - head)
        features.add("left edge", self.dependency[first - 1], self.dependency[first])
        features.add("right edge", self.dependency[end - 1], self.dependency[end])

    def describe_paths(
        self, features: Features, stem: np.ndarray, left: np.ndarray, right: np.ndarray
    ) -> None:
        """Describe the path between two heads, climbing from whichever is the deeper."""
        labels = self.entity_label[left], self.entity_label[right]
        features.add("left entity", labels[0])
        features.add("right entity", labels[1])
        features.add("left governor", self.dependency[left], stem[self.head[left]])
        features.add("right governor", self.dependency[right], stem[self.head[right]])
        ends, length = (left, right), np.zeros(len(left), np.int64)
        arcs = words = length
        for _ in range(_PATH_STEPS):
            apart, from_left = left != right, self.depth[left] >= self.depth[right]
            child = np.where(from_left, left, right)
            parent = self.head[child]
            word = np.where((parent == ends[0]) | (parent == ends[1]), 0, stem[parent])
            features.add("path step", from_left, self.dependency[child], word, where=apart)
            arcs = np.where(apart, mix(arcs, from_left, self.dependency[child]), arcs)
            words = np.where(apart, mix(words, word), words)
            left, right = (
                np.where(apart & from_left, parent, left),
                np.where(apart & ~from_left, parent, right),
            )
            length = length + apart
        features.add("path length", length)
        features.add("path arcs", arcs)
        features.add("path words", words)
        features.add("path entities", arcs, *labels)


def annotate(tokens: Tokens, model: str) -> Syntax:
    from spacy.tokens import Doc

    pipeline = load_pipeline(model)
    lengths = tokens.sentence_ends - tokens.sentence_firsts
    spans = [
        (first, first + n)
        for first, n in zip(tokens.sentence_firsts, lengths, strict=True)
        if n <= _LONGEST_SENTENCE
    ]
    spaced = ~np.roll(tokens.touches_previous, -1)
    sentences = (
        Doc(
            pipeline.vocab,
            [tokens.vocabulary[word] for word in tokens.word[first:end]],
            spaced[first:end].tolist(),
        )
        for first, end in spans
    )
    columns = np.zeros((len(tokens), 5), np.int64)
    for (first, end), parsed in zip(spans, pipeline.pipe(sentences), strict=True):
        columns[first:end] = parsed.to_array(["HEAD", "DEP", "TAG", "ENT_TYPE", "ENT_IOB"]).view(np.int64)
    offset, dependency, part_of_speech, entity_label, entity_position = columns.T
    head = np.arange(len(tokens)) + offset
    depth = np.zeros(len(tokens), np.int64)
    for _ in range(4 * _PATH_STEPS):
        depth = np.where(offset == 0, 0, depth[head] + 1)
    return Syntax(head, dependency, part_of_speech, entity_label, entity_position, depth)


@cache
def load_pipeline(model: str) -> "Language":
    import spacy

    try:
        return spacy.load(model, exclude=["lemmatizer"])
    except OSError as error:
        cure = "Install it, or give the path of its folder."
        raise KbreadError(f"spaCy cannot load the pipeline {model!r}", cure=cure) from error
