import moocore
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import adgrmode as ag
from adgrmode.kernels import quality
from adgrmode.metrics import HV_SAMPLES


@pytest.mark.parametrize(("m", "n"), [(6, 100), (8, 40), (10, 20)])
@pytest.mark.parametrize("name", ["DTLZ1", "DTLZ2"])
def test_hv_estimate_is_unbiased_and_beats_a_million_samples(name, m, n):
    problem = ag.get_problem(name, m)
    front = problem.pareto_front()
    F = np.random.default_rng(m).choice(front, n, replace=False)
    exact = moocore.hypervolume(F / front.max() / 1.1, ref=np.ones(m))
    errors = np.array([ag.hypervolume(F, problem, seed=seed) - exact for seed in range(60)])
    assert abs(errors.mean()) < 4 * errors.std() / np.sqrt(60)
    assert np.sqrt((errors**2).mean()) < np.sqrt(exact * (1 - exact) / 1e6)


@pytest.mark.parametrize("m", [3, 6, 10])
@pytest.mark.parametrize("name", ["DTLZ1", "DTLZ5", "WFG4"])
def test_hv_of_the_papers_fronts_is_the_studys_to_the_bit(name, m):
    front = ag.get_problem(name, m).pareto_front()
    F = np.random.default_rng(m).choice(front, 30)
    assert ag.hypervolume(F, front, seed=m) == quality.hypervolume(F, front, HV_SAMPLES, m)


@pytest.mark.parametrize(("m", "n"), [(6, 60), (8, 30), (10, 20), (15, 14), (30, 10)])
@pytest.mark.parametrize("crowded", [False, True])
def test_hv_is_right_on_inverted_fronts(m, n, crowded):
    rng = np.random.default_rng(m)
    F = 1 - rng.dirichlet(np.full(m, 0.5), n)
    exact = moocore.hypervolume(F, ref=np.full(m, 1.1))
    if crowded:  # many more samples then come from one box, which adds nothing
        F = np.vstack([F, F[0] + 1e-9 * rng.random((100, m))])
    for seed in range(3):
        scaled = ag.hypervolume(F, 1 - np.eye(m), seed=seed) * 1.1**m
        plain = ag.hypervolume(F * 2 - 3, ref=np.full(m, -0.8), seed=seed) / 2**m
        assert [scaled / exact, plain / exact] == pytest.approx([1, 1], rel=0.04)


def test_progress_is_drawn_on_an_inverted_front():
    problem = ag.Problem(lambda x: 1 - x**4 / (x**4).sum(), np.full(12, 0.01), np.ones(12))
    result = ag.minimize(problem, pop_size=8, generations=1, history=True, seed=1)
    F = result.history[result.objectives].to_numpy()
    corner = F.min(axis=0) + 1.1 * np.ptp(F, axis=0)
    exact = np.array([moocore.hypervolume(F[:end], ref=corner) for end in range(1, 17)])
    drawn = result.plot_progress(Figure().add_subplot()).lines[0].get_ydata()
    assert drawn == pytest.approx(exact / exact[-1], rel=0.1)


@pytest.mark.parametrize("m", [2, 5, 8])
def test_hv_of_one_point_and_of_none(m):
    problem, scale = ag.get_problem("WFG4", m), 2 * np.arange(1, m + 1)
    assert ag.hypervolume([0.55 * scale, 2 * scale], problem) == pytest.approx(0.5**m)
    assert ag.hypervolume([1.2 * scale], problem) == ag.hypervolume([], problem) == 0


def test_hv_counts_from_the_fronts_lower_bound():
    front = np.array([[1.0, 12], [2, 10]])
    assert ag.hypervolume([[1.55, 11.1]], front) == pytest.approx(0.25)


@pytest.mark.parametrize("m", [2, 3, 10])
def test_distances_are_moocores(m):
    problem = ag.get_problem("WFG4", m)
    front, scale = problem.pareto_front(), 2 * np.arange(1, m + 1)
    F = problem.evaluate(np.random.default_rng(m).uniform(0, problem.upper, (50, problem.n_var)))
    assert ag.igd(F, problem) == pytest.approx(moocore.igd(F, ref=front))
    assert ag.igd_plus(F, problem) == pytest.approx(moocore.igd_plus(F / scale, ref=front / scale))


def test_maximised_objectives():
    problem = ag.Problem(None, [0], [1], maximize=[1], front=[[0, 0], [1, 1]])
    assert ag.hypervolume([[0, 1]], problem) == pytest.approx(1)
    assert ag.igd_plus([[0, 1]], problem) == 0


@pytest.mark.parametrize(("F", "cause"), [([[1, 2]], "3 objectives"), ([[1, np.nan, 1]], "NaN")])
def test_bad_points(F, cause):
    with pytest.raises(ValueError, match=cause):
        ag.igd(F, "DTLZ2")


def test_hv_up_to_a_reference_point():
    assert ag.hypervolume([[1, 1]], ref=[2, 2]) == 1
    assert ag.hypervolume([[2.5, 2.5]], ref=(2, 2)) == ag.hypervolume([], ref=[2, 2]) == 0
    assert ag.hypervolume([[1, 5], [0, 3], [0, 1]], ref=[2, 2], maximize=[1]) == 4
    problem = ag.Problem(None, [0], [1], objectives=["mass", "reach"], maximize="reach")
    frame = pd.DataFrame({"Reach": [5], "mass": [1]})
    assert ag.hypervolume(frame.assign(note="a"), problem, ref=[3, 2]) == 6
    assert ag.hypervolume(frame, ref={"mass": 3, "reach": 2}, maximize="reach") == 6
    assert ag.hypervolume(frame, ref=[2, 3], maximize="reach") == 6


def test_hv_up_to_a_reference_point_is_estimated_above_five_objectives():
    F, ref = np.random.default_rng(0).random((20, 7)) * np.arange(1, 8) - 3, np.arange(-1, 6)
    assert ag.hypervolume(F, ref=ref) == pytest.approx(moocore.hypervolume(F, ref=ref), rel=0.005)


@pytest.mark.parametrize(
    "front", [[2, 2], (2, 2), [[2, 2], [2, 2]], [[0, 2], [2, 2]], None, ag.Problem(None, [0], [1])]
)
def test_a_front_without_extent_is_refused(front):
    with pytest.raises((TypeError, ValueError), match="ref="):
        ag.hypervolume([[1, 1]], front)


@pytest.mark.parametrize("metric", [ag.hypervolume, ag.igd, ag.igd_plus])
def test_fronts_and_frames_with_maximised_objectives(metric):
    front, F = np.array([[0, 0], [1, 2], [4, 3.0]]), np.array([[1, 1.5], [3, 2]])
    expected = metric(F * [1, -1], front * [1, -1])
    assert metric(F, front, maximize=[1]) == expected
    front, F = (pd.DataFrame(values, columns=["mass", "reach"]) for values in (front, F))
    assert metric(F.iloc[:, ::-1], front, maximize="reach") == expected
    problem = ag.Problem(
        None, [0], [1], objectives=F.columns, maximize=1, front=front.iloc[:, ::-1]
    )
    assert metric(F.iloc[:, ::-1], problem) == expected
    with pytest.raises(ValueError, match="disagrees"):
        metric(F, problem, maximize=[0])
