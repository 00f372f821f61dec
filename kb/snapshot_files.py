"""A snapshot as a folder of arrays. Opening maps them, so workers share one copy and need no database."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from .ontology import Category, Ontology, Relation
from .snapshot import Groups, Snapshot, TextIndex

_TEXTS = ("entity_ids", "entity_names", "value_texts", "value_datatypes", "name_keys")
_GROUPS = ("bearers", "categories")
_ARRAYS = ("stated", "beliefs", "confidences", "inferred", "inferred_confidences")
# What a snapshot would otherwise work out on first use, in time that grows with the store.
_CACHED_ARRAYS = ("pairs", "name_counts")
_INDEXES = {"key_index": "name_keys", "entity_index": "entity_ids", "value_index": "value_texts"}


def save_snapshot(snapshot: Snapshot, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in _TEXTS:
        batch = pa.record_batch({name: getattr(snapshot, name).cast(pa.large_string())})
        with pa.ipc.new_file(str(folder / f"{name}.arrow"), batch.schema) as file:
            file.write_batch(batch)
    arrays = {name: getattr(snapshot, name) for name in _ARRAYS + _CACHED_ARRAYS}
    groups = {name: getattr(snapshot, name) for name in _GROUPS}
    groups |= {name: getattr(snapshot, name).buckets for name in _INDEXES}
    for name, group in groups.items():
        arrays |= {f"{name}.starts": group.starts, f"{name}.members": group.members}
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array, allow_pickle=False)
    terms = [
        [vars(term) for term in kind] for kind in (snapshot.ontology.categories, snapshot.ontology.relations)
    ]
    (folder / "ontology.json").write_text(json.dumps(terms, default=sorted), encoding="utf-8")


def open_snapshot(folder: Path) -> Snapshot:
    def array(name: str) -> np.ndarray:
        return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r"))  # np.memmap is slow to index

    def groups(name: str) -> Groups:
        return Groups(array(f"{name}.starts"), array(f"{name}.members"))

    fields: dict[str, Any] = {
        name: pa.ipc.open_file(pa.memory_map(str(folder / f"{name}.arrow"))).get_batch(0)[0]
        for name in _TEXTS
    }
    fields |= {name: groups(name) for name in _GROUPS} | {name: array(name) for name in _ARRAYS}
    categories, relations = json.loads((folder / "ontology.json").read_text(encoding="utf-8"))
    ontology = Ontology(
        tuple(Category(**_frozen(term)) for term in categories),
        tuple(Relation(**_frozen(term)) for term in relations),
    )
    snapshot = Snapshot(ontology, **fields)
    vars(snapshot).update({name: array(name) for name in _CACHED_ARRAYS})
    vars(snapshot).update({name: TextIndex(fields[texts], groups(name)) for name, texts in _INDEXES.items()})
    return snapshot


def _frozen(term: dict[str, Any]) -> dict[str, Any]:
    sequences = {field: tuple(value) for field, value in term.items() if isinstance(value, list)}
    return term | sequences | {"excludes": frozenset(term["excludes"])}
