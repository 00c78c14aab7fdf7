"""A rival from pymoo gives the front that pymoo gives alone."""

import subprocess
import sys

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.age import AGEMOEA
from pymoo.algorithms.moo.dnsga2 import DNSGA2
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.core.mutation import Mutation
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import adgrmode as ag
from adgrmode_study import CampaignError, from_pymoo, run_grid, run_reading, solutions
from adgrmode_study.running.curve_store import curves_of

TINY = {"pop_size": 15, "generations": 6}
DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=4)  # 15 of them
FACTORIES = {
    "RVEA": lambda n_obj, pop_size: RVEA(DIRECTIONS),
    "MOEA/D": lambda n_obj, pop_size: MOEAD(DIRECTIONS, n_neighbors=5),
    "AGE-MOEA": lambda pop_size, n_obj: AGEMOEA(pop_size),
    "Their NSGA-III": lambda n_obj, pop_size: NSGA3(DIRECTIONS),
    "NSGA-II": lambda m, n: NSGA2(n),
}
NSGA = from_pymoo(FACTORIES["NSGA-II"], name="NSGA-II")


def front_of(run):
    return np.unique(solutions(run).filter(regex=r"^f\d"), axis=0)


def distinct_best(F):
    return np.unique(moocore.filter_dominated(F), axis=0)


@pytest.mark.usefixtures("no_workers")
@pytest.mark.parametrize("name", FACTORIES)
def test_a_run_is_pymoos_own(name):
    rival = from_pymoo(FACTORIES[name], name=name)
    run = run_grid([rival], "DTLZ2", 3, seeds=[7], **TINY).iloc[0]
    algorithm = AGEMOEA(15) if name == "AGE-MOEA" else FACTORIES[name](3, 15)
    alone = minimize(get_problem("dtlz2", n_var=12, n_obj=3), algorithm, ("n_gen", 7), seed=7)
    last = alone.pop.get("F")
    np.testing.assert_allclose(front_of(run), distinct_best(last), rtol=1e-9)
    assert run["hv"] == pytest.approx(ag.hypervolume(last, "DTLZ2"))
    assert name != "Their NSGA-III" or len(alone.F) < len(front_of(run))
    assert (run["algorithm"], run["evaluations"]) == (name, alone.algorithm.evaluator.n_eval)


@pytest.mark.usefixtures("no_workers")
def test_an_archive_is_scored_where_it_is_the_result():
    swarm = from_pymoo(lambda n_obj, pop_size: MOPSO_CD(pop_size), name="Swarm")
    run = run_grid([swarm], "DTLZ2", 3, seeds=[7], **TINY).iloc[0]
    theirs = get_problem("dtlz2", n_var=12, n_obj=3)
    alone = minimize(theirs, MOPSO_CD(15), ("n_eval", 105), seed=7)
    np.testing.assert_allclose(front_of(run), distinct_best(alone.F), rtol=1e-9)
    assert len(front_of(run)) > 15


@pytest.mark.usefixtures("no_workers")
@pytest.mark.parametrize(
    "factory",
    [
        lambda m, n: MOPSO_CD(n),  # it evaluates two first populations
        lambda m, n: DNSGA2(pop_size=n),  # it evaluates members again, to detect change
        lambda m, n: NSGA2(n, n_offsprings=40),
    ],
)
def test_no_rival_spends_more_than_the_budget(factory):
    calls = []
    problem = ag.Problem(lambda x: calls.append(x) or x, [0, 0], 1, front=np.eye(2))
    rival = from_pymoo(factory, name="Rival")
    (found,) = rival.run(problem, pop_size=15, generations=6, seed=1, watched=[6])
    assert 105 - 15 < found.evaluations == len(calls) <= 105


@pytest.mark.usefixtures("no_workers")
def test_constraints_and_maximised_objectives():
    theirs = get_problem("tnk")
    ours = ag.Problem(
        lambda X: theirs.evaluate(X)[0] * [1, -1],
        theirs.xl,
        theirs.xu,
        vectorized=True,
        constraints=lambda X: theirs.evaluate(X)[1],
        maximize=[1],
        front=[[0, -1], [1, 0]],
    )
    alone = minimize(theirs, NSGA2(15), ("n_gen", 7), seed=1)
    run = run_grid([NSGA], ours, runs=1, **TINY).iloc[0]
    np.testing.assert_array_equal(front_of(run), np.unique(alone.F * [1, -1], axis=0))
    assert run["hv"] == ag.hypervolume(alone.F, [[0, 1], [1, 0]]) > 0


@pytest.mark.usefixtures("no_workers")
def test_whole_variables_choices_and_the_true_count(beam):
    problem = beam(front=[[1, 1], [400, 5000]])
    smaller = from_pymoo(lambda n_obj, pop_size: NSGA2(10), name="Smaller")
    run = run_grid([smaller], problem, runs=1, **TINY).iloc[0]
    problem.calls.clear()  # a study also probes the problem, apart from any run
    smaller.run(problem, **TINY, seed=1, watched=[6])
    assert run["evaluations"] == len(problem.calls) == 100  # of a budget of 105
    found = solutions(run)
    assert set(found["x2"]) <= {2, 4, 6, 8, 10} and (found["x1"] * found["x2"] >= 6).all()


@pytest.mark.usefixtures("no_workers")
def test_no_feasible_point_scores_the_worst():
    never = ag.Problem(lambda x: x, [0, 0], 1, constraints=lambda x: 1 + x[0], front=np.eye(2))
    assert run_grid([NSGA], never, runs=1, **TINY)["hv"].tolist() == [0]


@pytest.mark.usefixtures("no_workers")
def test_a_failed_evaluation_is_refused():
    failing = ag.Problem(lambda x: x if x[0] < 0.5 else None, [0, 0], 1, front=np.eye(2))
    with pytest.raises(CampaignError, match="pymoo has no rule"):
        run_grid([NSGA], failing, runs=1, **TINY)


@pytest.mark.filterwarnings("error::adgrmode_study.StoreWarning")
def test_a_worker_and_this_process_make_the_same_run():
    class Unseeded(Mutation):
        def _do(self, problem, X, **_):
            return np.clip(X + np.random.normal(0, 0.1, X.shape), 0, 1)  # noqa: NPY002

    rival = from_pymoo(lambda n_obj, pop_size: NSGA2(pop_size, mutation=Unseeded()), name="Noisy")
    runs = run_reading([rival], "DTLZ2", 3, 1, "fitted", **TINY)
    curve = curves_of(runs)
    assert curve["evaluations"].tolist() == list(range(15, 106, 15))
    assert curve["hv"].iloc[-1] == round(runs["hv"][0], 6)


@pytest.mark.parametrize("wrong", [NSGA2, NSGA2(), lambda pop_size: NSGA2(pop_size)])
def test_it_takes_a_function(wrong):
    with pytest.raises(ValueError, match=r"function (that makes|must take)"):
        from_pymoo(wrong, name="NSGA-II")


def test_the_study_does_not_import_pymoo():
    program = "import sys, adgrmode_study; sys.exit('pymoo' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
