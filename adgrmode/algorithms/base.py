"""What every algorithm is given, and what it must supply."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from adgrmode import _subclasses
from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.jit import Bits, Floats, Ints
from adgrmode.kernels.rng import bits

RESERVE = "reserve.X"
"""The key in ``Search.memory`` of any points that ``vary`` uses besides the population."""


class Search(NamedTuple):
    """The state of a run, as an algorithm sees it."""

    rng: Bits
    """The run's random stream, for the functions of :mod:`adgrmode.kernels.rng`."""
    bounds: Floats
    """Lower and upper bounds, shape (2, D)."""
    pop_size: int
    """N, the number of members."""
    progress: float
    """t / T, where t is the generation being made."""
    memory: dict[str, NDArray[Any]]
    """Arrays to keep between generations. Replace them; do not change them in place."""

    def generator(self) -> np.random.Generator:
        """A NumPy generator seeded from the run's stream."""
        return np.random.default_rng(int(bits(self.rng)))


@dataclass(frozen=True)
class Algorithm(ABC):
    """An algorithm's options (its dataclass fields) and its steps.

    A subclass supplies :meth:`vary` and :meth:`survive`. It keeps no state of its own:
    that lives in :class:`Search`. It sees finite objectives, all to be minimised.
    """

    title: ClassVar[str] = ""
    reconstruction: ClassVar[bool] = False
    spares_evaluations: ClassVar[bool] = False
    """Whether a run repeats no point, and fits the population to a small budget.

    :meta private:
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        _subclasses.prepare(cls)

    @property
    def name(self) -> str:
        """The name in tables, which is ``title`` or else the class's name."""
        return vars(type(self)).get("title") or type(self).__name__

    @property
    def options(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        changed = {}
        for field in fields(self):
            value, default = getattr(self, field.name), cast(Any, field.default)
            if value is not default and not np.array_equal(value, default):
                changed[field.name] = value
        return changed

    @property
    def label(self) -> str:
        """The name, with any changed options."""
        changed = ", ".join(f"{key}={value}" for key, value in self.options.items())
        return f"{self.name} ({changed})" if changed else self.name

    def start(self, F: Floats, search: Search) -> None:  # noqa: B027
        """Fill ``search.memory`` for a population that :meth:`survive` did not choose.

        That is the first one, and any that holds infeasible members.
        """

    @abstractmethod
    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        """Make ``pop_size`` children from the population."""

    def admit(self, F: Floats, violation: Floats) -> Ints:
        """Of the parents followed by the children, the rows that enter the pool."""
        return np.arange(len(F))

    @abstractmethod
    def survive(self, F: Floats, search: Search) -> Ints:
        """Choose ``pop_size`` rows of a feasible pool as the next population."""

    def learn(self, survivors: Ints, search: Search) -> None:  # noqa: B027
        """Hear who survived: rows from ``pop_size`` on are the children, in their order."""

    def select_population(self, F: Floats, violation: Floats, search: Search) -> Ints:
        """Of the parents followed by the children, the next population.

        Feasible rows come first, and :meth:`survive` chooses only when there are enough.

        :meta private:
        """
        pool, size = self.admit(F, violation), search.pop_size
        violation = violation[pool]
        feasible = pool[violation == 0]
        if len(feasible) < size:
            # Newest first on a tie, so that the search drifts across plateaus of violation.
            rows = pool[np.lexsort((-pool, violation))[:size]]
            self.start(F[rows], search)
        else:
            rows = feasible[self.survive(F.take(feasible, axis=0), search)]
            if len(rows) != size:
                raise ValueError(f"{self.name}.survive chose {len(rows)} rows, not {size}.")
        self.learn(rows, search)
        return rows

    def observe_pool(  # noqa: B027
        self, X: Floats, F: Floats, violation: Floats, reported: Floats, search: Search
    ) -> None:
        """Be shown all parents and children, feasible or not, after :meth:`select_population`.

        :meta private:
        """


@dataclass(frozen=True)
class FrontAlgorithm(Algorithm):
    """An algorithm that keeps whole fronts and has a rule for the one that does not fit."""

    def survive(self, F: Floats, search: Search) -> Ints:
        members, kept, _ = fronts(F, search.pop_size)
        if len(members) == search.pop_size:
            return members
        last = members[kept:]
        chosen = self.truncate(F.take(last, axis=0), search.pop_size - kept, search)
        return np.concatenate((members[:kept], last[chosen]))

    @abstractmethod
    def truncate(self, F: Floats, places: int, search: Search) -> Ints:
        """Choose ``places`` rows of the last front."""
