"""Hybrid trees (Lu et al. 2008): a parser into variable-free forms that needs no grammar."""

from .meanings import MeaningTree, Production
from .model import HybridParser
from .notation import read_forms, read_productions
from .parameters import Context

__all__ = ["Context", "HybridParser", "MeaningTree", "Production", "read_forms", "read_productions"]
