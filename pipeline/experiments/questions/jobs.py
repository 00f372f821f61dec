"""The Datalog grammar on Jobs' 500 training and 140 test requests."""

from ..setup import Setup
from .datalog import run_datalog


def run(setup: Setup) -> dict[str, float]:
    return run_datalog(setup, "questions/jobs/jobqueries640")
