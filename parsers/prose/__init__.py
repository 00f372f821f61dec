"""The reader for prose: mentions, a grammar for clauses, a reranker and calibration."""

from .names import known_mentions

__all__ = ["known_mentions"]
