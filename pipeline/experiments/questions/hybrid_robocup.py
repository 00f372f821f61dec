"""Hybrid trees on RoboCup's CLang, scored by exact match up to the order of commuting arguments."""

from ..setup import Setup
from .hybrid import hybrid_outcomes
from .outcomes import figures, record
from .wasp import read_commuting, read_folds, read_xml_corpus

_FOLDER = "questions/robocup-clang"


def run(setup: Setup) -> dict[str, float]:
    corpus = read_xml_corpus(setup.file(f"{_FOLDER}/corpus.xml.gz"))
    folds = read_folds(setup.file(f"{_FOLDER}/split-300.tar.gz"))
    commuting = read_commuting(setup.file(f"{_FOLDER}/mrl-grammar"))
    outcomes = list(
        hybrid_outcomes(setup, "en", corpus, folds, normal=lambda m: str(m.ordered(commuting.get)))
    )
    record(setup, outcomes)
    return figures(outcomes) | {"sentences": len(outcomes)}
