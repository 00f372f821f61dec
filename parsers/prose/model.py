"""The trained prose model, and its files."""

import json
from pathlib import Path

from ...kb.snapshot import Snapshot
from ..interface import Reader
from ..learning.network import Network
from ..reading.model import PairModel, load_arrays, save_arrays
from ..reading.reader import ProseReader
from ..reading.relations import LearnedRelation
from .grammar import ClauseGrammar
from .scorer import PairScorer


class ProseModel(PairModel[PairScorer]):
    def reader(self, snapshot: Snapshot) -> Reader:
        return ProseReader(self, snapshot)

    def save(self, folder: Path) -> None:
        settings = self.save_shared(folder) | {"reranked": self.scorer.pair_model is not None}
        save_arrays(folder, grammar=self.scorer.grammar, pairs=self.scorer.pair_model)
        (folder / "prose.json").write_text(json.dumps(settings, indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "ProseModel":
        settings = json.loads((folder / "prose.json").read_text(encoding="utf-8"))
        scorer = PairScorer(
            tuple(LearnedRelation(**relation) for relation in settings["relations"]),
            ClauseGrammar(**load_arrays(folder, "grammar")),
            Network(**load_arrays(folder, "pairs")) if settings["reranked"] else None,
        )
        return cls.load_around(scorer, folder, settings)
