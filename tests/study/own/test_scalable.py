"""A user's problem as a function of M, and an ``n_obj`` that no problem can have."""

import numpy as np
import pytest

import adgrmode as ag
from adgrmode_study import make_cells, planned, run_grid, run_reading, run_readings

pytestmark = pytest.mark.usefixtures("no_workers")
PLANE = ag.Problem(lambda x: (x[0], x[1], 2 - x[0] - x[1]), [0, 0], [1, 1], name="plane")


def simplex(n_obj):
    def f(X):
        return (X + 0.1) / (X + 0.1).sum(axis=1, keepdims=True)

    return ag.Problem(f, [0] * n_obj, 1, vectorized=True, front=np.eye(n_obj))


def test_it_gets_the_papers_population_sizes():
    cells = make_cells("SRA", [simplex])
    sizes = [(3, 120), (5, 126), (8, 156), (10, 275)]  # the paper's section 4
    assert [cell.key[1:4] for cell in cells] == [("simplex", *size) for size in sizes]


def test_a_name_and_a_population_of_its_own_are_kept():
    def sized(n_obj):
        problem = simplex(n_obj)
        problem.name, problem.pop_size = f"S{n_obj}", 100
        return problem

    assert make_cells("SRA", sized, 5)[0].key[1:4] == ("S5", 5, 100)


def test_it_runs_under_both_readings():
    both = run_readings("SRA", [simplex, "DTLZ2"], "3,5", 1, generations=1)
    for runs in both.values():
        assert runs["problem"].tolist() == ["simplex"] * 2 + ["DTLZ2"] * 2
        assert runs["pop_size"].tolist() == [120, 126] * 2


def test_one_name_may_have_two_sizes():
    problems = [ag.Problem(simplex(m).f, [0] * m, 1, vectorized=True) for m in (2, 3)]
    runs = run_reading("SRA", problems, runs=1, pop_size=12, generations=1)
    assert runs["n_obj"].tolist() == [2, 3]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda n_obj: simplex(3), r"\(5\) gave a problem with 3 objectives"),
        (lambda x: (x[0], -x[0]), r"must take n_obj(?s:.*)test_scalable.py, line"),
        (lambda n_obj: None, "Expected a Problem"),
    ],
)
def test_a_function_that_gives_no_such_problem(function, message):
    with pytest.raises(ValueError, match=message):
        make_cells("SRA", [function], 5)


@pytest.mark.parametrize("ask", [run_grid, run_reading])
@pytest.mark.parametrize(
    ("problems", "n_obj"), [(PLANE, 5), (PLANE, "3,5"), ("RCBD", 5), ("real-world", 4), ("GTD", 2)]
)
def test_an_n_obj_that_no_problem_can_have_is_an_error(ask, problems, n_obj):
    with pytest.raises(ValueError, match="objectives, so n_obj cannot be"):
        ask("SRA", problems, n_obj, 1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("problems", "n_obj", "counts"),
    [("RCBD", [3, 5, 8, 10], [2]), ("real-world", 3, [2, 2, 3]), ("RCBD, DTLZ2", 5, [2, 5])],
)
def test_the_default_and_a_mixed_list_are_no_error(problems, n_obj, counts):
    assert [cell.n_obj for cell in make_cells("SRA", problems, n_obj)] == counts


def test_a_notebooks_default_of_three_only_warns():
    with pytest.warns(UserWarning, match="RCBD has 2 objectives"):
        assert planned("SRA", "RCBD", 3)[0].ran.n_obj == 2


def test_a_seed_must_fit_its_column():
    tiny = {"pop_size": 8, "generations": 0}
    with pytest.raises(ValueError, match="A seed is 9,223,372,036,854,775,808, and the limit"):
        run_grid("SRA", "DTLZ2", 3, seeds=[2**63], **tiny)
    first, again = (run_grid("SRA", "DTLZ2", 3, seeds=[1, 2**63 - 1], **tiny) for _ in range(2))
    assert again["seed"].tolist() == [1, 2**63 - 1] and again["created"].equals(first["created"])
