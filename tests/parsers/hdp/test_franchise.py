import json
import math
from collections import Counter
from random import Random

import pytest
from kbread.parsers.hdp import HDP

BASE = {"a": 0.5, "b": 0.3, "c": 0.2}
PATHS = [(x, y) for x in "pqr" for y in (1, 2, 3)]


def seated(concentrations=(1.0, 2.0, 0.5), count=60):
    hdp, random = HDP(BASE.get, concentrations), Random(0)
    observations = [
        ((random.choice("pq"), random.choice((1, 2))), random.choice("aab")) for _ in range(count)
    ]
    for path, outcome in observations:
        hdp.add(path, outcome, random)
    return hdp, observations, random


def seating(hdp):
    return {path: (node.customers, dict(node.tables)) for path, node in hdp.restaurants()}


def test_probabilities_sum_to_one_on_seen_and_unseen_paths():
    hdp, _, _ = seated()
    for path in PATHS:
        assert sum(hdp.probability(path, outcome) for outcome in BASE) == pytest.approx(1)
    assert hdp.probability(("p", 3), "a") == hdp.probability(("p",), "a")


def test_the_bound_is_the_highest_probability_of_any_path():
    hdp, _, _ = seated()
    for outcome in BASE:
        assert hdp.bound((), outcome) == max(hdp.probability(path, outcome) for path in PATHS)


@pytest.mark.parametrize("concentrations", [(1.0, 2.0, 0.5), (math.inf, 1.0, 1.0), (1.0, math.inf, 1.0)])
def test_observations_survive_a_sweep_and_can_all_be_removed(concentrations):
    hdp, observations, random = seated(concentrations)
    hdp.resample_seating(random)
    hdp.resample_concentrations(random)
    assert {(path, outcome): count for path, outcome, count in hdp.observations()} == Counter(observations)
    for path, outcome in observations:
        hdp.remove(path, outcome, random)
    assert seating(hdp) == {(): (0, {})}


def test_an_infinite_root_shares_nothing():
    hdp, _, _ = seated((math.inf, 1.0, 1.0))
    assert hdp.probability(("r", 1), "c") == BASE["c"]


def test_rolling_back_and_reloading_restore_the_seating():
    hdp, observations, random = seated()
    before = seating(hdp)
    hdp.mark()
    for path, outcome in observations:
        hdp.remove(path, outcome, random)
    hdp.add(("r", 3), "c", random)
    hdp.roll_back()
    copy = HDP(BASE.get, [])
    copy.restore(json.loads(json.dumps(hdp.to_json())))
    assert seating(hdp) == seating(copy) == before


def test_gibbs_sampling_reaches_the_exact_posterior_over_tables():
    hdp, random, tables = HDP(BASE.get, [1.5, 2.0]), Random(1), Counter()
    for _ in range(3):
        hdp.add(("p",), "b", random)
    for _ in range(6000):
        hdp.resample_seating(random)
        tables[hdp.root.customers] += 1
    # Stirling numbers count the seatings of three customers; the root must then serve b that many times.
    exact = {
        count: ways * 2.0**count * math.prod((n + 1.5 * 0.3) / (n + 1.5) for n in range(count))
        for count, ways in {1: 2, 2: 3, 3: 1}.items()
    }
    for count, weight in exact.items():
        assert tables[count] / 6000 == pytest.approx(weight / sum(exact.values()), abs=0.025)


def test_concentrations_reach_their_exact_posterior_mean():
    hdp, random, draws = HDP(BASE.get, []), Random(2), []
    hdp.restore({"concentrations": [1.0], "restaurants": [[[], [["a", [5, 2]], ["b", [2, 1]]]]]})
    for _ in range(4000):
        hdp.resample_concentrations(random, steps=1)
        draws.append(hdp.concentrations[0])
    grid = [n / 100 for n in range(1, 2000)]
    density = [math.exp(-x + 4 * math.log(x) + math.lgamma(x) - math.lgamma(x + 10)) for x in grid]
    mean = sum(x * d for x, d in zip(grid, density, strict=True)) / sum(density)
    assert sum(draws) / len(draws) == pytest.approx(mean, rel=0.05)
