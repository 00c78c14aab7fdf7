"""What is recomputed and what is adopted, on stores that pretend to come from earlier code."""

import pandas as pd
import pytest

import adgrmode as ag
from adgrmode.study import Store, protocol, run_grid
from adgrmode.study.building import publishing
from adgrmode.study.running import executors, worker
from adgrmode.study.running.campaign import all_of, is_cached
from adgrmode.study.running.fingerprint import manifest
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.store import METRICS
from adgrmode.study.running.validity import ledger, request

SIZES = {"n_obj": 3, "pop_size": 12, "generations": 3}
GRID = {"algorithms": "SRA, MODE", "problems": "DTLZ2, DTLZ3", **SIZES}  # DTLZ3's HV is 0
HV, SRA, MODE = "metrics.hypervolume", "algorithms.sra.SRA", "algorithms.mode.MODE"


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    runs = run_grid(**GRID, store=Store(folder, folder), workers=1)
    assert runs.groupby("problem")["hv"].any().to_dict() == {"DTLZ2": True, "DTLZ3": False}
    return runs


@pytest.fixture(autouse=True)
def computed(truth, monkeypatch):
    """The runs that are made, here in this process."""
    made = []

    def submit(_, batch):
        future = executors.Future()
        future.set_result(worker.compute(batch))
        made.extend(future.result().rows)
        return future

    monkeypatch.setattr(executors.Processes, "submit", submit)
    return made


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(ledger, "guessed_seconds", lambda *_: 1.0)
    return lambda seconds=0: monkeypatch.setattr(request, "CHEAP_SECONDS", seconds)


def before(store, runs, edited, wrong="False", version="old"):
    """Store ``runs`` as made before these definitions changed, and ``wrong`` of them with them."""
    stamps = {}
    for cell in make_cells(**GRID):
        hashes = manifest(*cell._roots)
        earlier = {f"adgrmode.{name}": "earlier" for name in edited}
        stamps[cell.code] = f"{version}{cell.code}" if earlier.keys() & hashes else cell.code
        store._add_manifest(stamps[cell.code], {k: earlier.get(k, v) for k, v in hashes.items()})
    old = runs["code"].map(stamps)
    store.add(runs.assign(code=old, ran_code=old, igd=runs["igd"] + runs.eval(wrong)))


def right(runs, truth):
    return runs[["digest", *METRICS]].equals(truth[["digest", *METRICS]])


def best(truth, algorithm):
    cell = truth.query("algorithm == @algorithm and problem == 'DTLZ2'")
    return f"algorithm == '{algorithm}' and problem == 'DTLZ2' and hv == {cell['hv'].max()}"


def test_a_cheap_request_is_recomputed_where_the_edit_reaches(store, truth, computed, capsys):
    before(store, truth, [SRA], "algorithm == 'SRA' and seed == 17")
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 60
    assert f"Recomputing 60 stored runs that may be out of date ({SRA})" in capsys.readouterr().err
    assert is_cached([GRID], store)


def test_a_large_one_adopts_and_says_so_but_not_for_a_cheap_one(
    store, truth, computed, large, capsys
):
    before(store, truth, [HV])
    large()
    for _ in range(2):
        runs = run_grid(**GRID, store=store)
        assert right(runs, truth) and runs["seconds"].equals(truth["seconds"])
        said = capsys.readouterr().err
        assert len(computed) == 4 and "Adopted 116 stored runs" in said and HV in said
    assert [row["hv"] for row in computed[:2]] == [
        truth.query("algorithm == @name")["hv"].max() for name in ("SRA", "MODE")
    ]
    large(120)
    run_grid(**GRID, store=store)
    assert len(computed) == 120


def test_runs_made_on_a_busy_machine_do_not_make_a_request_look_large(store, truth, computed):
    before(store, truth.assign(seconds=100.0), [HV])
    run_grid(**GRID, store=store, workers=1)
    assert len(computed) == 120


def test_spare_time_goes_on_further_replays(store, truth, computed, large):
    before(store, truth.assign(seconds=0.995), [HV])
    large(41)
    run_grid(**GRID, store=store, workers=1)
    assert pd.DataFrame(computed).groupby(["algorithm", "problem"]).size().tolist() == [5] * 4


def test_one_difference_refutes_every_cell_that_shares_the_edit(store, truth, large, capsys):
    before(store, truth, [HV], best(truth, "SRA"))
    large()
    runs = run_grid(**GRID, store=store)
    said = capsys.readouterr().err
    assert right(runs, truth) and runs["code"].equals(truth["code"])
    assert "Adopted" not in said and "SRA on DTLZ2, M = 3, N = 12, T = 3, seed" in said


def test_but_not_those_with_other_edits(store, truth, computed, large):
    before(store, truth, [SRA, MODE], "algorithm == 'SRA'")
    large()
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 62


def test_a_difference_that_an_earlier_request_found_counts(store, truth, computed, large):
    before(store, truth, [HV], "algorithm == 'SRA' and seed == 17")
    run_grid("SRA", "DTLZ2", **SIZES, store=store)
    large()
    run_grid("MODE", "DTLZ2", **SIZES, store=store)
    assert len(computed) == 60


def test_a_difference_that_an_older_edit_explains_does_not(store, truth, computed, large):
    before(store, truth.assign(created="2020"), [SRA, HV], "algorithm == 'SRA'", "older")
    before(store, truth, [HV])
    large()
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 4


def test_a_changed_number_is_never_adopted(store, truth, computed, large, capsys):
    for cell in make_cells(**GRID):
        hashes = manifest(*cell._roots)
        other_number = {f"adgrmode.{HV}": f"a-{hashes[f'adgrmode.{HV}'].split('-')[1]}-b"}
        store._add_manifest(f"old{cell.code}", hashes | other_number)
    store.add(truth.assign(code="old" + truth["code"], ran_code="old" + truth["code"]))
    large()
    run_grid(**GRID, store=store)
    assert len(computed) == 120 and "a number or an operator" in capsys.readouterr().err


def test_replays_with_no_hv_prove_nothing(store, truth, computed, large):
    before(store, truth, [HV])
    large()
    run_grid(**GRID | {"problems": "DTLZ3"}, store=store)
    assert len(computed) == 60


def test_runs_from_before_manifests_are_judged_by_their_stamp(store, truth, computed, large):
    old = "released" + truth["code"]
    store.add(truth.assign(code=old, ran_code=old, igd=truth.eval("igd + (algorithm == 'SRA')")))
    large()
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 62


def test_a_book_weighs_all_its_grids_together(store, truth, computed, large):
    before(store, truth, [HV], best(truth, "MODE"))
    large()
    with all_of([GRID | {"algorithms": name} for name in ("SRA", "MODE")], store):
        assert len(computed) == 120


def test_publishing_a_refactoring(store, truth, computed, large, monkeypatch, tmp_path):
    monkeypatch.setenv("ADGRMODE_DATA", str(tmp_path))
    monkeypatch.delenv("ADGRMODE_STORE", raising=False)
    monkeypatch.setattr(protocol, "BOOK", [GRID, GRID | {"algorithms": "SRA"}])
    monkeypatch.setattr(protocol, "DRAWN", [GRID | {"algorithms": "SRA", "problems": "DTLZ2"}])
    before(store, truth.assign(seconds=0.995), [HV])
    monkeypatch.setenv("ADGRMODE_WORKERS", "1")
    monkeypatch.setattr(request, "REPLAY_SHARE", 0)
    large(60)  # less than the book takes, and more than a part of it
    assert publishing.publish_runs() == (120, 1) and len(computed) == 4
    reader = Store(tmp_path / "results", tmp_path / "readers")
    runs = run_grid(**GRID | {"problems": "DTLZ3"}, store=reader)
    assert len(computed) == 4 and (runs["code"] != runs["ran_code"]).sum() == 58
    assert all(map(reader._read_manifest, runs["code"])) and not reader.local.exists()


def own(bend, trap=None):
    def f(x):
        return x[0], 1 - x[0] ** (3 if x[0] == trap else bend)

    problem = ag.Problem(f, [0], [1], name="../$(a),\n NA", front=[[0, 1], [1, 0]])
    return {"algorithms": "SRA", "problems": problem, "runs": 6, "pop_size": 8, "generations": 0}


def test_own_code_is_recomputed_if_cheap_and_stored_once(store, computed):
    first = run_grid(**own(1), store=store)
    assert right(run_grid(**own(1), store=store), first)
    assert len(computed) == 12 and len(store.read()) == 6
    trap = ag.Optimizer(ag.Problem(None, [0], [1]), pop_size=8, seed=5).ask()[0, 0]
    edited = run_grid(**own(1, trap), store=store)
    assert (edited["digest"] != first["digest"]).tolist() == [False] * 4 + [True, False]


def test_own_code_is_replayed_if_not(store, computed, large, capsys):
    large()
    first = run_grid(**own(1), store=store)
    assert right(run_grid(**own(1), store=store), first) and len(computed) == 7
    assert "Adopted 5 stored runs without recomputing them (your own" in capsys.readouterr().err
    assert not set(run_grid(**own(2), store=store)["digest"]) & set(first["digest"])
    run_grid(**own(2), store=store)
    assert len(computed) == 14


def test_a_problem_with_no_front_is_scored_against_pilots(store, capsys):
    problem = ag.Problem(lambda x: (x[0], 1 - x[0]), [0], [1])
    assert run_grid(**own(1) | {"problems": problem}, store=store)["hv"].between(0.1, 0.6).all()
    assert "no reference front" in capsys.readouterr().err
