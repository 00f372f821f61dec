"""Weigh the store's counts for a wording against what the ontology says that its relations mean.

Counts alone cannot tell what a verb states from what merely goes with it: a university that "is located in" a
city also plays there. And where the store is patchy or wrong, they fail even a relation's own phrase.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...kb.ontology import Ontology
from ..text.wordings import wordings
from .phrases import cues_of, wording_of
from .support import Support
from .terms import Predicate, lineage

_DEFINED = 0.97  # the rate of a relation's own phrase, once the store bears it out at all
_UNTESTED = 0.85  # its rate if the store bears out no wording of the relation, and so cannot judge it
_FEW_PAIRS, _OVER_CHANCE = 3, 3.0  # so many believed pairs, and so many times what chance gives, bear it out
_DENIAL_PAIRS = 3.0  # a person's rejection outweighs this many believed pairs
_LUCKY_PAIRS = 1.5  # believed pairs that any wording may have without stating the relation
_RIVAL = 0.5  # what is left of a rate if the wording is the own phrase of unrelated relations
_INHERITED = 0.98  # below 1, so that the narrower relation is read where the types allow both
_WORTH_KEEPING = 0.02


class Definitions:
    def __init__(
        self,
        ontology: Ontology,
        listed: Sequence[tuple[str, str]],
        supports: Mapping[str, Mapping[str, Support]],
    ) -> None:
        """`supports` is by loose wording and predicate."""
        self._supports = supports
        self._judged = {
            Predicate.of(text).relation
            for found in supports.values()
            for text, support in found.items()
            if _is_borne_out(support) and support.rate > 0.5
        }
        self._relations = {relation.id: relation for relation in ontology.relations}
        self._cues = {relation.id: cues_of(" ".join(wordings(relation))) for relation in ontology.relations}
        self._lineage = {id_: lineage(ontology, id_) for id_ in self._relations}
        self._defined: dict[str, set[str]] = defaultdict(set)
        for verb, predicate in listed:
            self._defined[wording_of(verb).loose].add(predicate)

    def rates(self, wording: str) -> dict[str, float]:
        """Return the chance that a loose wording states each predicate."""
        cues, defined, rates = cues_of(wording), self._defined.get(wording, set()), {}
        supported = self._supports[wording]
        confirmed = sorted(text for text in defined if text in supported and _is_borne_out(supported[text]))
        for text, support in supported.items():
            relation, rates[text] = Predicate.of(text).relation, support.rate
            if text in defined and relation not in self._judged:
                rates[text] = max(
                    support.rate, _UNTESTED * _despite(support.denied, support.believed + _FEW_PAIRS)
                )
            elif text not in defined and cues.isdisjoint(self._cues[relation]):
                rates[text] *= support.believed / (support.believed + _LUCKY_PAIRS)
                if confirmed:
                    rates[text] *= _RIVAL
        for text in confirmed:
            relation, reverse = Predicate.of(text)
            # A wider relation that is described in the same words is stated too, and of more kinds of thing.
            for above in sorted(self._lineage[relation]):
                if above == relation or not cues.isdisjoint(self._cues[above]):
                    wider = str(Predicate.worded(self._relations[above], reverse))
                    believed, denied = (
                        supported[text].believed,
                        supported[wider].denied if wider in supported else 0,
                    )
                    rate = _DEFINED * _despite(denied, believed)
                    rates[wider] = max(rates.get(wider, 0), rate if above == relation else _INHERITED * rate)
        return {text: round(rate, 3) for text, rate in rates.items() if rate >= _WORTH_KEEPING}


def _despite(denied: float, believed: float) -> float:
    return believed / (believed + _DENIAL_PAIRS * denied)


def _is_borne_out(support: Support) -> bool:
    return support.believed >= max(_FEW_PAIRS, _OVER_CHANCE * support.by_chance)
