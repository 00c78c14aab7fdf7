import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import adgrmode as ag
from adgrmode.algorithms import plus
from adgrmode.kernels.truncation import TABLED_UP_TO


@pytest.mark.parametrize("seed", range(6))
def test_greedy_equals_recomputing_the_fitness(seed):
    F, alive = np.random.default_rng(seed).random((40 + 9 * seed, 3 + seed)), {}

    def fitness(x):
        others = F[[y for y in alive if y != x]]
        return -np.exp(np.minimum(-(others - F[x]).max(axis=1) / 0.05, 20)).sum()

    alive = list(range(len(F)))
    while len(alive) > 20:
        alive.remove(min(alive[4:], key=fitness))
    left, values = plus.greedy(F, 0.05, 4, 20)
    assert left.tolist() == alive
    np.testing.assert_allclose(values, [fitness(x) for x in alive], atol=1e-6)


def test_eased():
    span, seen = np.array([0, 2, 2, 2, 2.0]), np.array([5, -1, 4, 1e9, 1e-9])
    np.testing.assert_allclose(plus.eased(span, seen), [5, 2, 2**1.125, 2**1.25, 2**0.75])


@pytest.mark.parametrize("name", ["DTLZ1", "DTLZ7", "WFG4"])
def test_units_do_not_matter(name):
    base = ag.get_problem(name)

    def run(scale, shift, seed):
        problem = ag.Problem(
            lambda X: base.evaluate(X) * scale + shift, base.lower, base.upper, vectorized=True
        )
        return ag.minimize(problem, pop_size=60, generations=300, seed=seed).X

    assert np.array_equal(run([2.0**20, 1, 2.0**-20], 0, 1), run(1, 0, 1))
    plain, moved = (
        [ag.hypervolume(base.evaluate(run(*units, seed)), base) for seed in range(12)]
        for units in ((1, 0), ([1e6, 1, 1e-6], [0, -1e4, 1]))
    )
    assert mannwhitneyu(plain, moved).pvalue > 0.01
    assert np.median(moved) == pytest.approx(np.median(plain), abs=0.005)


def test_adaptive_crossover_solves_a_rotated_valley():
    basis = np.linalg.qr(np.random.default_rng(1).normal(size=(8, 8)))[0] * np.logspace(0, 1.5, 8)

    def valley(X):
        return np.column_stack([((X @ basis - c * np.eye(8)[0]) ** 2).sum(axis=1) for c in (0, 1)])

    t = np.linspace(0, 1, 99)
    problem = ag.Problem(valley, np.full(8, -2), 2, vectorized=True, front=np.c_[t, 1 - t] ** 2)
    adaptive, fixed = (
        ag.igd_plus(ag.minimize(problem, ag.AdGrMODEPlus(adaptive_crossover=a), seed=1).F, problem)
        for a in (True, False)
    )
    assert adaptive < 0.02 < 0.1 < fixed


def test_greedy_is_the_same_without_its_table():
    F = np.random.default_rng(0).random((TABLED_UP_TO + 9, 3))
    terms = np.exp(np.minimum(-(F[:, None] - F).max(axis=2) / 0.05, 20))
    np.fill_diagonal(terms, 0)
    alive = np.ones(len(F), bool)
    for _ in range(30):
        alive[np.argmax(np.where(alive, alive @ terms, -np.inf))] = False
    left, values = plus.greedy(F, 0.05, 0, len(F) - 30)
    assert left.tolist() == np.flatnonzero(alive).tolist()
    np.testing.assert_allclose(values, -(alive @ terms)[alive], rtol=1e-6)


@pytest.mark.parametrize("m", [2, 3, 6])
@pytest.mark.parametrize("size", [6, 40])
@pytest.mark.parametrize("constrained", [False, True])
def test_the_best_point_for_each_objective_is_kept(m, size, constrained):
    base = ag.get_problem("DTLZ1", m)
    rule = (lambda X: np.abs(X[:, 0] - X[:, -1]) - 0.3) if constrained else None
    problem = ag.Problem(base.evaluate, base.lower, base.upper, vectorized=True, constraints=rule)
    result = ag.minimize(problem, pop_size=size, generations=40, seed=m, history=True)
    feasible = result.history.query("g1 <= 0") if constrained else result.history
    assert result.F.min(axis=0).tolist() == feasible[result.objectives].min().tolist()


def test_scouts_cross_an_infeasible_band():
    def f(X):
        return np.column_stack([X[:, 0], 1 - X[:, 0]]) + X[:, 1:].mean(axis=1, keepdims=True)

    def band(X):
        return 0.1 - np.abs(X[:, 1:].mean(axis=1) - 0.2)

    problem = ag.Problem(f, np.zeros(31), 1, vectorized=True, constraints=band)
    with_them, without = (
        ag.minimize(problem, ag.AdGrMODEPlus(without=part), pop_size=40, seed=1).X[:, 1:].mean()
        for part in (None, "scouts")
    )
    assert with_them < 0.01 < 0.29 < without


def test_without_credit_the_operators_have_fixed_shares():
    credit = np.array([0.0, 3, 4, 0])
    np.testing.assert_allclose(ag.AdGrMODEPlus()._shares(credit), [0.05, 0.302, 0.498, 0.15])
    fixed = ag.AdGrMODEPlus(without="credit")._shares(credit)
    np.testing.assert_allclose(fixed, [0.225, 0.225, 0.225, 0.325])


@pytest.mark.parametrize(
    ("without", "progress", "kept"), [(None, 0.4, True), (None, 0.5, False), ("outposts", 0, False)]
)
def test_a_dominated_point_alone_in_its_direction_survives_the_first_half(without, progress, kept):
    t = np.linspace(0, 0.1, 39)
    F = np.vstack([[5, 1], np.c_[t, 1 - t]])
    search = ag.Search(np.ones(1, np.uint64), np.zeros((2, 1)), 20, progress, {})
    algorithm = ag.AdGrMODEPlus(without=without)
    algorithm.start(F[:20], search)
    rows = algorithm.survive(F, search).tolist()
    assert len(set(rows)) == 20 and {1, 39} <= set(rows) and (0 in rows) == kept


def test_scouts_are_not_drawn_to_points_without_objectives():
    def f(x):
        return {"g": x[0] - 0.5} if x[0] > 0.5 else {"f1": x[1], "f2": 1 - x[1], "g": x[2] - 0.5}

    problem = ag.Problem(f, np.zeros(3), 1, objectives=["f1", "f2"], constraints=["g"])
    result = ag.minimize(problem, pop_size=20, generations=50, seed=1, history=True)
    assert result.history["f1"][200:400].isna().mean() < 0.25


@pytest.mark.parametrize("part", ["narrow", "wide", "sbx", "jump"])
def test_an_operator_left_out_makes_no_child(part):
    run, used = ag.Optimizer("DTLZ2", ag.AdGrMODEPlus(without=part), generations=5, seed=1), set()
    while not run.done:
        run.tell(run.problem.evaluate(run.ask()))
        used |= {plus.OPERATORS[k] for k in run._run.state.memory.get("used", ())}
    assert used == set(plus.OPERATORS) - {part}


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({"max_evaluations": 20}, 8),
        ({"max_evaluations": 300}, 8),
        ({"max_evaluations": 10**6}, 100),
        ({"max_evaluations": 300, "pop_size": 30}, 30),
        ({"max_evaluations": 300, "generations": 2}, 100),
        ({"max_evaluations": 300, "x0": np.zeros((40, 2))}, 40),
        ({"max_evaluations": 300, "algorithm": "ad-GrMODE1*"}, 100),
        ({"max_evaluations": 300, "evaluated": (np.zeros((500, 2)),) * 2}, 20),
    ],
)
def test_the_population_suits_the_budget(options, size):
    assert ag.Optimizer(ag.Problem(list, [0, 0], [1, 1]), **options).pop_size == size


def test_a_larger_budget_keeps_a_checkpoints_population(tmp_path):
    options = {"problem": "DTLZ2", "seed": 1, "checkpoint": tmp_path / "run.npz"}
    for budget in (300, 800, 900):
        result = ag.minimize(max_evaluations=budget, **options)
        assert (result.evaluations, len(result.population.X)) == (budget, 8)
    with pytest.raises(ValueError, match="pop_size is 8"):
        ag.minimize(max_evaluations=1000, pop_size=20, **options)


def test_a_subclass_with_its_own_steps_runs_under_constraints():
    class Varies(ag.AdGrMODEPlus):
        def vary(self, X, F, search):
            return X[::-1] * 0.9

    class Survives(ag.AdGrMODEPlus):
        def survive(self, F, search):
            return np.argsort(F.sum(axis=1))[: search.pop_size]

    problem = ag.Problem(list, [0, 0], [1, 1], constraints=lambda x: 0.2 - x.sum())
    for algorithm in (Varies(), Survives()):
        result = ag.minimize(problem, algorithm, pop_size=20, generations=60, seed=1)
        assert result.F.sum(axis=1).min() == pytest.approx(0.2, abs=0.02)
