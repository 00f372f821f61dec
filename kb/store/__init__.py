"""A store is a folder: one DuckDB file, trained models and a report for each run."""

from .database import Store
from .locks import StoreBusyError

__all__ = ["Store", "StoreBusyError"]
