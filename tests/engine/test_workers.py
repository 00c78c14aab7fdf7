"""``workers=`` and ``timeout=``, and users' own pools of processes."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from threading import Lock
from time import monotonic, sleep

import numpy as np
import pandas as pd
import psutil
import pytest

import adgrmode as ag

SMALL = {"pop_size": 6, "generations": 1, "seed": 1, "history": True, "progress": False}
DESIGNS = ag.Optimizer(ag.Problem(None, [0, 0], 1), pop_size=6, seed=1).ask()
FIRST = DESIGNS[:, 0].tolist()
pytestmark = pytest.mark.filterwarnings("ignore:.*raised an exception")


def gone(pids, patience=10):
    def running(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    end = monotonic() + patience
    while any(map(running, pids)) and monotonic() < end:
        sleep(0.05)
    return not any(map(running, pids))


def test_workers_give_the_serial_run_and_blame_only_the_guilty(tmp_path):
    dies, hangs, exits, here = FIRST[1], FIRST[2], FIRST[4], os.getpid()

    def f(x, wild=True):
        if os.getpid() != here:
            (tmp_path / str(os.getpid())).touch()
        if x[0] in (dies, hangs, exits):
            if not wild:
                raise OSError
            solver = subprocess.Popen(
                [sys.executable, "-c", "import time; time.sleep(600)"], close_fds=False
            )
            (tmp_path / str(solver.pid)).touch()
            os._exit(3) if x[0] == dies else sleep(600) if x[0] == hangs else sys.exit(2)
        return {"f1": x[0], "f2": 1 - x[0] + x[1], "mesh": lambda: 0, "log": Lock()}

    options = {"on_error": "skip", **SMALL}
    ours = ag.minimize(ag.Problem(f, [0, 0], 1), workers=2, timeout=2, **options).history
    assert gone([int(path.name) for path in tmp_path.iterdir()])
    serial = ag.minimize(ag.Problem(lambda x: f(x, False), [0, 0], 1), **options).history
    pd.testing.assert_frame_equal(ours.iloc[:, :4], serial.iloc[:, :4], check_exact=True)
    causes = ours["exception"][[1, 2, 4]].str.partition(":")[0]
    assert list(causes) == ["ChildProcessError", "TimeoutError", "SystemExit"]


def test_an_exception_in_a_worker_is_itself_and_waits_for_no_neighbour_that_hangs():
    class NoMesh(Exception):
        pass

    hangs, raises = FIRST[0], FIRST[3]

    def f(x):
        sleep(600 * (x[0] == hangs))
        if x[0] == raises:
            raise NoMesh("too thin")
        return x

    with pytest.raises(NoMesh, match="too thin") as caught:
        ag.minimize(ag.Problem(f, [0, 0], 1), workers=2, **SMALL)
    assert repr(raises) in caught.value.__notes__[0] and "in f" in caught.value.__notes__[1]
    assert list(caught.value.result.history["x1"]) == FIRST[1:3]


@pytest.mark.skipif(sys.platform == "win32", reason="workers follow their parent on POSIX")
def test_workers_end_with_a_killed_run():
    script = """
import os, time, adgrmode as ag
f = lambda x: print(os.getpid(), flush=True) or time.sleep(600)
ag.minimize(ag.Problem(f, [0], [1]), workers=1, progress=False)
"""
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], **quiet) as run:
        worker = int(run.stdout.readline())
        run.kill()
    assert gone([worker])


def crashing(x):
    if (x == DESIGNS[2]).all():
        os._exit(3)
    return x


def raising(x):
    if x[0] == FIRST[0]:
        sleep(0.3)
        raise ArithmeticError
    return x


forking = pytest.mark.skipif(sys.platform != "linux", reason="the functions here need fork")


@forking
def test_a_design_that_breaks_a_users_pool_is_found_in_two_restarts(tmp_path):
    def attempt():
        with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
            options = {"map": pool.map, "on_error": "skip", "checkpoint": tmp_path / "run.npz"}
            return ag.minimize(ag.Problem(crashing, [0, 0], 1), **options, **SMALL)

    for _ in range(2):
        with pytest.raises(BrokenExecutor):
            attempt()
    history = attempt().history
    assert len(history) == 12 and np.flatnonzero(history["f1"][:6].isna()).tolist() == [2]


@forking
@pytest.mark.parametrize("hidden", [False, True])
def test_an_exception_in_a_users_pool_drops_no_other_result(hidden):
    with (
        multiprocessing.get_context("fork").Pool(2) as pool,
        pytest.raises(ArithmeticError) as caught,
    ):
        map_ = (lambda function, points: pool.map(function, points)) if hidden else pool.map
        ag.minimize(ag.Problem(raising, [0, 0], 1), map=map_, **SMALL)
    assert list(caught.value.result.history["x1"]) == FIRST[1:]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"workers": 0}, "workers must be at least 1"),
        ({"workers": 10**6}, "limit is 1,024"),
        ({"workers": map}, "as map="),
        ({"workers": 2, "map": map}, "exclude map="),
        ({"timeout": 5, "map": map}, "exclude map="),
        ({"timeout": 0}, "timeout must be a number above 0"),
        ({"map": lambda function, points: [None] * len(points)}, "function's results"),
        ({"map": lambda function, points: map(function, points[1:])}, "5 results for 6"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        ag.minimize(ag.Problem(list, [0, 0], 1), **options, **SMALL)


def test_workers_run_a_function_and_choices_that_a_notebook_defines():
    import nbformat
    from nbclient import NotebookClient

    source = """
import enum, adgrmode as ag
Wood, DENSITY = enum.Enum("Wood", "oak pine"), 3
def f(x, wood):
    return {"f1": DENSITY * x, "f2": wood.value - x, "used": wood}
problem = ag.Problem(f, variables={"x": (0, 1), "wood": Wood})
options = {"max_evaluations": 20, "seed": 1, "history": True, "progress": False}
ours, serial = (ag.minimize(problem, workers=n, **options).history for n in (1, None))
print(ours.equals(serial))
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    assert NotebookClient(notebook).execute().cells[0].outputs[-1]["text"] == "True\n"
