"""The semantic grammar over triples: one relation between two stored entities, at some time."""

from .model import TripleModel
from .training import train

__all__ = ["TripleModel", "train"]
