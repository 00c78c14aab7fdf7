"""Other libraries' algorithms on DTLZ1, with the same population and generations as ours."""

from importlib.util import find_spec

from adgrmode.kernels.directions import reference_directions
from adgrmode.problems.named import NamedProblem


def pymoo_nsga3(problem: NamedProblem, generations: int, seed: int) -> None:
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    algorithm = NSGA3(
        reference_directions(problem.n_obj, problem.pop_size),
        crossover=SBX(prob=1, eta=20),
        mutation=PM(prob=1, eta=20),
    )
    theirs = get_problem("dtlz1", n_var=problem.n_var, n_obj=problem.n_obj)
    minimize(theirs, algorithm, ("n_gen", generations + 1), seed=seed)


def pygmo_moead(problem: NamedProblem, generations: int, seed: int) -> None:
    import pygmo

    theirs = pygmo.problem(pygmo.dtlz(1, problem.n_var, problem.n_obj))
    algorithm = pygmo.moead(generations, weight_generation="low discrepancy", seed=seed)
    pygmo.algorithm(algorithm).evolve(pygmo.population(theirs, problem.pop_size, seed=seed))


PEERS = {"pymoo NSGA-III": pymoo_nsga3}
if find_spec("pygmo"):  # it has wheels for Linux only
    PEERS["pygmo MOEA/D"] = pygmo_moead
