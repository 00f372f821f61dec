"""The reader for prose: mentions, a grammar for clauses, a reranker and calibration."""

from .model import ProseModel
from .training import train

__all__ = ["ProseModel", "train"]
