from random import Random

import pytest
from kbread.parsers.pairs import CandidateForm, Scores, split_words
from kbread.parsers.pairs.reranker import Ranking, Reranker


def ranking(doubt):
    """The parser prefers the wrong form."""
    return Ranking([CandidateForm(0.0, {"bad": 1}), CandidateForm(-1.0, {"good": 1})], [doubt])


def test_it_learns_to_reorder_and_to_reject():
    random = Random(0)
    hopeless = [random.random() < 0.3 for _ in range(120)]
    reranker = Reranker.train([ranking(h) for h in hopeless], [[False, not h] for h in hopeless], 0)
    (best, sure), (_, runner_up) = reranker.rank(ranking(0))
    assert best == 1 and sure + runner_up <= 1
    assert reranker.rank(ranking(1))[0][1] < reranker.threshold < sure


def test_untrained_it_keeps_the_order():
    assert [position for position, _ in Reranker().rank(ranking(0))] == [0, 1]


def test_an_unanswered_sentence_costs_recall_but_not_precision():
    figures = Scores.of([True, True, False, None]).figures()
    assert figures == pytest.approx({"precision": 2 / 3, "recall": 1 / 2, "f1": 4 / 7})


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ("Who's paid 1,000 for C++?", "Who 's paid 1000 for C++"),
        ("at -0.50.", "at -0.5"),
        ("哪个州？", "哪 个 州"),
    ],
)
def test_words(sentence, words):
    assert split_words(sentence) == words.split()
