import numpy as np

import adgrmode as ag
from adgrmode.algorithms import Search
from adgrmode.algorithms.adgrmode import EPSILON, SDE
from adgrmode.algorithms.lone_leader import LoneLeader
from adgrmode.kernels.rng import stream


def test_only_a_lone_member_follows_the_best_of_all():
    merit = np.array([1.0, 9.0, 2.0, 3.0, 5.0, 4.0])
    search = Search(stream(1), np.array([[0.0], [1.0]]), 6, 0.5, {EPSILON: merit, SDE: merit})
    cell = np.array([0, 0, 1, 2, 2, 3])
    leaders = LoneLeader().choose_leaders(np.zeros((6, 2)), cell, search)
    assert leaders.tolist() == [1, 1, 1, 4, 4, 1]


def test_with_no_one_alone_it_is_adgrmode():
    size = {"pop_size": 12, "generations": 5, "seed": 3, "progress": False}
    problem = ag.get_problem("DTLZ2", 3)
    ours = ag.minimize(problem, LoneLeader(1, adaptive=False), **size)
    papers = ag.minimize(problem, ag.AdGrMODE(1, adaptive=False), **size)
    np.testing.assert_array_equal(ours.X, papers.X)
