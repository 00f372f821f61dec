"""The chance that each verb phrase states each predicate, as far as the store bears it out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...kb.ontology import Ontology
from .definitions import Definitions
from .phrases import VerbWording, wording_of
from .predicates import Predicates
from .scoring import Triple
from .senses import SenseFinder
from .sightings import Verdicts
from .support import tally

_TESTED = 8  # triples between stored names, after which a wording speaks for itself
_BORNE_OUT = 2  # believed pairs, after which an exact wording's further nouns are known to do no harm
_BY_A_WORD = 0.7  # what is left of a word's rate in a phrase that nothing has tested
_WITH_NOUNS = 0.75  # what is left of a loose wording's rate with further nouns: "sister city of"
_USUAL_ODDS, _MOST_LENIENT = 6.0, 3.0  # the odds that the nouns of a typical believed reading should have
_SLACK = 0.1  # keeps the ratio of two low rates near 1
_MAPPED = 0.97


@dataclass(frozen=True)
class VerbRates:
    rates: dict[str, dict[str, float]]  # of each loose wording and predicate
    corrections: dict[str, dict[str, float]]  # the rates of exact wordings, where they differ
    mapped: dict[str, list[str]]
    tested: dict[str, int]  # loose wordings, with their triples
    completeness: list[float]  # of each relation, where the store can check it
    leniency: float  # multiplies the odds that nouns are suitable

    @classmethod
    def fit(
        cls,
        triples: Sequence[Triple],
        finder: SenseFinder,
        predicates: Predicates,
        verdicts: Verdicts,
        ontology: Ontology,
    ) -> "VerbRates":
        """`triples` are distinct and asserted, and have two stored names or a verdict."""
        found = tally(triples, finder, predicates, verdicts)
        definitions = Definitions(ontology, verdicts.listed, found.loose)
        rates = {wording: definitions.rates(wording) for wording in found.loose}
        corrections: dict[str, dict[str, float]] = defaultdict(dict)
        for wording, text, support in found.exact:
            if text in rates.get(wording.loose, ()):
                # An exact wording keeps the standing that it has among its like.
                standing = min(1, (support.rate + _SLACK) / (found.loose[wording.loose][text].rate + _SLACK))
                if support.believed >= _BORNE_OUT or standing < _share(wording):
                    corrections[wording.exact][text] = round(standing * rates[wording.loose][text], 3)
        counts = Counter(wording_of(verb).loose for _, verb, _ in triples)
        return cls(
            {wording: table for wording, table in rates.items() if table},
            dict(corrections),
            {wording: list(texts) for wording, texts in verdicts.mapped.items()},
            {wording: count for wording, count in counts.items() if count >= _TESTED},
            found.completeness.tolist(),
            _leniency(found.suitability),
        )

    @property
    def predicates(self) -> set[str]:
        return {text for table in (self.rates, self.mapped) for texts in table.values() for text in texts}

    def of(self, verb: str) -> dict[str, float]:
        wording = wording_of(verb)
        if wording.exact in self.mapped:
            return dict.fromkeys(self.mapped[wording.exact], _MAPPED)
        rates = {text: _share(wording) * rate for text, rate in self.rates.get(wording.loose, {}).items()}
        if wording.loose not in self.tested:
            for word in wording.words:
                for text, rate in self.rates.get(word, {}).items():
                    rates[text] = max(rates.get(text, 0), _BY_A_WORD * rate)
        return rates | self.corrections.get(wording.exact, {})


def _share(wording: VerbWording) -> float:
    return _WITH_NOUNS if wording.has_further_nouns else 1


def _leniency(suitability: np.ndarray) -> float:
    """Many small doubts add up even for the readings that the store believes. Those show by how much."""
    usual = np.median(suitability).clip(0.01) if len(suitability) else 1
    return float(np.clip(_USUAL_ODDS * (1 - usual) / usual, 1, _MOST_LENIENT))
