"""Read subject-verb-object triples: one relation between two things, at some time."""

from .model import TripleModel
from .training import train

__all__ = ["TripleModel", "train"]
