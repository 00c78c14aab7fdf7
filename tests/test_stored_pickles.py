"""Results and optimisers that a release pickled still open. Each sample is named by its commit."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import adgrmode as ag

COMMITS = ["aea47e1", "7e5c1bb", "5a0d682", "95cb633"]


def sample(commit):
    path = Path(__file__).parent / "formats" / f"pickles-{commit}.pickle"
    return pickle.loads(path.read_bytes())


@pytest.fixture(params=COMMITS)
def old(request):
    return sample(request.param)


@pytest.mark.parametrize("commit", COMMITS[1:])
@pytest.mark.parametrize("algorithm", ["ad-GrMODE+", "NSGA-III"])
@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_pickled_optimizer_with_a_history_goes_on_exactly(commit, algorithm):
    def finished(run):
        while not run.done:
            run.tell([{"a": a, "n": n} for a, n, _ in run.ask()])
            run = pickle.loads(pickle.dumps(run))
        return run.result().history

    old = sample(commit)
    options = {"pop_size": 8, "max_evaluations": 45, "seed": 2, "history": True}
    new = ag.Optimizer(old["earlier"].problem, algorithm, evaluated=old["earlier"], **options)
    history = finished(old["optimizers"][algorithm])
    assert len(history) == 13 + 45 and history.equals(finished(new))


def test_pickled_objects_load_and_work(old):
    assert all(
        a.label == name == ag.ALGORITHMS[name].label for name, a in old["algorithms"].items()
    )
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
