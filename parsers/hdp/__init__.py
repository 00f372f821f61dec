"""The hierarchical Dirichlet process."""

from .franchise import HDP, Outcome, Path, Restaurant

__all__ = ["HDP", "Outcome", "Path", "Restaurant"]
