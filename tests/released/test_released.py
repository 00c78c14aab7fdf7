"""Programs written against a release keep working. ``record.py`` made each one's folder."""

import ast
import gzip
import inspect
import json
import pickle
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import adgrmode as ag
from adgrmode._released.paths import MOVED
from adgrmode_study.parameters import algorithm_list
from adgrmode_study.running.cells import digest
from adgrmode_study.showing.display import Table

HERE = Path(__file__).parent
RELEASES = ["aea47e1", "7e5c1bb", "5a0d682"]
NAMES = {r: json.loads((HERE / r / "names.json").read_text()) for r in RELEASES}
NOTEBOOKS = {
    r: json.loads(gzip.decompress((HERE / r / "notebooks.json.gz").read_bytes())) for r in RELEASES
}
STAYED = {f"adgrmode.{old}" for old, homes in MOVED.items() if old in homes.split()}
SMALL = {
    "algorithms": "ad-GrMODE1*, ad-GrMODE+, VaEA",
    "problems": "DTLZ2, WFG4",
    "n_obj": 3,
    "runs": 2,
    "pop_size": 12,
    "generations": 2,
}
OWN = {"real_world": {"problems": "GTD"}, "tutorial": {"problems": None, "generations": 100}}


def accepts(today, released):
    """Whether every call that fits the signature ``released`` means the same to ``today``."""
    old = inspect.signature(eval(f"lambda {released[1:-1]}: 0")).parameters.values()
    new = inspect.signature(today)
    placed = [p.name for p in old if p.kind <= p.POSITIONAL_OR_KEYWORD]
    named = [p for p in old if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    only = [0 for p in old if p.kind == p.POSITIONAL_ONLY]
    try:
        new.bind(*only, **{p.name: 0 for p in named})
        new.bind(*only, **{p.name: 0 for p in named if p.default is p.empty})
        bound = new.bind_partial(*placed)
    except TypeError:
        return False
    variadic = {p.kind for p in old if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    return list(bound.arguments) == placed and variadic <= {p.kind for p in new.parameters.values()}


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        (lambda a, b=1, c=2, **more: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, b, **more: 0, False),
        (lambda a, c=2, b=1, **more: 0, False),
        (lambda a, *, b=1, **more: 0, False),
    ],
)
def test_a_changed_signature_is_noticed(today, fits):
    assert accepts(today, "(a, b=0, **more)") == fits


@pytest.mark.parametrize(("release", "path"), [(r, path) for r in RELEASES for path in NAMES[r]])
def test_names_import_and_take_their_parameters(release, path):
    module = import_module(path)
    for name, signature in NAMES[release][path].items():
        thing = attrgetter(name)(module)
        assert signature is None or accepts(thing, signature), name
        if isinstance(thing, type) and "." not in name:
            assert pickle.loads(f"c{path}\n{name}\n.".encode()) is thing


def test_a_name_that_left_a_module_is_found_through_the_table():
    plus = import_module("adgrmode.algorithms.plus")
    assert "damped" not in vars(plus) and callable(plus.damped) and not hasattr(plus, "nothing")


@pytest.mark.parametrize("path", sorted(NAMES[RELEASES[-1]].keys() & STAYED))
def test_a_star_import_brings_the_names_that_left(path):
    found = {}
    exec(f"from {path} import *", found)
    assert {name for name in NAMES[RELEASES[-1]][path] if "." not in name} <= found.keys()


@pytest.mark.parametrize(("release", "name"), [(r, n) for r in RELEASES for n in NOTEBOOKS[r]])
@pytest.mark.filterwarnings("ignore:.*the wall buckled")  # as the tutorial intends
def test_notebook_code_runs(release, name, tmp_path, monkeypatch, no_workers, capsys):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.delenv("ADGRMODE_SCHEDULER", raising=False)
    parameters, *cells = NOTEBOOKS[release][name]
    space = {"__name__": "__main__"}
    exec(parameters, space)
    space |= SMALL | OWN.get(name, {})
    values = [last_value(cell, space) for cell in cells]
    shown = [value for value in values if value is not None]
    plt.close("all")
    displayed = capsys.readouterr().out.strip()
    assert (shown or displayed) and all(repr(value).strip() for value in shown)
    assert all(value.to_csv() and value.caption for value in shown if isinstance(value, Table))
    for run in [run for run in no_workers if not run["code"].startswith("own-")][-1:]:
        algorithm, problem = algorithm_list(run["algorithm"])[0], run["problem"]
        budget = {key: run[key] for key in ("pop_size", "generations", "seed")}
        alone = ag.minimize(ag.get_problem(problem, run["n_obj"]), algorithm, **budget)
        assert run["digest"] == digest(alone)


def last_value(cell, space):
    """Execute a cell, and return what a notebook would show under it."""
    body = ast.parse(cell).body
    last = body.pop().value if body and isinstance(body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(ast.Module(body, []), "<cell>", "exec"), space)
    return eval(ast.unparse(last), space)


def test_the_oddities_still_fetch_their_own_runs():
    leads = import_module("adgrmode.study.leads")
    found = {claim.text: claim.verdict for claim in leads.all_leads()}
    assert found.pop("RCBD and PVD were scored on another scale") == "not confirmed"
    assert list(found.values()) == ["confirmed"] * 7


@pytest.fixture(params=RELEASES)
def old(request):
    return pickle.loads((HERE / request.param / "objects.pickle").read_bytes())


@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "NSGA-III"])
@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_pickled_optimizer_with_a_history_goes_on_exactly(algorithm):
    def finished(run):
        while not run.done:
            run.tell([{"a": a, "n": n} for a, n, _ in run.ask()])
            run = pickle.loads(pickle.dumps(run))
        return run.result().history

    old = pickle.loads((HERE / "7e5c1bb" / "objects.pickle").read_bytes())
    options = {"pop_size": 8, "max_evaluations": 45, "seed": 2, "history": True}
    new = ag.Optimizer(old["earlier"].problem, algorithm, evaluated=old["earlier"], **options)
    history = finished(old["optimizers"][algorithm])
    assert len(history) == 13 + 45 and history.equals(finished(new))


def test_pickled_objects_load_and_work(old):
    assert all(
        a.label == name == ag.ALGORITHMS[name].label for name, a in old["algorithms"].items()
    )
    assert old["claim"].verdict == "holds" and old["table"].to_csv() == "a\n1\n"
    result = old["result"]
    np.testing.assert_array_equal(old["problem"].evaluate(result.X), result.F)
    assert len(result.to_frame()) == len(result.F)
    assert old["optimizer"].result().evaluations == 24


def test_a_pickled_optimizer_goes_on(old):
    result, optimizer = old["result"], old["optimizer"]
    for _ in range(3):
        optimizer.tell(optimizer.ask())
    assert optimizer.result().evaluations == result.evaluations


def test_objects_keep_their_public_attributes(old):
    problem, size = ag.Problem(list, [0, 0], [1, 1]), {"pop_size": 8, "generations": 1}
    optimizer = ag.Optimizer(problem, **size)
    optimizer.tell(optimizer.ask())
    new = {"problem": problem, "optimizer": optimizer, "result": ag.minimize(problem, **size)}
    for kind, today in new.items():
        assert not [n for n in vars(old[kind]) if not n.startswith("_") and not hasattr(today, n)]
