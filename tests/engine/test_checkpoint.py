import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from time import sleep

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode.engine import checkpoint

SMALL = {"pop_size": 12, "seed": 1, "history": True}


def same(a, b):
    pd.testing.assert_frame_equal(a.history, b.history, check_exact=True)
    pd.testing.assert_frame_equal(a.to_frame(), b.to_frame(), check_exact=True)


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(sys.modules["adgrmode.minimize"], "SECONDS_BETWEEN_CHECKPOINTS", 0)


def test_a_finished_run_goes_on_with_a_larger_budget(beam, tmp_path):
    problem, options = beam(), {"checkpoint": tmp_path / "run.npz", **SMALL}
    for limit, spent in [("max_evaluations", 7), ("max_evaluations", 30), ("generations", 60)]:
        result = ag.minimize(problem, **{limit: 4 if spent == 60 else spent}, **options)
        assert result.evaluations == len(problem.calls) == spent
    assert list(result.history["width"]) == [call[0] for call in problem.calls]
    same(ag.minimize(problem, generations=4, **options | {"history": False}), result)
    for limit in ("generations", "max_evaluations"):
        with pytest.raises(ValueError, match=f"past {limit}=3"):
            ag.minimize(problem, **{limit: 3}, **options)
    assert len(problem.calls) == 60


@pytest.mark.filterwarnings("ignore:.*raised an exception", "ignore:No feasible")
@pytest.mark.parametrize("known", [0, 5, 30])
def test_a_kill_at_any_evaluation_loses_none_before_it(beam, tmp_path, eager, known):
    def rich(values, calls):
        if calls[-1][1] == 6:
            raise OSError("no mesh")
        odd = {"modes": (1, [2.5, {"a": None}]), "steps": calls[-1][1]}
        return values | odd | {"balance": values["mass"] / 24 - 1}

    def copying(values, calls):
        shutil.copy(path, tmp_path / f"{len(calls) - 1}.npz")
        return rich(values, calls)

    path, options = tmp_path / "run.npz", {"on_error": "skip", **SMALL}
    if known:
        old = ag.minimize(beam(rich, equalities="balance"), max_evaluations=known, **options)
        options["evaluated"] = old
    options["max_evaluations"] = 55
    unbroken = ag.minimize(beam(rich, equalities="balance"), **options)
    same(ag.minimize(beam(copying, equalities="balance"), checkpoint=path, **options), unbroken)
    for spent in range(0, 55, 6):
        problem = beam(rich, equalities="balance")
        same(ag.minimize(problem, checkpoint=tmp_path / f"{spent}.npz", **options), unbroken)
        assert len(problem.calls) == 55 - spent


def test_saving_every_generation_writes_a_linear_number_of_bytes(tmp_path, monkeypatch):
    written, archive = [], checkpoint._archive
    monkeypatch.setattr(
        checkpoint, "_archive", lambda *args: written.append(archive(*args)) or written[-1]
    )
    run, path = ag.Optimizer("DTLZ2", generations=120, **SMALL), tmp_path / "run.npz"
    while not run.done:
        run.tell(run.problem.evaluate(run.ask()))
        run.save(path)
    sizes = list(map(len, written))
    assert sum(sizes[60:]) < 1.4 * sum(sizes[:60])  # whole files would take 2.8 times as many


def test_a_save_that_is_cut_short_leaves_the_one_before(tmp_path):
    run, path = ag.Optimizer("DTLZ2", **SMALL), tmp_path / "run.npz"
    for generation in range(20):
        run.tell(run.problem.evaluate(run.ask()))
        if generation > 16:
            run.save(path)
    content = path.read_bytes()
    assert content.count(checkpoint.SEPARATOR) == 2
    last = content.rindex(checkpoint.SEPARATOR)
    for end in [*range(last, last + 40, 3), *range(len(content) - 1, last, -401), len(content)]:
        path.write_bytes(content[:end])
        resumed = ag.Optimizer("DTLZ2", **SMALL)
        resumed.load(path)
        rows = 240 if end == len(content) else 228
        assert resumed.result().history.iloc[:, :-1].equals(run.result().history.iloc[:rows, :-1])
    path.write_bytes(content[: last - 100] + content[last:])
    with pytest.raises(ValueError, match="damaged"):
        resumed.load(path)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"objectives": ["stiffness", "mass"], "maximize": 1}, {}, "list of objectives"),
        ({"constraints": "mass"}, {}, "named constraints"),
        ({"variables": {"width": (1, 5), "wall": range(5), "material": [1]}}, {}, "of variables"),
        ({}, {"history": True}, "without history=True"),
    ],
)
def test_another_runs_checkpoint_is_refused(beam, tmp_path, changes, options, cause):
    common = {"pop_size": 12, "generations": 1, "seed": 1, "checkpoint": tmp_path / "run.npz"}
    ag.minimize(beam(), **common)
    with pytest.raises(ValueError, match=cause):
        ag.minimize(beam(**changes), **common, **options)


def test_a_format_1_checkpoint_goes_on_with_a_larger_budget(request, tmp_path):
    def two(x):
        return x[0], 1 - x[0] + x[1] ** 2

    path = shutil.copy(request.path.parents[1] / "formats" / "checkpoint-1.npz", tmp_path)
    problem = ag.Problem(two, [0, -1], [1, 1])
    assert ag.minimize(problem, pop_size=20, max_evaluations=707, checkpoint=path).generations == 34


@pytest.mark.parametrize("name", ["checkpoint-2.npz", "checkpoint-3.npz"])
def test_a_stored_checkpoint_still_resumes(beam, request, tmp_path, name):
    path = shutil.copy(request.path.parents[1] / "formats" / name, tmp_path)
    problem = beam()
    history = ag.minimize(problem, max_evaluations=100, checkpoint=path, **SMALL).history
    assert len(problem.calls) == 100 - 46 and len(history) == 100
    assert np.array_equal(problem.evaluate(history), history[problem.objectives])
    assert list(history["note"]) == [f"{wall} mm" for wall in history["wall"]]


@pytest.mark.parametrize("parallel", [False, True])
def test_a_finished_design_is_saved_while_a_slow_one_runs(tmp_path, monkeypatch, parallel):
    monkeypatch.setattr(sys.modules["adgrmode.minimize"], "SECONDS_BETWEEN_CHECKPOINTS", 0.3)
    path, settings, saved = tmp_path / "run.npz", {"generations": 0, **SMALL}, []
    slow = ag.Optimizer(ag.Problem(None, [0, 0], 1), **settings).ask()[0 if parallel else -1, 0]

    def f(x):
        for _ in range(200 * (x[0] == slow)):
            sleep(0.05)
            copy = ag.Optimizer(problem, **settings)
            copy.load(path)
            if copy._run.evaluations == 11:
                saved.append(copy.result().history)
                break
        return x

    problem = ag.Problem(f, [0, 0], 1)
    with ThreadPoolExecutor(2) as pool:
        ag.minimize(problem, map=pool.map if parallel else None, checkpoint=path, **settings)
    assert len(saved) == 1 and saved[0]["f1"].equals(saved[0]["x1"])


class Plate:
    def __init__(self, mm):
        self.mm = mm


def pair(a, b):
    return a, a + float(getattr(b, "mm", b))


@pytest.mark.parametrize(
    ("first", "second", "same_run"),
    [
        ({"maximize": False}, {"maximize": []}, True),
        ({"maximize": 1}, {"maximize": [False, True]}, True),
        ({"maximize": True}, {"maximize": [-1, 0]}, True),
        ({"maximize": False}, {"maximize": 0}, False),
        ({"maximize": [0, 1]}, {"maximize": [False, True]}, False),
        ({"maximize": True}, {"maximize": 1}, False),
        ({"b": range(0, 10, 2)}, {"b": range(8, -1, -2)}, True),
        ({"b": range(0, 10, 2)}, {"b": range(1, 10, 2)}, False),
        ({"b": range(5)}, {"b": (0, 4), "integer": "b"}, True),
        ({"b": [1, 2, 3]}, {"b": ["1", "2", "3"]}, False),
        ({"b": [1, 2, 3]}, {"b": np.arange(1, 4)}, True),
        ({"b": [Plate(1), Plate(2)]}, {"b": [Plate(1), Plate(2)]}, True),
        ({"b": [Plate(1), Plate(2)]}, {"b": [Plate(2), Plate(1)]}, False),
        ({"b": (1, 2)}, {"b": (1, 2, "log")}, False),
        ({"scale": 1}, {"scale": 1.0}, True),
        ({"scale": 1}, {"scale": 1.05}, False),
    ],
)
def test_a_checkpoint_compares_what_its_settings_mean(first, second, same_run, tmp_path):
    def run(b=(0, 1), scale=0.5, **described):
        problem = ag.Problem(pair, variables={"a": (0, 1), "b": b}, **described)
        options = {"generations": 1, "checkpoint": tmp_path / "run.npz", **SMALL}
        return ag.minimize(problem, ag.AdGrMODE(scale=scale), **options)

    result = run(**first)
    if same_run:
        np.testing.assert_equal(run(**second).population, result.population)
    else:
        with pytest.raises(ValueError, match="belongs to another run"):
            run(**second)


@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "ad-GrMODE1*", "NSGA-III"])
@pytest.mark.parametrize("budget", [40, 90])
def test_a_constraint_that_was_tightened_since_the_checkpoint_holds(algorithm, budget, tmp_path):
    def run(least, budget):
        problem = ag.Problem(lambda x: (x[0], -x[0]), [0], [1], constraints=lambda x: least - x[0])
        options = {"max_evaluations": budget, "checkpoint": tmp_path / "run.npz", **SMALL}
        return ag.minimize(problem, algorithm, **options)

    assert run(0.1, 40).X.min() < 0.6
    with pytest.warns(UserWarning, match="Today's count"):
        result = run(0.6, budget)
    assert result.feasible and result.X.min() >= 0.6 and len(result.history) == budget
    assert result.history["g1"].equals(0.6 - result.history["x1"])


def test_a_format_2_checkpoint_of_nsga3_with_a_history_resumes_exactly(request, tmp_path):
    path = shutil.copy(request.path.parents[1] / "formats" / "checkpoint-2-nsga3.npz", tmp_path)
    options = {"generations": 30, **SMALL}
    resumed = ag.minimize("DTLZ1", "NSGA-III", checkpoint=path, **options)
    same(resumed, ag.minimize("DTLZ1", "NSGA-III", **options))
