"""The cache and its failures, with real worker processes."""

import gzip
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread

import pandas as pd
import psutil
import pytest

import adgrmode as ag
from adgrmode_book.notebooks import fresh
from adgrmode_study import CampaignError, Store, StoreWarning, run_grid
from adgrmode_study.columns import KEY, METRICS
from adgrmode_study.running.grids import all_of
from adgrmode_study.running.solutions import solutions
from adgrmode_study.running.store_files import write_table
from adgrmode_study.running.verify import verify

SMALL = {"algorithms": "SRA, MODE", "problems": "DTLZ2", "n_obj": 3, "runs": 3, "generations": 5}
LONG = SMALL | {"runs": 24, "generations": 100, "workers": 2}


def outcome(runs):
    return runs[[*KEY, *METRICS, "digest"]].to_numpy().tolist()


def direct(algorithms, problems, n_obj, runs, generations, **_):
    """The HV of each run, with no campaign involved."""
    problem = ag.get_problem(problems, n_obj)
    return [
        ag.hypervolume(ag.minimize(problem, a, generations=generations, seed=seed).F, problem)
        for a in algorithms.split(", ")
        for seed in range(1, runs + 1)
    ]


@pytest.fixture(scope="module")
def unbroken():
    return direct(**LONG)


def start(store, grid, before="", **options):
    """A campaign in a script of its own, with no main guard."""
    script = store.local.parent / f"script{time.monotonic_ns()}.py"
    script.write_text(f"{before}\nfrom adgrmode_study import run_grid\nrun_grid(**{grid})")
    places = {"ADGRMODE_DATA": str(store.published), "ADGRMODE_STORE": str(store.local)}
    return subprocess.Popen(
        [sys.executable, script],
        env=os.environ | places,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **options,
    )


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_only_missing_runs_are_computed(store, capsys):
    first = run_grid(**SMALL, store=store)
    assert "6 runs: 0 cached, 6 to compute, about" in capsys.readouterr().err
    assert first["hv"].tolist() == direct(**SMALL)
    pd.testing.assert_frame_equal(run_grid(**SMALL, store=store), first)
    assert "all cached" in capsys.readouterr().err
    more = run_grid(**SMALL | {"runs": 4}, store=store, workers=1)
    assert "6 cached, 2 to compute" in capsys.readouterr().err
    assert more[more["seed"] < 4]["created"].tolist() == first["created"].tolist()
    assert len(pd.concat(map(pd.read_csv, store.local.glob("*.csv.gz")))) == 8
    assert not store.published.exists()


def test_everything_that_decides_a_run_is_in_its_key():
    from adgrmode_study.running.planning import make_cells

    base = {"algorithms": "ad-GrMODE1*", "problems": "WFG4", "n_obj": 3}
    changes = [
        {},
        {"algorithms": "ad-GrMODE1"},
        {"algorithms": ag.AdGrMODE(scale=0.5000001)},
        {"algorithms": ag.AdGrMODE(divisions=4)},
        {"algorithms": ag.AdGrMODE(divisions=4, adaptive=False)},
        {"problems": "WFG4-unit"},
        {"n_obj": 4},
        {"pop_size": 105},
        {"generations": 10},
        {"hv_samples": 10},
        {"timed": True},
    ]
    assert len({make_cells(**base | change)[0].key for change in changes}) == len(changes)


def test_a_changed_copy_of_a_shipped_problem_is_the_readers_own():
    from adgrmode_study.running.planning import make_cells

    problem = ag.get_problem("DTLZ2", 3)
    assert make_cells("SRA", problem)[0].code == make_cells("SRA", "DTLZ2", 3)[0].code
    problem.number = 4
    assert make_cells("SRA", problem)[0].code is None


def test_timed_algorithms_take_turns(store):
    runs = run_grid(**LONG | {"runs": 12}, timed=True, store=store).sort_values("created")
    assert runs["algorithm"].tolist() == ["SRA", "MODE"] * 12


@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9", "dead worker"])
def test_a_broken_campaign_ends_like_an_unbroken_one(how, store, unbroken):
    process = start(store, LONG)
    wait_for(lambda: list(store.local.glob("*.csv.gz")))
    children = psutil.Process(process.pid).children()
    if how == "Ctrl-C":
        os.killpg(process.pid, signal.SIGINT)
    elif how == "kill -9":
        process.kill()
    else:
        next(child for child in children if "popen_loky" in " ".join(child.cmdline())).kill()
    process.communicate(timeout=180)  # returns only once every worker has let go of stderr
    kept = store.read()
    assert (process.returncode == 0) == (len(kept) == 48) == (how == "dead worker")
    resumed = run_grid(**LONG, store=store)
    assert resumed["hv"].tolist() == unbroken and set(kept["created"]) <= set(resumed["created"])


@pytest.mark.usefixtures("no_workers")
def test_a_full_disk(store, unbroken, some_runs):
    store.add(some_runs)
    limit = "import resource as r, adgrmode_study.running.store_files as s\n"
    limit += "write = s.write_atomically\n"
    limit += "def full(*a): r.setrlimit(r.RLIMIT_FSIZE, (99, 99)); write(*a)\n"
    process = start(store, LONG, limit + "s.write_atomically = full")
    assert f"Could not write {store.local}" in process.communicate()[1] and process.returncode
    assert len(store.read()) == 6 and not list(store.local.glob(".*"))
    assert run_grid(**LONG, store=store)["hv"].tolist() == unbroken


def test_two_campaigns_share_a_store_under_fork_and_spawn(store, unbroken, capsys):
    setting = "import multiprocessing as m; m.set_start_method({!r})"
    processes = [start(store, LONG, setting.format(method)) for method in ("fork", "spawn")]
    assert [(p.communicate(), p.returncode)[1] for p in processes] == [0, 0]
    assert run_grid(**LONG, store=store)["hv"].tolist() == unbroken
    assert "all cached" in capsys.readouterr().err


def test_dask(store, unbroken, tmp_path):
    from distributed import LocalCluster

    private = {"ADGRMODE_STORE": str(tmp_path / "unshared")}
    options = {"host": "127.0.0.1", "dashboard_address": None, "env": private}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        runs = run_grid(**LONG, store=store, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 1
    assert runs["hv"].tolist() == unbroken and not (tmp_path / "unshared").exists()


@pytest.mark.parametrize(
    ("fate", "cause"), [("empty", "has no workers"), ("killed", "has stopped"), ("gone", "answers")]
)
def test_a_scheduler_that_cannot_do_the_work(fate, cause, store):
    import dask.distributed

    code = "from distributed import LocalCluster\n"
    code += "c = LocalCluster(n_workers=0, host='127.0.0.1', dashboard_address=None)\n"
    code += "print(c.scheduler_address, flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    patience = {"distributed.comm.timeouts.connect": "20s" if fate == "killed" else "2s"}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as scheduler:
        address = scheduler.stdout.readline().strip()
        if fate == "gone":
            scheduler.kill()
        elif fate == "killed":
            planned = partial(wait_for, (store.local / "code").exists)
            Thread(target=lambda: (planned(), time.sleep(0.5), scheduler.kill())).start()
        with dask.config.set(patience), pytest.raises(ConnectionError, match=cause) as caught:
            run_grid(**SMALL, store=store, scheduler=address)
        scheduler.kill()
    assert address in str(caught.value)


@pytest.mark.parametrize("fault", ["raise", "crash"])
def test_one_failing_run_is_reported_and_the_others_finish(fault, store):
    fatal = ag.Optimizer(ag.Problem(None, [0], [1]), seed=2).ask()[0, 0]

    def f(x):
        if x[0] == fatal:
            return os._exit(3) if fault == "crash" else 1 / 0
        return x[0], -x[0]

    problem = ag.Problem(f, [0], [1], front=[[0, 0], [1, -1]])
    with pytest.raises(CampaignError, match=r"1 run.*(?s:.*)SRA, problem=f.*seed=2") as caught:
        run_grid(**SMALL | {"algorithms": "SRA", "problems": problem}, store=store)
    assert sorted(store.read()["seed"]) == caught.value.results["seed"].tolist() == [1, 3]
    assert fault == "crash" or "ZeroDivisionError" in str(caught.value)


@pytest.fixture(scope="module")
def some_runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return run_grid(**SMALL, store=Store(folder, folder))


@pytest.mark.parametrize(("place", "edit"), [("local", False), ("published", True)])
@pytest.mark.usefixtures("no_workers")
def test_a_damaged_file_is_named_and_recomputed(place, edit, store, some_runs):
    store.add(some_runs) if place == "local" else store.publish(some_runs, {})
    (path,) = getattr(store, place).glob("sra.*")
    content = path.read_bytes()
    changed = gzip.compress(gzip.decompress(content).replace(b",0.", b",1.", 1))
    path.write_bytes(changed if edit else content[:-30])
    with pytest.warns(StoreWarning, match=path.name):
        assert outcome(run_grid(**SMALL, store=store)) == outcome(some_runs)
    assert list(path.parent.glob(f"{path.name}*"))


@pytest.mark.usefixtures("no_workers")
def test_fresh_recomputes_once_and_leaves_the_published_runs(store, some_runs, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(store.local))
    store.publish(some_runs, {})
    with pytest.raises(KeyboardInterrupt), fresh():
        again = run_grid(**SMALL, store=store)
        raise KeyboardInterrupt
    with fresh():
        assert run_grid(**SMALL, store=store)["created"].equals(again["created"])
    assert again["created"].min() > some_runs["created"].max()
    assert set(store.read(local=False)["created"]) == set(some_runs["created"])
    assert not list(store.local.glob("fresh*"))


def test_only_the_same_interrupted_command_resumes(store, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(store.local))

    def since(command, error=None):
        time.sleep(0.002)
        with suppress(Exception, KeyboardInterrupt), fresh(command):
            start = os.environ["ADGRMODE_NOT_BEFORE"]
            if error:
                raise error
        return start

    in_notebook = type("Error", (Exception,), {"ename": "KeyError"})
    times = [since("book", error) for error in (ValueError, ConnectionError, KeyboardInterrupt)]
    assert times[0] < times[1] < times[2] < since("notebook dtlz")
    assert since("book", ValueError) == since("book", in_notebook) == times[2]
    assert times[2] < since("book") < since("book")


def test_several_grids_as_one_request(store, capsys):
    grid = {"algorithms": "SRA", "problems": "DTLZ2", "n_obj": 3, "generations": 1}
    grids = [grid | {"timed": True}, grid, grid | {"algorithms": "SRA, MODE"}]
    with all_of(grids, store) as runs:
        assert runs.sort_values("created")["timed"].tolist() == [False] * 60 + [True] * 30
    said = capsys.readouterr().err
    assert "Grid 2 of 3: 60 runs, 30 computed in" in said


def test_fronts_are_made_again_from_the_seed(store, some_runs):
    run = some_runs.iloc[1]
    made = solutions(run, store=store)
    assert ag.igd(made.filter(regex="^f"), "DTLZ2") == run["igd"]
    pd.testing.assert_frame_equal(store.read_front(run["digest"]), made)


@pytest.mark.parametrize(
    ("column", "change", "matches"),
    [
        ("cpu", lambda _: "another", True),
        ("igd", lambda igd: igd * (1 + 1e-13), True),
        ("igd", lambda igd: igd * (1 + 1e-11), False),
        ("digest", lambda digest: digest[::-1], False),
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_verify_names_a_single_difference(column, change, matches, store, some_runs):
    runs = some_runs[some_runs["seed"] == 2].assign(system="elsewhere")
    runs.loc[runs.index[0], column] = change(runs[column].iloc[0])
    store.publish(runs, {})
    found = verify(store=store)
    assert found.matches == matches and f"{1 + matches} of 2 runs match" in found.report
    assert matches or f"SRA on DTLZ2, M = 3, N = 120, T = 5, seed 2: {column} " in found.report


def test_many_files_are_merged_and_no_run_is_lost(store, some_runs):
    runs = pd.concat(some_runs.assign(pop_size=size, hv=float("nan")) for size in (4, 5, 6))
    for place in [*range(len(runs)), slice(3)]:
        store.add(runs.iloc[[place] if isinstance(place, int) else place])
    store.tidy(["SRA", "MODE"])
    assert len(list(store.local.glob("*.gz"))) == 2
    kept, given = (each.sort_values(KEY, ignore_index=True) for each in (store.read(), runs))
    pd.testing.assert_frame_equal(kept, given)


def test_format_2_opens_whole(store):
    sample = Store(store.published, Path(__file__).parents[2] / "formats" / "results-2")
    runs = sample.read()
    assert len(runs) == 4 and runs["hv"].isna().sum() == 2 and runs["sitting"].nunique() == 1
    assert set(runs["problem"]) == {"=plane", "DTLZ2"} and "DTLZ2" in set(runs["scale"])
    assert {solutions(run, store=sample).shape[1] for _, run in runs.iterrows()} == {4, 13}


def test_formats(store, some_runs, monkeypatch):
    old = Store(Path(__file__).parents[2] / "formats" / "results-1", store.local).read()
    assert len(old) == 6 and set(old) == set(some_runs) and old["igd"].between(0.1, 1).all()
    assert set(old["scale"]) == set(old["problem"])
    monkeypatch.setattr("adgrmode_study.running.store_files.FORMAT", 3)
    write_table(store.local, "sra", some_runs)
    monkeypatch.undo()
    with pytest.raises(RuntimeError, match="format 3: upgrade"):
        store.read()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"runs": 0}, "nothing to report"),
        ({"n_obj": "3,1"}, "two objectives"),
        ({"n_obj": "[]"}, "n_obj is empty"),
        ({"n_obj": "3.5"}, "whole number"),
        ({"algorithms": "SRA, nsga4"}, "Did you mean 'NSGA-III'"),
        ({"problems": "dtzl2"}, "Did you mean 'DTLZ2'"),
        ({"pop_size": "2"}, "at least 4"),
        ({"workers": 0}, "workers must be at least 1"),
    ],
)
def test_bad_parameters_are_refused_before_any_work(change, cause, store):
    with pytest.raises(ValueError, match=cause):
        run_grid(**SMALL | change, store=store)
    assert not store.local.exists()
