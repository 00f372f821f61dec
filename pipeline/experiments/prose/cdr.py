"""BioCreative V CDR: chemicals that induce diseases, in PubMed abstracts."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ....kb.files import read_text
from ....parsers.interface import Document
from ...review.evaluation.labels import LabelledFact, LabelledText
from ..setup import Setup
from .ablation import run_tasks
from .tasks import Task, commonest_first

_MESH = "http://id.nlm.nih.gov/mesh/"
_NO_CONCEPT = "-1"
# Not the reader's own splitter: which facts are required must not change with the reader.
_SENTENCE_END = re.compile(r"\n|(?<!\bvs)(?<!\.[a-z])[.?!] (?=[A-Z0-9(])")


class _ConceptMention(NamedTuple):
    concept: str  # its MeSH id
    category: str
    start: int
    words: str
    name: str  # in "renal and hepatic failure", each of the two concepts has a name of its own


class _Abstract(NamedTuple):
    document: Document
    mentions: list[_ConceptMention]
    pairs: list[tuple[str, str]]  # of chemical and disease


def run(setup: Setup) -> dict[str, float]:
    return run_tasks([load_task(setup)], setup)


def load_task(setup: Setup) -> Task:
    """The store has every concept of the training abstracts, under the names used there."""
    *training, test = ["Training", "Development"] + ([] if setup.option("dev", False) else ["Test"])
    task, names = Task("cdr"), defaultdict(Counter)
    task.declare_relation("induces", "induces", "chemical", "disease")
    relation = task.iri("relation", "induces")
    for part in training:
        for abstract in _abstracts(setup, part):
            task.training_texts.add(abstract.document.text)
            for chemical, disease in abstract.pairs:
                task.state(_MESH + chemical, relation, _MESH + disease)
            for mention in abstract.mentions:
                names[mention.concept, mention.category][mention.name] += 1
    for (concept, category), counts in names.items():
        task.declare_entity(_MESH + concept, commonest_first(counts), category)
    task.test = [_labelled(abstract, relation) for abstract in _abstracts(setup, test)]
    return task


def _labelled(abstract: _Abstract, relation: str) -> LabelledText:
    """A fact whose arguments share no sentence is optional."""
    ends = [found.start() for found in _SENTENCE_END.finditer(abstract.document.text)]
    names, sentences = defaultdict(Counter), defaultdict(set)
    for mention in abstract.mentions:
        names[mention.concept].update((mention.name, mention.words))
        sentences[mention.concept].add(bisect_left(ends, mention.start))
    facts = [
        LabelledFact(
            commonest_first(names[chemical]),
            relation,
            commonest_first(names[disease]),
            optional=sentences[chemical].isdisjoint(sentences[disease]),
        )
        for chemical, disease in abstract.pairs
    ]
    return LabelledText(abstract.document, facts)


def _abstracts(setup: Setup, part: str) -> Iterator[_Abstract]:
    """PubTator gives a title line, an abstract line, and then a row for each mention and each fact."""
    for record in read_text(setup.file(f"cdr/CDR_{part}Set.PubTator.txt.gz")).strip().split("\n\n"):
        lines = record.split("\n")
        (id_, _, title), (_, _, body) = (line.split("|", 2) for line in lines[:2])
        rows = [line.rstrip().split("\t")[1:] for line in lines[2:]]
        yield _Abstract(
            Document(id_, f"{title}\n{body}"),
            [mention for row in rows if row[0] != "CID" for mention in _mentions(row)],
            [(row[1], row[2]) for row in rows if row[0] == "CID"],
        )


def _mentions(row: list[str]) -> Iterator[_ConceptMention]:
    start, _, words, category, ids = row[:5]
    concepts = ids.split("|")
    names = row[5].split("|") if len(row) > 5 else [words] * len(concepts)
    for concept, name in zip(concepts, names, strict=False):
        if concept != _NO_CONCEPT:
            yield _ConceptMention(concept, category.lower(), int(start), words, name)
