"""Everything that changes during a run."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from adgrmode.engine.evaluations import Evaluations, History, Widths
from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Bits, Floats, Ints
from adgrmode.problems.outputs import Extras


class Pending(NamedTuple):
    """The evaluated part of a generation that is under way."""

    rows: Ints
    """Among the points asked for, in ascending order."""
    values: Evaluations


class Snapshot(NamedTuple):
    """A run at one moment. Steps make a new one, so one that fails changes nothing."""

    generation: int
    invalid: int
    """The evaluations that failed."""
    rng: Bits
    memory: dict[str, NDArray[Any]]
    population: Population | None
    """Before generation 0 is finished, the best of the points that were known beforehand."""
    asked: Floats | None
    evaluations: int = 0
    widths: Widths = ()
    """Of the population's values. Empty if not recorded, as in format 1."""
    extras: Extras = {}  # noqa: RUF012
    """The population's other outputs."""
    pending: Pending | None = None
    history: History | None = None
    """The finished generations, if they are kept."""
    raised: tuple[int, str] = 0, ""
    """How many of the failures were skipped exceptions, and the first of those."""

    @property
    def members(self) -> Evaluations:
        """The population with all that it gave."""
        assert self.population is not None
        return Evaluations(self.population.X, self.population.reported, self.widths, self.extras)
