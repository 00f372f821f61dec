"""Queries made from held-out text as in Krishnamurthy and Mitchell (2012), with their logical forms."""

import re
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ....kb.errors import KbreadError
from ....kb.ontology import Ontology
from ....parsers.ccg.core.forms import Form
from ...review.evaluation.labels import LabelledText

_FORMS = Path(__file__).with_name("query_forms.tsv")
_IS_A = re.compile(r"\b(?:is|was) (?:an?|the) ")
_CLAUSE_END = re.compile(
    r"(?<![A-Z])(?<!Inc|Ltd)(?<!St|Co)\.(?:\s|$)|\.$|[;(\[]|,? (?:who|which|and is|and was|and has)\b"
)
_MOST_WORDS = 10  # the paper's limit on sentences


def candidates(texts: Sequence[LabelledText]) -> dict[str, str]:
    """Return what follows "is a" where that stands between the arguments of a fact, by its hash."""
    found = set()
    for text in texts:
        passage = text.document.text
        for copula in _IS_A.finditer(passage):
            before = passage[: copula.start()]
            query = _CLAUSE_END.split(passage[copula.end() :])[0].strip(" ,")
            related = any(
                one in before and other in query
                for fact in text.facts
                for one, other in ((fact.subject[0], fact.object[0]), (fact.object[0], fact.subject[0]))
            )
            if related and len(query.split()) <= _MOST_WORDS:
                found.add(query)
    return dict(sorted((sha256(query.encode()).hexdigest()[:8], query) for query in found))


class Query(NamedTuple):
    text: str
    half: str  # tuning or test
    form: Form


def labelled_queries(texts: Sequence[LabelledText], ontology: Ontology) -> list[Query]:
    """The forms are model-labelled. The table holds hashes of the queries, since the text is not ours."""
    queries, rows = candidates(texts), _FORMS.read_text(encoding="utf-8").splitlines()[1:]
    ids = {short_name(relation.id): relation.id for relation in ontology.relations}
    labelled = []
    for key, half, form in (row.split("\t") for row in rows):
        if key not in queries:
            cure = "Use KnowledgeNet as `kbread fetch` gives it, and its test fold."
            raise KbreadError(f"the held-out text lacks the query {key}", cure=cure)
        spelled = re.sub(r"(\w+)\(", lambda found: f"{ids[found[1]]}(", form)
        labelled.append(Query(queries[key], half, Form.parse(spelled)))
    return labelled


def short_name(id_: str) -> str:
    return id_.rpartition("/")[2]
