"""A pymoo problem has a front that fits it and repeats, or none. Nothing is downloaded."""

import urllib.request

import moocore
import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.problems import get_problem
from pymoo.problems.many import DTLZ2, DTLZ3, ScaledProblem
from scipy.spatial import KDTree

import adgrmode as ag
from adgrmode.problems import as_problem

# fmt: off
DTLZ = [
    "dtlz1", "dtlz2", "dtlz5", "dtlz6", "dtlz7", "dtlz1^-1", "sdtlz1", "convex_dtlz2", "c1dtlz1",
    "c1dtlz3", "c2dtlz2", "c3dtlz1", "dc2dtlz1",
]
# fmt: on


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch):
    monkeypatch.setattr(urllib.request, "urlretrieve", lambda *_: pytest.fail("It downloads."))


def front(problem):
    return as_problem(problem).pareto_front()


def require_alike(points, F, within):
    """No point of ``F`` dominates any of ``points``, and each set lies near the other."""
    extent = np.ptp(points, axis=0)
    points, F = points / extent, F / extent
    assert not any((points - 1e-3 > f).all(axis=1).any() for f in F[:: 1 + len(F) // 300])
    assert KDTree(F).query(points)[0].mean() < within
    assert KDTree(points).query(F)[0].mean() < within


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("name", [*DTLZ, "c3dtlz4"])
def test_a_dtlz_front_is_the_best_that_pymoos_function_gives(name, m):
    theirs = get_problem(name, n_var=m, n_obj=m)
    rng = np.random.default_rng(m)
    X = rng.random((40_000 if name == "dtlz7" else 3000, m))  # most of its points are dominated
    if name.startswith("c3"):  # the front lies away from g = 0, where the constraints begin
        X[:, :-1] **= 1 / getattr(theirs, "alpha", 1)
        low, high = np.full(len(X), 0.5), np.full(len(X), 0.55 if name == "c3dtlz1" else 1.5)
        for _ in range(30):
            X[:, -1] = (low + high) / 2
            is_met = (theirs.evaluate(X)[1] <= 0).all(axis=1)
            low, high = np.where(is_met, low, X[:, -1]), np.where(is_met, X[:, -1], high)
        X[:, -1] = high
    else:
        X[:, -1] = 0 if name in ("dtlz6", "dtlz7") else 0.5
    F, G = theirs.evaluate(X, return_values_of=["F", "G"])
    best = moocore.filter_dominated(F[(G <= 1e-9).all(axis=1)])
    require_alike(front(theirs), best, within=0.02 * (m - 1))


@pytest.mark.parametrize("number", range(1, 10))
def test_a_wfg_front_repeats_and_fits(number):
    theirs = get_problem(f"wfg{number}", n_var=8, n_obj=3, k=4)
    points = front(theirs)
    np.testing.assert_array_equal(points, front(get_problem(f"wfg{number}", n_var=8, n_obj=3, k=4)))
    position = np.random.default_rng(0).random((4000, 4)) ** (50 if number == 1 else 1)
    F = theirs.evaluate(theirs._positional_to_optimal(position))
    require_alike(points, moocore.filter_dominated(F), within=0.1)


@pytest.mark.parametrize(
    ("name", "options"),
    [("tnk", {}), ("mw5", {}), ("mw14", {"n_obj": 4}), ("dc1dtlz1", {}), ("zcat1", {"n_obj": 5})],
)
def test_where_none_can_be_had_it_says_so(name, options):
    with pytest.raises(ValueError, match=r"no reference front"):
        front(get_problem(name, **options))


def test_a_front_that_the_user_gave_or_fetched_is_used():
    theirs = get_problem("tnk")
    theirs.cache = {"pareto_front": np.eye(2)}  # as pymoo keeps it
    np.testing.assert_array_equal(front(theirs), np.eye(2))
    ours = as_problem(get_problem("zdt1"))
    np.testing.assert_array_equal(ours.pareto_front(), get_problem("zdt1").pareto_front())
    ours.front = np.eye(2)
    np.testing.assert_array_equal(ours.pareto_front(), np.eye(2))


def test_a_subclass_inherits_a_front_only_with_the_values():
    class Same(DTLZ2):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)

    class Minus(DTLZ2):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["F"] = -out["F"]

    class Flat(Problem):
        def _calc_pareto_front(self, ref_dirs):
            return 3 * ref_dirs

    sphere = ag.get_problem("DTLZ2", 5).pareto_front()
    np.testing.assert_array_equal(front(Same(n_obj=5)), sphere)
    np.testing.assert_allclose(front(ScaledProblem(DTLZ3(n_obj=5), 2)), sphere * [1, 2, 4, 8, 16])
    np.testing.assert_allclose(front(Flat(n_var=2, n_obj=5, xl=0, xu=1)).sum(axis=1), 3)
    with pytest.raises(ValueError, match="Minus has no reference front"):
        front(Minus())
