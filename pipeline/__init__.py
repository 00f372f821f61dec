"""The public API: one function for each command. Only these names are kept from release to release."""

from ..kb.errors import KbreadError
from .asking.ask import ask
from .datasets.fetch import fetch
from .demo import demo
from .evaluation.evaluate import evaluate
from .experiments.running import experiment
from .export import export
from .first_manifest import init
from .graph.infer import infer
from .graph.resolve import resolve
from .history import forget, runs, undo
from .ingest import ingest
from .inspection.say import say
from .inspection.status import status
from .inspection.why import why
from .pairs.parser import PairParser, generate, interpret, load_parser
from .pairs.training import train_pairs
from .querying.query import beliefs, query, rdf_graph
from .reading.extract import extract
from .reading.parse import parse
from .reading.read import read
from .reviewing.verdicts import export_verdicts, import_verdicts, record_verdict
from .training.train import train
from .whole_run import run

__all__ = [
    "KbreadError",
    "PairParser",
    "ask",
    "beliefs",
    "demo",
    "evaluate",
    "experiment",
    "export",
    "export_verdicts",
    "extract",
    "fetch",
    "forget",
    "generate",
    "import_verdicts",
    "infer",
    "ingest",
    "init",
    "interpret",
    "load_parser",
    "parse",
    "query",
    "rdf_graph",
    "read",
    "record_verdict",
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
