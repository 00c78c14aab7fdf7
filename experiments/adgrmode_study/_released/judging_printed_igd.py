"""Released checks of the printed IGD that search or run by themselves."""

import pandas as pd

from adgrmode.minimize import minimize
from adgrmode_study.judging.printed_igd import Counts, against_floors, counts, scored_otherwise
from adgrmode_study.protocol import PROPOSED
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.floor_store import floors_of
from adgrmode_study.running.store import INSTANCE

cells = against_floors


def headline(runs: pd.DataFrame) -> Counts:
    """The counts for ``runs``. All are 0 unless the rivals ran on the paper's protocol."""
    return counts(against_floors(runs, floors_of(runs)))


def rescored(cells: pd.DataFrame) -> pd.DataFrame:
    """For each cell, one run of the first proposal on its instance, scored in several ways."""
    fronts = {
        (name, n_obj): minimize(named_problem(name, n_obj), PROPOSED[0], seed=1, progress=False).F
        for name, n_obj in cells[INSTANCE].drop_duplicates().itertuples(index=False)
    }
    return scored_otherwise(cells, fronts)
