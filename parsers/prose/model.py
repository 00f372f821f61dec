"""The trained prose model, and its files."""

import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import numpy as np

from ...kb.snapshot import Snapshot
from ..interface import Reader
from .analysis import PairScorer
from .clauses.grammar import ClauseGrammar
from .learning.calibration import Calibration
from .learning.folds import SeenSentences
from .learning.network import Network
from .mentions.finder import MentionFinder
from .mentions.variants import Variants
from .reader import ProseReader
from .relations import LearnedRelation

# The weights are keyed by hashed features, so any change to a feature or to the lexicon needs a new
# version, and the old features kept for the models that users hold.
_VERSION = 1


@dataclass(frozen=True, eq=False)
class ProseModel:
    finder: MentionFinder
    scorer: PairScorer
    calibration: Calibration
    seen: SeenSentences
    spacy_model: str | None

    @property
    def examples(self) -> dict[str, int]:
        return {relation.id: relation.examples for relation in self.scorer.relations}

    def reader(self, snapshot: Snapshot) -> Reader:
        return ProseReader(self, snapshot)

    def save(self, folder: Path) -> None:
        parts = {
            "spans": self.finder.span_model,
            "roles": self.finder.role_model,
            "grammar": self.scorer.grammar,
            "pairs": self.scorer.pair_model,
            "calibration": self.calibration,
            "seen": self.seen,
        }
        folder.mkdir(parents=True, exist_ok=True)
        for name, part in parts.items():
            if part is not None:
                arrays = {field.name: getattr(part, field.name) for field in fields(part)}
                np.savez(folder / f"{name}.npz", allow_pickle=False, **arrays)
        settings = {
            "version": _VERSION,
            "relations": [asdict(relation) for relation in self.scorer.relations],
            "variants": self.finder.variants.names,
            "common_nouns": self.finder.common_nouns,
            "mention_threshold": self.finder.threshold,
            "reranked": self.scorer.pair_model is not None,
            "spacy_model": self.spacy_model,
        }
        (folder / "prose.json").write_text(json.dumps(settings, indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "ProseModel":
        def arrays(name: str) -> dict[str, np.ndarray]:
            with np.load(folder / f"{name}.npz") as file:
                return dict(file)

        settings = json.loads((folder / "prose.json").read_text(encoding="utf-8"))
        finder = MentionFinder(
            Variants(settings["variants"]),
            settings["common_nouns"],
            Network(**arrays("spans")),
            Network(**arrays("roles")),
            settings["mention_threshold"],
        )
        scorer = PairScorer(
            tuple(LearnedRelation(**relation) for relation in settings["relations"]),
            ClauseGrammar(**arrays("grammar")),
            Network(**arrays("pairs")) if settings["reranked"] else None,
        )
        calibration, seen = Calibration(**arrays("calibration")), SeenSentences(**arrays("seen"))
        return cls(finder, scorer, calibration, seen, settings["spacy_model"])
