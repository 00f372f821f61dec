"""Hybrid trees on GeoQuery's variable-free forms, scored by their answers from Geobase."""

from functools import lru_cache

from ....kb.files import read_text
from ..setup import Setup
from .geobase import from_funql, load_geobase
from .hybrid import hybrid_outcomes
from .outcomes import figures, record
from .wasp import read_folds, read_text_corpus, read_xml_corpus

_FOLDER = "questions/geo-funql-multi"
_LANGUAGES = "en,de,el,fa,id,sv,th,zh"


def run(setup: Setup) -> dict[str, float]:
    database = load_geobase(setup.file("questions/geoquery/geobase.pl"))
    execute = lru_cache(2**16)(lambda form: database.answer(from_funql(form)))
    train, test = (
        list(map(int, read_text(setup.file(f"{_FOLDER}/{f}")).split())) for f in ("train-N600", "test")
    )
    results, outcomes = {}, []
    for language in setup.option("languages", _LANGUAGES).split(","):
        if language == "en":
            corpus = read_xml_corpus(setup.file(f"{_FOLDER}/corpus-true.xml.gz"))
            splits, prefix = read_folds(setup.file("questions/geo-funql-wasp/split-880.tar.gz")), ""
        else:
            corpus = read_text_corpus(setup.file(f"{_FOLDER}/geoFunql-{language}.corpus.gz"))
            splits, prefix = [(train, test)], f"{language}_"
        names = list(read_text_corpus(setup.file(f"{_FOLDER}/geoFunql-{language}.init.corpus")).values())
        found = list(hybrid_outcomes(setup, language, corpus, splits, names=names, execute=execute))
        results |= figures(found, prefix, by="same_answer")
        results |= {f"{prefix}same_form_f1": figures(found)["f1"], f"{prefix}sentences": len(found)}
        outcomes += found
    record(setup, outcomes, by="same_answer")
    return results
