"""Section 6.3: an ambiguous output is right if the truth is among its statements."""

from statistics import fmean

from ..setup import Setup
from .comparison import SETTINGS, Comparison, seeds
from .data import open_data
from .parsing import Setting
from .sentences import Sentence, Split, describe_set, in_kb_sentences, split

_SYSTEMS = SETTINGS | {
    "grammar": Setting(rank_sets=True),
    "paper": Setting(store_names=False, rank_sets=True),
}


def run(setup: Setup) -> dict[str, float]:
    everything, unseen = Comparison(credit_sets=True), Comparison(credit_sets=True)
    with open_data(setup) as data:
        sentences, shares = in_kb_sentences(data, present_only=True), []
        for seed in seeds(setup):
            everything.run(_SYSTEMS, data.terms, parts := split(sentences, seed), seed)
            novel = _with_unseen_words(parts)
            shares.append(len(novel) / len(parts.test))
            for key, runs in everything.answers.items():
                unseen.answers[key].append([answer for answer in runs[-1] if answer.sentence in novel])
        setup.write_predictions(everything.predictions(data.terms, "simple"))
    everything.plot(setup, "all_sentences")
    unseen.plot(setup, "unseen_words")
    figures = everything.figures(names=("auc", "recall")) | unseen.figures("unseen_", ("auc", "recall"))
    return describe_set(sentences) | {"share_with_unseen_words": fmean(shares)} | figures


def _with_unseen_words(parts: Split) -> set[Sentence]:
    seen = {word for sentence in parts.train for word in sentence.text.split()}
    return {sentence for sentence in parts.test if not seen.issuperset(sentence.text.split())}
