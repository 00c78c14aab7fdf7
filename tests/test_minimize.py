"""Your own problem, as a user meets it."""

import gc
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import loky
import numpy as np
import pytest

import adgrmode as ag
from adgrmode import _compiling

SMALL = {"pop_size": 20, "generations": 30, "seed": 1}


def two(x):
    return x[0], 1 - x[0] + x[1] ** 2


def problem(f=two, **options):
    return ag.Problem(f, [0, -1], [1, 1], **options)


def same(a, b):
    return np.array_equal(a.X, b.X) and np.array_equal(a.F, b.F) and a.evaluations == b.evaluations


def test_the_default_is_the_extension_and_x_reproduces_f():
    result = ag.minimize(problem(), **SMALL)
    assert (result.algorithm, result.evaluations) == ("ad-GrMODE+", 620)
    assert [two(x) for x in result.X] == list(map(tuple, result.F))
    assert np.abs(result.X[:, 1]).mean() < 0.05


def test_an_unseeded_run_reports_its_seed():
    first = ag.minimize(problem(), generations=3)
    assert same(first, ag.minimize(problem(), generations=3, seed=first.seed))


def test_every_way_of_evaluating_gives_the_same_run():
    def vandal(x):
        values = np.array(two(x))
        x[:] = 99
        return values

    buffer = np.empty((20, 2))

    def reusing(X):
        buffer[: len(X)] = [two(x) for x in X]
        X[:] = 99
        return buffer[: len(X)]

    plain, vectorised = ag.minimize(problem(), **SMALL), problem(reusing, vectorized=True)
    assert same(plain, ag.minimize(problem(vandal), **SMALL))
    assert same(plain, ag.minimize(vectorised, **SMALL))
    assert same(plain, ag.minimize(vectorised, map=map, **SMALL))
    with ThreadPoolExecutor(2) as threads, loky.ProcessPoolExecutor(2) as processes:
        assert same(plain, ag.minimize(problem(), map=threads.map, **SMALL))
        remote = problem(lambda x: (x[0], 1 - x[0] + x[1] ** 2))
        assert same(plain, ag.minimize(remote, map=processes.map, **SMALL))
    optimizer = ag.Optimizer(problem(None), **SMALL)
    while not optimizer.done:
        optimizer.ask()[:] = 99
        optimizer.tell([two(x) for x in optimizer.ask()])
    assert same(plain, optimizer.result())


def test_ask_and_tell_refuse_misuse_and_lose_nothing():
    optimizer = ag.Optimizer(problem(None), pop_size=4, generations=0, seed=1)
    with pytest.raises(RuntimeError, match="ask"):
        optimizer.tell(np.zeros((4, 2)))
    X = optimizer.ask()
    with pytest.raises(ValueError, match="4 points"):
        optimizer.tell(np.zeros((3, 2)))
    assert np.array_equal(X, optimizer.ask())
    optimizer.tell(X, X[:, 0] - 2)
    assert optimizer.result().G.shape[1] == 1
    with pytest.raises(RuntimeError, match="finished"):
        optimizer.ask()


def test_maximising_mirrors_minimising():
    flipped = problem(lambda x: np.array(two(x)) * [1, -1], maximize=[1])
    result, plain = ag.minimize(flipped, **SMALL), ag.minimize(problem(), **SMALL)
    assert np.array_equal(result.X, plain.X) and np.array_equal(result.F, plain.F * [1, -1])


@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "ad-GrMODE1*", "NSGA-III", "EMyO-C"])
def test_integer_and_fixed_variables(algorithm):
    seen = []

    def f(x):
        seen.append(x)
        return x[0] + x[3], (5 - x[0]) ** 2 + (x[2] - 0.5) ** 2

    mixed = ag.Problem(f, [-0.5, 2.5, 0, 0], [5.5, 2.5, 1, 1], integer=[0, 3])
    frame = ag.minimize(mixed, algorithm, **SMALL).to_frame()
    first, fixed, _, last = map(set, np.transpose(seen))
    assert (first, fixed, last) == (set(range(6)), {2.5}, {0, 1})
    assert set(frame["x1"]) == set(range(6)) and frame["x1"].dtype == int


def test_starting_points_are_evaluated_first():
    X = ag.Optimizer(problem(), x0=[[0.5, 0], [1, 1]]).ask()
    assert X[:2].tolist() == [[0.5, 0], [1, 1]] and len(np.unique(X, axis=0)) == 100


def test_a_tiny_feasible_region_is_found():
    ball = ag.Problem(two, np.zeros(8), 1, constraints=[lambda x: np.hypot.reduce(x - 0.7) - 0.02])
    assert ag.minimize(ball, pop_size=40, generations=100, seed=1).feasible


def test_no_feasible_point_is_reported():
    with pytest.warns(RuntimeWarning, match="No feasible point"):
        result = ag.minimize(problem(constraints=lambda x: [1 + x[0], -1]), **SMALL)
    assert not result.feasible and "no feasible point" in repr(result)
    assert result.G[:, 0] == pytest.approx(1)


def test_pymoo_problems_run_as_they_are():
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.problems import get_problem

    theirs = get_problem("tnk")
    result = ag.minimize(theirs, generations=60, seed=1)
    F, G = theirs.evaluate(result.X)
    assert np.array_equal(F, result.F) and G.max() <= 0 and len(F) > 30

    class Whole(ElementwiseProblem):
        def _evaluate(self, x, out):
            out.update(F=[[0, 1, 4, 9, 16][x[0]], x[1]], H=[x.sum() - 4])

    whole = Whole(n_var=2, n_obj=2, n_eq_constr=1, xl=0, xu=4, vtype=int)
    assert set(ag.minimize(whole, **SMALL).X.sum(axis=1)) == {4}


@pytest.mark.parametrize("bad", [(np.nan, 0), (0, np.inf), (-np.inf, -np.inf), np.nan, None])
@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "ad-GrMODE1*", "SPEA-R"])
def test_invalid_points_are_the_worst_with_one_warning(bad, algorithm):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = ag.minimize(problem(lambda x: two(x) if x[0] < 0.3 else bad), algorithm, **SMALL)
    assert [str(w.message)[:15] for w in caught] == ["NaN or infinity"]
    assert result.population.X[:, 0].max() < 0.3 and np.isfinite(result.F).all()


@pytest.mark.parametrize("failing", [range(50), range(20, 70)])
@pytest.mark.parametrize("constraints", [None, lambda x: [-1, -1]])
def test_whole_generations_may_fail(failing, constraints):
    calls = iter(range(10**6))
    flaky = problem(
        lambda x: np.nan if next(calls) in failing else (*two(x), 0), constraints=constraints
    )
    with pytest.warns(RuntimeWarning, match="NaN"):
        assert ag.minimize(flaky, **SMALL).F.shape[1] == 3


def test_no_valid_point_is_an_error():
    with pytest.warns(RuntimeWarning), pytest.raises(ag.NoValidPointError, match="all 620"):
        ag.minimize(problem(lambda x: (np.nan, 1)), **SMALL)


def failing_after(count, error):
    calls = iter(range(10**6))

    def f(x):
        if next(calls) == count:
            raise error
        return two(x)

    return problem(f, name="two")


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_carries_the_run_so_far(error):
    with pytest.raises(error) as caught:
        ag.minimize(failing_after(205, error), **SMALL)
    stopped = ag.minimize(problem(), callback=lambda result: result.generations == 9, **SMALL)
    assert stopped.evaluations == 200 and same(caught.value.result, stopped)


@pytest.mark.parametrize("algorithm", [name for name in ag.ALGORITHMS if name[-1] not in "1234"])
def test_a_checkpoint_resumes_to_the_unbroken_result(algorithm, tmp_path):
    path = tmp_path / "run.npz"
    for count in (5, 205):
        with pytest.raises(KeyboardInterrupt):
            ag.minimize(
                failing_after(count, KeyboardInterrupt), algorithm, checkpoint=path, **SMALL
            )
    resumed = ag.minimize(failing_after(420, AssertionError), algorithm, checkpoint=path, **SMALL)
    assert same(resumed, ag.minimize(problem(), algorithm, **SMALL))


def test_a_format_1_checkpoint_still_resumes(request):
    optimizer = ag.Optimizer(problem(), **SMALL)
    optimizer.load(request.path.parent / "formats" / "checkpoint-1.npz")
    assert optimizer.generation == 9
    while not optimizer.done:
        optimizer.tell([two(x) for x in optimizer.ask()])
    assert np.abs(optimizer.result().X[:, 1]).mean() < 0.05


def test_a_wrong_or_damaged_checkpoint_is_refused_and_kept(tmp_path):
    path = tmp_path / "run.npz"
    ag.minimize(problem(), checkpoint=path, **SMALL)
    whole = path.read_bytes()
    flipped = whole[:300] + bytes([whole[300] ^ 1]) + whole[301:]
    for content, seed, cause in [
        (whole, 2, "its seed is 1, not 2"),
        *((bad, 1, "damaged") for bad in (whole[:500], flipped, b"", b"my notes")),
    ]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            ag.minimize(problem(), checkpoint=path, **SMALL | {"seed": seed})
        assert path.read_bytes() == content


def test_progress_bar(capsys):
    ag.minimize(problem(), progress=False, **SMALL)
    assert not capsys.readouterr().err
    ag.minimize(problem(), progress=True, **SMALL)
    assert "/30" in capsys.readouterr().err


@pytest.mark.parametrize(("m", "kind"), [(2, "rectilinear"), (3, "3d"), (6, "rectilinear")])
def test_frame_and_plot(m, kind):
    names = [f"${k}^$" for k in range(m)]
    result = ag.minimize(
        problem(lambda x: np.sin(x[0] * np.arange(2, m + 2)), objectives=names), **SMALL
    )
    assert list(result.to_frame()) == ["x1", "x2", *names]
    ax = result.plot()
    ax.figure.canvas.draw()
    assert ax.name == kind and len(ax.lines) == (len(result.F) if m > 3 else 0)


def test_the_library_imports_no_extra():
    code = "import sys, adgrmode as ag; ag.minimize('DTLZ2', generations=2); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numba" in loaded and not loaded & {"pandas", "matplotlib", "pymoo", "adgrmode_study"}


def growing():
    calls = iter(range(10**6))
    return lambda x: [x[0]] * (2 + (next(calls) >= 20))


@pytest.mark.parametrize(
    ("make", "options", "cause"),
    [
        (lambda: ag.Problem(two, [0, 2], [1, 1]), {}, "variable 1 are reversed"),
        (lambda: ag.Problem(two, [0, 0], [1, np.inf]), {}, "variable 1 must be finite"),
        (lambda: ag.Problem(two, [np.nan], [1]), {}, "must be finite"),
        (lambda: ag.Problem(two, [0, 0], [1]), {}, "lower has 2 bounds and upper has 1"),
        (lambda: ag.Problem(two, [0.2], [0.8], integer=True), {}, "none lies within"),
        (lambda: problem(integer=[2]), {}, "indices below 2"),
        (lambda: problem(maximize=[2]), {}, "indices below 2"),
        (lambda: problem(lambda x: x[0]), {}, "two objectives or more"),
        (lambda: problem(lambda X: X[:, 0], vectorized=True), {}, "two objectives or more"),
        (lambda: problem(lambda X: X.T, vectorized=True), {}, r"shape \(2, 20\)"),
        (lambda: problem(lambda x: np.eye(2)), {}, r"not shape \(2, 2\)"),
        (lambda: problem(lambda x: (1j, 2)), {}, "real numbers"),
        (lambda: problem(lambda x: [1] * (2 + (x[0] > 0.5))), {}, "values after returning"),
        (lambda: problem(growing()), {}, "changed shape"),
        (lambda: problem(constraints=lambda x: x[0] < 1), {}, "True or False"),
        (problem, {"pop_size": 3}, "at least 4"),
        (problem, {"pop_size": 10**7}, "limit is 10,000"),
        (problem, {"generations": 2.5}, "whole number"),
        (problem, {"seed": -1}, "seed must be at least 0"),
        (problem, {"x0": [2, 0]}, "outside the bounds"),
        (problem, {"x0": [0, 0, 0]}, "2 variables"),
    ],
)
def test_bad_input_names_its_cause(make, options, cause):
    with pytest.raises(ValueError, match=cause):
        ag.minimize(make(), **SMALL | options)


def test_compiling_is_announced_once(capsys, monkeypatch):
    from adgrmode.kernels import jit

    def run(module, **options):
        def pair(x):
            return x[0], -x[0]

        pair.__module__ = module
        ag.minimize(ag.Problem(jit.inlined(pair), [0], [1]), pop_size=4, generations=1, **options)
        return capsys.readouterr().err.count("is compiling")

    assert run("adgrmode.kernels.rng", progress=False) == 0
    monkeypatch.setattr(_compiling._Compiling, "said", False)
    assert [run(name) for name in ("numbers", "adgrmode.checks", "adgrmode.checks")] == [0, 1, 0]
    assert gc.isenabled()


def test_garbage_is_collected_again_if_a_run_ends_while_another_compiles():
    from numba.core import event

    from adgrmode.kernels import rng

    with _compiling.announcing(quiet=True):
        event.start_event("numba:compile", {"dispatcher": rng.mix})
        assert not gc.isenabled()
    assert gc.isenabled()
