"""What the paper's problems share: compiled objectives, a budget and a front size."""

from functools import cached_property
from typing import Any

import numpy as np

from adgrmode.kernels.directions import reference_directions
from adgrmode.kernels.geometry import polar
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem

# Section 4 of the paper gives both at M = 3, 5, 8 and 10. Other populations are the
# nearest sizes that a lattice of reference directions has; other fronts are interpolated.
_POP_SIZE = {2: 100, 3: 120, 4: 120, 5: 126, 6: 132, 7: 112, 8: 156, 9: 210}
_FRONT_SIZE = {3: 500, 5: 2000, 8: 4000, 10: 10000}


class NamedProblem(Problem):
    """A problem that ships with the package.

    A study's run of one uses nothing of :class:`Problem`, whose code reads users' arguments and is
    in no fingerprint.
    """

    n_obj: int

    def __init__(self, name: str, lower: Floats, upper: Floats, n_obj: int) -> None:
        self.name = name
        self.n_obj = n_obj
        self.lower, self.upper = np.array(np.broadcast_arrays(lower, upper), float)
        self.pop_size = _POP_SIZE.get(n_obj, 275)
        self.variables = [f"x{i + 1}" for i in range(self.n_var)]
        self.integer = np.zeros(self.n_var, bool)
        self.objectives = []
        self.constraints = []
        self.equalities = []
        self.vectorized = True
        self.maximize = False
        self._front = None

    def __setattr__(self, name: str, value: Any) -> None:
        vars(self).pop("_reference", None)  # the front may depend on what changes
        super().__setattr__(name, value)

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    def f(self, X: Floats) -> Floats:
        """The (n, M) objectives of (n, D) points."""
        return self._objectives(X)

    def pareto_front(self) -> Floats:
        """Points of the reference front, a row each."""
        return self._reference.copy()

    @cached_property
    def _reference(self) -> Floats:
        return self._compute_front() if self._front is None else self._front

    def _objectives(self, X: Floats) -> Floats:
        raise NotImplementedError

    @property
    def _front_size(self) -> int:
        return int(np.interp(self.n_obj, list(_FRONT_SIZE), list(_FRONT_SIZE.values())))

    def _simplex(self) -> Floats:
        return reference_directions(self.n_obj, self._front_size)

    def _sphere(self) -> Floats:
        return polar(self._simplex())[0]
