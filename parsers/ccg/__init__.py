"""Combinatory categorial grammar, learned from a knowledge base and text with no labels."""

from .weak.model import CcgModel
from .weak.training import train

__all__ = ["CcgModel", "train"]
