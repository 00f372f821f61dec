"""The Datalog grammar on GeoQuery's 600 training and 280 test questions."""

from ..setup import Setup
from .datalog import run_datalog
from .geobase import load_geobase


def run(setup: Setup) -> dict[str, float]:
    database = load_geobase(setup.file("questions/geoquery/geobase.pl"))
    return run_datalog(setup, "questions/geoquery/geoqueries880", database.answer)
