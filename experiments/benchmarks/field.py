"""Other libraries' general-purpose optimisers, each at its defaults, on a pymoo problem."""

from functools import cache
from typing import Any

import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from adgrmode.kernels.jit import Floats

POP_SIZE, EVALUATIONS, FEW = 100, 20_000, 300
_PYMOO = {"NSGA-II": NSGA2, "GDE3": GDE3, "SMS-EMOA": SMSEMOA}


def peers(problem: Any) -> list[str]:
    """Those that can run ``problem``: pygmo's MOEA/D takes no constraints."""
    return [*_PYMOO, "C-TAEA", *([] if problem.has_constraints() else ["MOEA/D"])]


def last_population(peer: str, problem: Any, seed: int) -> Floats:
    """The objectives of the feasible members after ``EVALUATIONS``."""
    if peer == "MOEA/D":
        return _moead(problem, seed)
    algorithm = _PYMOO[peer](POP_SIZE) if peer in _PYMOO else CTAEA(_directions(problem.n_obj))
    members = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed).pop
    return np.asarray(members.get("F")[members.get("CV")[:, 0] <= 0])


def tpe(problem: Any, seed: int) -> Floats:
    """The objectives of all feasible points among Optuna's ``FEW``."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler, found = optuna.samplers.TPESampler(seed=seed), []
    study = optuna.create_study(directions=["minimize"] * problem.n_obj, sampler=sampler)
    for _ in range(FEW):
        trial, bounds = study.ask(), enumerate(zip(problem.xl, problem.xu, strict=True))
        x = np.array([trial.suggest_float(f"x{j}", low, high) for j, (low, high) in bounds])
        F, G = problem.evaluate(x, return_values_of=["F", "G"])
        for k, value in enumerate(G):
            trial.set_constraint(f"g{k}", value)
        study.tell(trial, F.tolist())
        found += [F] if (G <= 0).all() else []
    return np.reshape(found, (-1, problem.n_obj))


@cache
def _directions(n_obj: int) -> Any:
    if n_obj == 2:
        return get_reference_directions("uniform", 2, n_points=POP_SIZE)
    return get_reference_directions("energy", n_obj, POP_SIZE, seed=1)


class _ForPygmo:
    def __init__(self, problem: Any) -> None:
        self.problem = problem

    def fitness(self, x: Floats) -> Any:
        return self.problem.do(x[None], ["F"])["F"][0]

    def get_bounds(self) -> Any:
        return self.problem.bounds()

    def get_nobj(self) -> Any:
        return self.problem.n_obj


def _moead(problem: Any, seed: int) -> Floats:
    import pygmo

    theirs = getattr(problem, "native", None) or pygmo.problem(_ForPygmo(problem))
    weights = "grid" if problem.n_obj == 2 else "low discrepancy"  # no grid of three has 100
    moead = pygmo.moead(EVALUATIONS // POP_SIZE - 1, weight_generation=weights, seed=seed)
    members = pygmo.algorithm(moead).evolve(pygmo.population(theirs, POP_SIZE, seed=seed))
    return np.asarray(members.get_f())
