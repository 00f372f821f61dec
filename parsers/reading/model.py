"""What every trained reader of prose holds, and its files."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

import numpy as np

from ..learning.calibration import Calibration
from ..learning.folds import SeenSentences
from ..learning.network import Network
from ..mentions.finder import MentionFinder
from ..mentions.variants import Variants
from .analysis import Scorer

# The weights are keyed by hashed features, so any change to a feature or to the lexicon needs a new
# version, and the old features kept for the models that users hold.
_VERSION = 1

AnyScorer = TypeVar("AnyScorer", bound=Scorer)


@dataclass(frozen=True, eq=False)
class PairModel(Generic[AnyScorer]):
    """A model that finds mentions, scores their pairs and calibrates the scores."""

    finder: MentionFinder
    scorer: AnyScorer
    calibration: Calibration
    seen: SeenSentences
    spacy_model: str | None

    @property
    def examples(self) -> dict[str, int]:
        return {relation.id: relation.examples for relation in self.scorer.relations}

    def save_shared(self, folder: Path) -> dict[str, Any]:
        """Write the arrays of all but the scorer, and return the settings that go with them."""
        folder.mkdir(parents=True, exist_ok=True)
        finder = self.finder
        save_arrays(
            folder,
            spans=finder.span_model,
            roles=finder.role_model,
            calibration=self.calibration,
            seen=self.seen,
        )
        return {
            "version": _VERSION,
            "relations": [asdict(relation) for relation in self.scorer.relations],
            "variants": finder.variants.names,
            "common_nouns": finder.common_nouns,
            "mention_threshold": finder.threshold,
            "spacy_model": self.spacy_model,
        }

    @classmethod
    def load_around(cls, scorer: AnyScorer, folder: Path, settings: dict[str, Any]) -> Self:
        finder = MentionFinder(
            Variants(settings["variants"]),
            settings["common_nouns"],
            Network(**load_arrays(folder, "spans")),
            Network(**load_arrays(folder, "roles")),
            settings["mention_threshold"],
        )
        calibration = Calibration(**load_arrays(folder, "calibration"))
        return cls(
            finder, scorer, calibration, SeenSentences(**load_arrays(folder, "seen")), settings["spacy_model"]
        )


def save_arrays(folder: Path, **parts: Any) -> None:
    for name, part in parts.items():
        if part is not None:
            arrays = {field.name: getattr(part, field.name) for field in fields(part)}
            np.savez(folder / f"{name}.npz", allow_pickle=False, **arrays)


def load_arrays(folder: Path, name: str) -> dict[str, np.ndarray]:
    with np.load(folder / f"{name}.npz") as file:
        return dict(file)
