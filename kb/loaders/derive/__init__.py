"""Work out the ontology, beliefs and entities from what the ingested files state."""

from .changes import Watcher, derive_changes, unwatched
from .whole import derive

__all__ = ["Watcher", "derive", "derive_changes", "unwatched"]
