"""Section 6.2: triples in any tense, whose time must be right too."""

from ..setup import Setup
from .comparison import SETTINGS, TITLES, Comparison, seeds
from .data import open_data
from .parsing import Setting
from .sentences import describe_set, in_kb_sentences, split

_WITHOUT = {
    "grammar_no_morphology": Setting(morphology=False),
    "paper_no_morphology": Setting(store_names=False, morphology=False),
}


def run(setup: Setup) -> dict[str, float]:
    with open_data(setup) as data:
        sentences, comparison = in_kb_sentences(data, present_only=False), Comparison()
        for seed in seeds(setup):
            comparison.run(SETTINGS | _WITHOUT, data.terms, split(sentences, seed), seed)
        setup.write_predictions(comparison.predictions(data.terms, "timed"))
    with setup.plot("precision_recall", panels=len(TITLES)) as panels:
        for axes, (setting, title) in zip(panels, TITLES.items(), strict=True):
            comparison.draw(axes, setting, title)
            comparison.draw(axes, f"{setting}_no_morphology", title, "--", ", no morphology")
            comparison.draw_ccg(axes, title)
    return describe_set(sentences) | comparison.figures(names=("auc", "precision", "recall"))
