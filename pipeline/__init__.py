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
from .inspection.say import say
from .inspection.status import status
from .inspection.why import why
from .pairs.parser import PairParser, generate, interpret, load_parser
from .pairs.training import train_pairs
from .reading.extract import extract
from .reading.parse import parse
from .reading.read import read
from .training.train import train
from .whole_run import run

__all__ = [
    "KbreadError",
    "PairParser",
    "ask",
    "demo",
    "evaluate",
    "experiment",
    "export",
    "extract",
    "fetch",
    "forget",
    "generate",
    "infer",
    "ingest",
    "interpret",
    "load_parser",
    "parse",
    "read",
    "resolve",
    "run",
    "runs",
    "say",
    "status",
    "train",
    "train_pairs",
    "undo",
    "why",
]
