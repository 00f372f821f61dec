import numpy as np
import pytest
from kbread.kb.logistic import fit_logistic, logistic_loss
from scipy.optimize import approx_fprime
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

TRUE_WEIGHTS = np.array([1.5, -1.0, 0.0])


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_the_gradient_is_that_of_the_loss(random):
    positive, negative, offset = random.random((3, 40))
    loss = logistic_loss(
        random.normal(size=(40, 3)), positive, negative, offset, TRUE_WEIGHTS, np.arange(1, 4)
    )
    weights = random.normal(size=3)
    assert loss(weights)[1] == pytest.approx(approx_fprime(weights, lambda at: loss(at)[0]), abs=1e-4)


def test_with_no_extras_it_is_scikit_learns_fit(random):
    features = random.normal(size=(200, 3))
    labels = random.random(200) < expit(features @ TRUE_WEIGHTS)
    expected = LogisticRegression(fit_intercept=False, tol=1e-8).fit(features, labels).coef_[0]
    assert fit_logistic(features, labels, 1 - labels) == pytest.approx(expected, abs=1e-3)


def test_known_weights_are_found_under_an_offset_and_held_within_bounds(random):
    features = random.normal(size=(5000, 3))
    offset = 2 * features[:, 2]
    chance = expit(features @ TRUE_WEIGHTS + offset)
    assert fit_logistic(features, chance, 1 - chance, offset=offset) == pytest.approx(TRUE_WEIGHTS, abs=0.01)
    bounded = fit_logistic(
        features, chance, 1 - chance, offset=offset, bounds=[(None, 1), (0, None), (-1, 1)]
    )
    assert bounded[:2].tolist() == [1, 0]


def test_with_no_examples_the_weights_are_the_priors():
    assert fit_logistic(np.zeros((0, 3)), *np.zeros((2, 0)), prior_mean=TRUE_WEIGHTS).tolist() == [1.5, -1, 0]
