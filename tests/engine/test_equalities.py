import numpy as np
import pytest

import adgrmode as ag

GAIN, RISK = np.linspace(0.02, 0.16, 8), np.linspace(0.05, 0.35, 8)


def blend(X):
    return np.c_[np.hypot.reduce(X * RISK, axis=1), -(X * GAIN).sum(axis=1)]


def share_of_normalising(power, algorithm, **budget):
    def total(X):
        return (X**power).sum(axis=1, keepdims=True)

    box = {"lower": [1e-9] * 8, "upper": 1, "vectorized": True}
    by_hand = ag.Problem(lambda X: blend(X / total(X) ** (1 / power)), **box)
    stated = ag.Problem(blend, equalities=lambda X: total(X) - 1, **box)
    theirs, ours = (ag.minimize(p, algorithm, seed=1, **budget) for p in (by_hand, stated))
    assert ours.feasible and np.abs(total(ours.X) - 1).max() <= 1e-4 and ours.G.max() <= 0
    assert np.array_equal(ours.to_frame().sort_index()[["h1"]], total(ours.X) - 1)
    return ag.hypervolume(ours.F, theirs.F) / ag.hypervolume(theirs.F, theirs.F)


@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "ad-GrMODE1*", "NSGA-III", "MODE"])
def test_shares_that_sum_to_one_cover_the_front(algorithm):
    assert share_of_normalising(1, algorithm, pop_size=60, generations=100) > 0.95


@pytest.mark.parametrize("power", [2, 4])
def test_so_do_curved_equalities(power):
    assert share_of_normalising(power, "ad-GrMODE+", generations=150) > 0.95


def test_whole_numbers_that_must_add_up():
    def total(X):
        return X.sum(axis=1) - 20

    problem = ag.Problem(blend, [0] * 8, 20, integer=True, vectorized=True, equalities=total)
    result = ag.minimize(problem, pop_size=40, generations=20, seed=1)
    assert set(result.X.sum(axis=1)) == {20} and len(result.X) > 20


def test_an_equality_that_depends_on_a_choice_and_sometimes_fails(beam):
    def spoil(values, calls):
        return None if len(calls) % 9 == 0 else values | {"target": values["mass"] / 24 - 1}

    problem = beam(spoil, equalities="target")
    with pytest.warns(RuntimeWarning, match="NaN"):
        result = ag.minimize(problem, pop_size=20, generations=40, seed=1)
    assert result.feasible and result.F[:, 0] == pytest.approx(24, rel=1e-4)


def test_a_pymoo_problem_is_steered_too():
    from pymoo.core.problem import Problem

    class Shares(Problem):
        def _evaluate(self, X, out):
            out.update(F=blend(X), H=X.sum(axis=1) - 1)

    result = ag.minimize(Shares(8, 2, n_eq_constr=1, xl=0, xu=1), generations=60, seed=1)
    assert result.G.max() <= 0 and np.ptp(result.F[:, 1]) > 0.09


def test_an_equality_that_cannot_be_met_is_reported():
    problem = ag.Problem(blend, [0] * 8, 1, vectorized=True, equalities=lambda X: 1 + 0 * X[:, :2])
    with pytest.warns(RuntimeWarning, match="No feasible point"):
        assert np.isfinite(ag.minimize(problem, pop_size=12, generations=9, seed=1).X).all()
