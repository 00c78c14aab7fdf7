"""The paper's numbers, which go only on the tables and figures that they stand for."""

from collections.abc import Set
from typing import Any

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper
from adgrmode_study.protocol import COMPARED, DTLZ, GRID_SETTINGS, N_OBJ, REAL_WORLD, WFG

# The algorithms, problems and numbers of objectives that each has in the paper.
_CONTENTS = {
    "Table 3": (GRID_SETTINGS, DTLZ + WFG, N_OBJ),
    "Table 4": (COMPARED, DTLZ + WFG, N_OBJ),
    "Table 5": (COMPARED, ("DTLZ1",), N_OBJ),
    "Table 6": (COMPARED, REAL_WORLD, (2, 3)),
    "Table A1": (GRID_SETTINGS, DTLZ, N_OBJ),
    "Table A2": (GRID_SETTINGS, WFG, N_OBJ),
    "Table A3": (COMPARED, DTLZ, N_OBJ),
    "Table A4": (COMPARED, WFG, N_OBJ),
    "Table A5": (COMPARED, DTLZ, N_OBJ),
    "Table A6": (COMPARED, WFG, N_OBJ),
    "Figure 3": (COMPARED, DTLZ + WFG, N_OBJ),
    "Figure 4": (COMPARED, ("DTLZ1",), (8,)),
    "Figure 5": (COMPARED, ("DTLZ1",), (10,)),
}
# The chapter that shows each of the paper's tables and figures.
_CHAPTERS = {
    "method": ("Figure 1", "Figure 2"),
    "setup": ("Table 1", "Table 2"),
    "grid_settings": ("Table 3", "Table A1", "Table A2"),
    "dtlz": ("Table A3", "Table A5"),
    "wfg": ("Table A4", "Table A6"),
    "overall": ("Table 4", "Figure 3", "Figure 4", "Figure 5"),
    "runtime": ("Table 5",),
    "real_world": ("Table 6",),
}


def qualified(title: str, ours: Set[Any], theirs: Set[Any], comparable: bool = True) -> str:
    """``title`` if we show just what the paper does there; else ``Part of`` or ``Like`` it."""
    if not title.startswith(("Table ", "Figure ")):
        return title
    if not (comparable and ours and ours <= theirs):
        return f"Like {title}"
    return title if ours == theirs else f"Part of {title}"


def numbered(title: str, runs: pd.DataFrame, metric: str = "hv") -> str:
    """:func:`qualified`, for a table or figure of ``runs``. A title of one's own stays as it is."""
    if title not in _CONTENTS:
        return title
    algorithms, problems, counts = _CONTENTS[title]
    runs = paper.as_printed(runs)
    cells = paper.summarize(runs, metric)
    printed = paper.named_like(runs, paper.instances("DTLZ", "WFG", "real-world"))
    theirs = {
        (problem, m, algorithm)
        for problem, m in printed.to_numpy()
        for algorithm in algorithms
        if problem.removesuffix("-unit") in problems and m in counts
    }
    ours = set(map(tuple, cells[[*INSTANCE, "algorithm"]].to_numpy()))
    departs = "departs" in runs and runs["departs"].fillna("").ne("").any()
    return qualified(title, ours, theirs, cells["protocol"].all() and not departs)
