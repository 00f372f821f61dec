"""Section 6.1: triples in the present tense that state a stored belief."""

from ....kb.files import atomic_output
from ....parsers.triples.terms import Terms
from ..setup import Setup
from .comparison import SETTINGS, Comparison, seeds
from .data import open_data
from .parsing import Setting, TrainedGrammar
from .sentences import Split, describe_set, in_kb_sentences, split

_SAMPLES, _SAMPLE_SETS = 4, 6


def run(setup: Setup) -> dict[str, float]:
    with open_data(setup) as data:
        sentences, comparison = in_kb_sentences(data, present_only=True), Comparison()
        for seed in seeds(setup):
            comparison.run(SETTINGS, data.terms, split(sentences, seed), seed)
        setup.write_predictions(comparison.predictions(data.terms, "simple"))
        _write_samples(setup, data.terms, split(sentences, setup.seed))
    comparison.plot(setup, "precision_recall")
    return describe_set(sentences) | comparison.figures(
        names=("auc", "precision_at_recall_70", "precision", "recall")
    )


def _write_samples(setup: Setup, terms: Terms, sample: Split) -> None:
    """The paper's Table 1: some k-best lists in its own setting, under the uniform prior."""
    trained, lines = TrainedGrammar(terms, sample.train, Setting(store_names=False), setup.seed), []
    for sentence in sample.test[:_SAMPLES]:
        best = trained.best_sets(sentence, "uniform", _SAMPLE_SETS)
        lines += [
            sentence.text,
            *(f"{one.log_probability:8.2f}  {trained.triples.describe(one.forms)}" for one in best),
            "",
        ]
    with atomic_output(setup.out / "k_best.txt") as draft:
        draft.write_text("\n".join(lines), encoding="utf-8")
