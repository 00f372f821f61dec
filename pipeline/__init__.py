"""The public API: one function for each command. Only these names are kept from release to release."""

from ..kb.errors import KbreadError
from .asking.ask import ask
from .datasets.fetch import fetch
from .demo import demo
from .evaluation.evaluate import evaluate
from .experiments.running import experiment
from .export import export
from .graph.infer import infer
from .graph.resolve import resolve
from .history import forget, runs, undo
from .ingest import ingest
from .inspection.status import status
from .inspection.why import why
from .reading.extract import extract
from .reading.parse import parse
from .reading.read import read
from .training.train import train
from .whole_run import run

__all__ = [
    "KbreadError",
    "ask",
    "demo",
    "evaluate",
    "experiment",
    "export",
    "extract",
    "fetch",
    "forget",
    "infer",
    "ingest",
    "parse",
    "read",
    "resolve",
    "run",
    "runs",
    "status",
    "train",
    "undo",
    "why",
]
