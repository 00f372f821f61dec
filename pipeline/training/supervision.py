"""Distant supervision: join the names in text to the beliefs, in DuckDB."""

from collections.abc import Sequence
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from ...kb.snapshot import Snapshot
from ...parsers.interface import Document, Match

# An argument of a triple is all of its part, an article aside.
_ARTICLES = ("", "the ", "a ", "an ")

_LOAD = """
    CREATE TABLE names AS FROM name_rows;
    CREATE TABLE literals AS SELECT *, if(datatype = 'date', text[:4], text) AS stem FROM value_rows;
    CREATE TABLE beliefs AS FROM belief_rows;
"""


class Supervisor:
    """Works on a snapshot, so that a long join never holds the store."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._db = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
        keys = np.repeat(np.arange(len(snapshot.name_keys)), np.diff(snapshot.bearers.starts))
        values = snapshot.entity_count + np.arange(len(snapshot.value_texts))
        subjects, relations, objects = np.array(snapshot.beliefs).T.copy()
        tables = {
            "name_rows": {"key": snapshot.name_keys.take(keys), "term": np.asarray(snapshot.bearers.members)},
            "value_rows": {
                "text": snapshot.value_texts,
                "datatype": snapshot.value_datatypes,
                "term": values,
            },
            "belief_rows": {"subject": subjects, "relation": relations, "object": objects},
        }
        for name, columns in tables.items():
            self._db.register(name, pa.table(columns))
        self._db.execute(_LOAD)

    def matches(self, documents: Sequence[Document]) -> list[Match]:
        from ...parsers.mentions.names import known_mentions

        self._db.register("mentions", _whole_parts(known_mentions(documents, self._snapshot), documents))
        rows = self._db.execute(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8")).fetchall()
        return [Match(*row[:4], subject_span=row[4:6], object_span=row[6:]) for row in rows]


def _whole_parts(mentions: pa.Table, documents: Sequence[Document]) -> pa.Table:
    """Of the mentions in triples, keep the subjects and objects, and widen them over their articles."""
    if not any(document.triple for document in documents):
        return mentions
    rows = []
    for row in mentions.to_pylist():
        document = documents[row["document"]]
        if not document.triple:
            rows.append(row)
            continue
        subject, _, object_ = document.triple
        for start, end in ((0, len(subject)), (len(document.text) - len(object_), len(document.text))):
            inside = start <= row["start"] and row["end"] <= end
            if (
                inside
                and document.text[start : row["start"]].lower() in _ARTICLES
                and not any(map(str.isalnum, document.text[row["end"] : end]))
            ):
                rows.append(row | {"sentence": 0, "start": start, "end": end})
    return pa.Table.from_pylist(rows, mentions.schema)
