import numpy as np
import pytest
from kbread.pipeline.experiments.graph.clusters import cluster_scores
from kbread.pipeline.experiments.graph.path_ranking import paired_p_value, ranking_scores


def test_cluster_scores():
    found, gold = np.array([0, 0, 1, 1, 1, 2]), np.array([0, 0, 1, 1, 2, 2])
    scores = cluster_scores(found, gold, np.ones(6, bool))
    assert (scores["pairwise_precision"], scores["pairwise_recall"]) == pytest.approx((2 / 4, 2 / 3))
    assert (scores["cluster_precision"], scores["cluster_recall"]) == pytest.approx((1 / 2, 1 / 3))
    assert cluster_scores(found, gold, gold == 1)["pairwise_precision"] == 0.5


def test_an_answer_that_was_never_reached_counts_against_the_ranking():
    assert ranking_scores(np.array([False, True, True]), wanted=4) == pytest.approx(
        ((1 / 2 + 2 / 3) / 4, 1 / 2)
    )


def test_the_permutation_test_is_exact():
    assert paired_p_value(np.arange(1.0, 11), seed=0) == pytest.approx(2 / 2**10)
