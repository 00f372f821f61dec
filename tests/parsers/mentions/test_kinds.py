import numpy as np
from kbread.parsers.mentions.kinds import _shared_by_twins


def test_a_cluster_suits_the_roles_of_its_twin_and_not_those_of_a_stranger():
    towns_with_a_state, other_towns, films = [1, 1, 1, 1, 0], [1, 1, 1, 0, 0], [0, 0, 1, 0, 1]
    shared = _shared_by_twins(np.array([towns_with_a_state, other_towns, films], float))
    assert shared.tolist() == [towns_with_a_state, towns_with_a_state, films]
