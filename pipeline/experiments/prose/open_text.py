"""KnowledgeNet's beliefs and training text, tested on 1,500 random paragraphs of Wikipedia.

The paragraphs are model-labelled for all 15 relations. They are a development set: `dev` changes nothing.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .... import data_manifests
from ....kb.errors import KbreadError
from ....kb.files import read_text
from ....parsers.interface import Document
from ...review.evaluation.labels import LabelledFact, LabelledText
from ..setup import Setup
from .ablation import run_tasks
from .knowledgenet import build_task
from .tasks import Task

_LABELS = Path(data_manifests.__file__).parent / "open_text" / "labels.tsv"
_ARTICLE = re.compile(r'<doc id="(?P<id>\d+)"[^>]*title="(?P<title>[^"]*)">\n(?P<text>.*?)</doc>', re.DOTALL)


def run(setup: Setup) -> dict[str, float]:
    return run_tasks([load_task(setup)], setup)


def load_task(setup: Setup) -> Task:
    task, folder = build_task(setup, dev=False), setup.file("wikipedia/extracted")
    facts = _labelled_facts(task)
    test = [
        LabelledText(paragraph, facts[paragraph.id], lists_pronouns=True)
        for paragraph in _paragraphs(folder)
        if paragraph.id in facts
    ]
    if len(test) < len(facts):
        cure = f"Run `kbread fetch wikipedia-sample --data {setup.data}`."
        raise KbreadError("some of the labelled paragraphs are missing", file=folder, cure=cure)
    return replace(task, name="open-text", test=test)


def _labelled_facts(task: Task) -> dict[str, list[LabelledFact]]:
    """A paragraph that states nothing has a row with no relation. A bar separates an argument's names."""
    facts: dict[str, list[LabelledFact]] = defaultdict(list)
    for row in _LABELS.read_text(encoding="utf-8").splitlines()[1:]:
        paragraph, relation, subject, object_, certainty = row.split("\t")
        stated = facts[paragraph]
        if not relation:
            continue
        one, other = tuple(subject.split("|")), tuple(object_.split("|"))
        fact = LabelledFact(one, task.iri("relation", relation), other, optional=certainty == "maybe")
        stated.append(fact)
        if relation == "SPOUSE":  # KnowledgeNet lists a marriage from both sides
            stated.append(fact._replace(subject=other, object=one))
    return facts


def _paragraphs(folder: Path) -> Iterator[Document]:
    """An id joins the article's and the line's number, so the files are read raw, blank lines too."""
    for file in sorted(folder.glob("wiki_*")):
        for article in _ARTICLE.finditer(read_text(file)):
            for number, line in enumerate(article["text"].split("\n")):
                yield Document(f"{article['id']}-{number}", line, article["title"])
