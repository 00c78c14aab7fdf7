"""The one short cut: a benchmark's values go to the run unread."""

import numpy as np
import pytest

import adgrmode as ag


@pytest.mark.parametrize("algorithm", ag.ALGORITHMS)
def test_the_short_cut_equals_the_general_way(algorithm):
    named = ag.get_problem("DTLZ1")
    plain = ag.Problem(lambda x: named.evaluate(x), named.lower, named.upper)
    options = {"pop_size": 8, "max_evaluations": 45, "seed": 1, "history": True}
    short, general = (ag.minimize(problem, algorithm, **options) for problem in (named, plain))
    np.testing.assert_equal(short.population, general.population)
    assert short.history.equals(general.history)
