"""The reader for prose: mentions, a grammar for clauses, a reranker and calibration."""

from .mentions.names import known_mentions
from .model import ProseModel
from .training import train

__all__ = ["ProseModel", "known_mentions", "train"]
