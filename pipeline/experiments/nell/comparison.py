"""Run systems on several splits, and report their answers as figures, predictions and curves."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, pstdev
from typing import Any

from ....parsers.triples.formalism import Triples, only
from ....parsers.triples.terms import Terms
from ...training.measures import Outcome, curve, measure
from ..setup import Setup
from .ccg import ccg_answers
from .parsing import Prediction, Setting, ranked_answers
from .sentences import Split

_log = logging.getLogger(__name__)

# Trains on a split and answers its test sentences, once for each of its variants, such as a prior.
System = Callable[[Terms, Split, int], Mapping[str, list[Prediction]]]

SETTINGS: dict[str, System] = {
    "default": ranked_answers,
    "grammar": Setting(),
    "paper": Setting(store_names=False),
    "ccg": ccg_answers,
}
TITLES = {
    "default": "kbread's default",
    "grammar": "Grammar alone, names from the store",
    "paper": "Grammar alone, nouns from training",
}

_COLOURS = {"uniform": "steelblue", "type": "darkorange", "kb": "firebrick", "inferred": "purple"}
_WANTED_RECALL = 0.7


def seeds(setup: Setup) -> range:
    return range(setup.seed, setup.seed + max(1, setup.option("seeds", 5)))


@dataclass
class Comparison:
    """Unless `credit_sets`, an ambiguous answer counts as none, as in the paper's first two experiments."""

    credit_sets: bool = False
    answers: dict[tuple[str, str], list[list[Prediction]]] = field(default_factory=lambda: defaultdict(list))

    def run(self, systems: Mapping[str, System], terms: Terms, split: Split, seed: int) -> None:
        for setting, system in systems.items():
            _log.info("Seed %s: %s", seed, setting)
            for variant, answers in system(terms, split, seed).items():
                self.answers[setting, variant].append(answers)

    def figures(
        self, prefix: str = "", names: Sequence[str] = ("auc", "precision", "recall", "f1")
    ) -> dict[str, float]:
        """Return means over the seeds, named like paper_auc_kb, and standard deviations with _sd added."""
        figures = {}
        for (setting, variant), runs in self.answers.items():
            measured = [self._measure(answers) for answers in runs]
            for name in names:
                key = f"{prefix}{setting}_".replace("default_", "") + f"{name}_{variant}"
                values = [run[name] for run in measured]
                figures |= {key: fmean(values), f"{key}_sd": pstdev(values)}
        return figures

    def predictions(self, terms: Terms, task: str) -> Iterator[dict[str, Any]]:
        describe = Triples(terms).describe
        for (setting, variant), runs in self.answers.items():
            for number, answers in enumerate(runs):
                for answer in answers:
                    yield {
                        "sentence": answer.sentence.text,
                        "gold": [describe(only(form)) for form in answer.sentence.gold],
                        "prediction": answer.description,
                        "confidence": round(answer.confidence, 6),
                        "setting": setting,
                        "prior": variant,
                        "task": task,
                        "split": number,
                        "statements": answer.statements,
                        "holds_gold": answer.holds_gold,
                    }

    def plot(self, setup: Setup, name: str) -> None:
        with setup.plot(name, panels=len(TITLES)) as panels:
            for axes, (setting, title) in zip(panels, TITLES.items(), strict=True):
                self.draw(axes, setting, title)
                self.draw_ccg(axes, title)

    def draw_ccg(self, axes: Any, title: str) -> None:
        self.draw(axes, "ccg", title, ":", ", CCG")

    def draw(self, axes: Any, setting: str, title: str, style: str = "-", label: str = "") -> None:
        """Draw a setting's curves, with all seeds' answers pooled."""
        for (system, variant), runs in self.answers.items():
            if system == setting:
                pooled = [answer for answers in runs for answer in answers]
                recall, precision = curve(self._outcomes(pooled), len(pooled))
                name = f"{variant} prior" if variant in _COLOURS else variant
                axes.plot(
                    recall, precision, style, color=_COLOURS.get(variant), label=name + label, linewidth=1.3
                )
        axes.set(xlabel="recall", ylabel="precision", xlim=(0, 1), ylim=(0, 1.02), title=title)

    def _outcomes(self, answers: Sequence[Prediction]) -> list[Outcome]:
        given = (one for one in answers if one.statements == 1 or (self.credit_sets and one.statements))
        return [Outcome("", one.confidence, one.holds_gold) for one in given]

    def _measure(self, answers: Sequence[Prediction]) -> dict[str, float]:
        outcomes = self._outcomes(answers)
        measured, (recall, precision) = measure(outcomes, len(answers), 0), curve(outcomes, len(answers))
        return {
            "auc": measured.average_precision,
            "precision": measured.precision,
            "recall": measured.recall,
            "f1": measured.f1,
            "precision_at_recall_70": next(iter(precision[recall >= _WANTED_RECALL]), 0.0),
        }
