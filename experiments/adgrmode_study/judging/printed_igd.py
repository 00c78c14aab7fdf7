"""The printed IGD values against the floors, with the rivals' printed values as the control."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from adgrmode.kernels.geometry import extent, nearest, rescale
from adgrmode.kernels.jit import Floats
from adgrmode.metrics import igd
from adgrmode.problems.named import NamedProblem
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import claims, paper, statistics
from adgrmode_study.protocol import COMPARED, PROPOSED, RIVALS, RUNS
from adgrmode_study.running.cells import named_problem

# The two that we had to reconstruct cannot tell the paper's scale.
YARDSTICKS = tuple(rival for rival in RIVALS if rival not in ("MODE", "GAMODE"))
FEWEST_YARDSTICKS = 4
MARGIN = 0.02
_MEAN = [*INSTANCE, "algorithm"]  # the columns that name a mean


class Counts(NamedTuple):
    """How many printed IGD means lie below the floor, of how many."""

    proposals_below: int
    proposals: int
    rivals_below: int
    rivals: int
    proven: int
    """Those of ``proposals_below`` that are also below the proven bound."""
    instances: int
    """The instances that ``proposals_below`` fall on."""


def from_filed(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs from ``run_reading`` with WFG under the name that ran, on which its floor depends."""
    wfg = runs["problem"].map(paper.suite) == "WFG"
    named = runs.assign(problem=runs["ran_problem"].where(wfg, runs["problem"]))
    return named.drop(columns=["ran_algorithm", "ran_problem"])


def counts(cells: pd.DataFrame) -> Counts:
    """The counts for a table of :func:`cells`."""
    own, rivals, low = cells[cells["proposal"]], cells[~cells["proposal"]], flagged(cells)
    proven, instances = below(low, "bound").sum(), len(low[INSTANCE].drop_duplicates())
    return Counts(len(low), len(own), int(below(rivals).sum()), len(rivals), int(proven), instances)


def _printed() -> pd.DataFrame:
    """The printed IGD cells that are no misprints, with what rounding can have moved the mean."""
    table = paper.printed("comparison")
    table = table[(table["metric"] == "igd") & table["note"].isna()]
    return table.assign(rounding=_rounding(table["mean"]))[[*_MEAN, "mean", "std", "rounding"]]


def _rounding(values: pd.Series) -> pd.Series:
    """Half a unit of the third digit, the last that the paper prints."""
    return 0.005 * 10 ** np.floor(np.log10(values.where(values > 0)) + 1e-9).fillna(-np.inf)


def against_runs(runs: pd.DataFrame, floors: pd.DataFrame) -> pd.DataFrame:
    """``floors`` with our ``runs`` on each, the ``best`` of them and how many are ``under`` it."""
    both = runs[[*INSTANCE, "igd"]].merge(floors[[*INSTANCE, "floor"]])
    groups = both.assign(under=both["igd"] < both["floor"]).groupby(INSTANCE)
    ours = groups.agg(runs=("igd", "size"), best=("igd", "min"), under=("under", "sum"))
    return floors.merge(ours.reset_index())


def against_floors(runs: pd.DataFrame, floors: pd.DataFrame) -> pd.DataFrame:
    """Each printed IGD that ``runs`` can relate to our reference points, with its floor.

    The paper's points are not known. A rival's ``factor`` is its printed mean over ``ours``,
    and an instance needs several, from runs on the paper's protocol. Four columns scale the
    floor: ``none``, the ``median`` factor, the ``cautious`` lower of those two, and the
    ``least`` of all. They leave out the cell's own algorithm, so no rival is its own yardstick.
    """
    ours = paper.against_print(runs, "igd").dropna(subset="agrees")
    limits = against_runs(runs, floors)
    limits = limits[[*INSTANCE, "bound"]].assign(floor=limits[["floor", "best"]].min(axis=1))
    table = _printed().merge(ours[_MEAN].assign(ours=ours["mean"]), how="left").merge(limits)
    table["factor"] = table["mean"] / table["ours"]
    sticks = table.loc[table["algorithm"].isin(YARDSTICKS), [*_MEAN, "factor"]].dropna()
    sticks = sticks[sticks.groupby(INSTANCE)["factor"].transform("size") >= FEWEST_YARDSTICKS]
    pairs = table[_MEAN].merge(sticks.rename(columns={"algorithm": "other"}))
    others = pairs[pairs["algorithm"] != pairs["other"]].groupby(_MEAN)["factor"]
    table = table.merge(others.agg(median="median", least="min").reset_index())
    return table.assign(
        none=1.0,
        cautious=table["median"].clip(upper=1),
        least=table["least"].clip(upper=1),
        proposal=table["algorithm"].isin(PROPOSED),
    )


def below(
    cells: pd.DataFrame, limit: str = "floor", scale: str = "cautious", margin: float = MARGIN
) -> pd.Series:
    """Which printed means, rounded in their favour, are more than ``margin`` below ``limit``."""
    return cells["mean"] + cells["rounding"] < (1 - margin) * cells[scale] * cells[limit]


def flagged(cells: pd.DataFrame) -> pd.DataFrame:
    """The proposals' cells that are below the floor."""
    return cells[cells["proposal"] & below(cells)]


def rivals_agreeing(runs: pd.DataFrame, cells: pd.DataFrame) -> float:
    """The share of the yardsticks' means that agree with print, once they have the factor."""
    scaled = runs[runs["algorithm"].isin(YARDSTICKS)].merge(cells[[*_MEAN, "median"]])
    both = paper.against_print(scaled.assign(igd=scaled["igd"] * scaled["median"]), "igd")
    return float(both["agrees"].mean())


def scored_otherwise(cells: pd.DataFrame, fronts: dict[tuple[str, int], Floats]) -> pd.DataFrame:
    """For each cell, the objectives that ``fronts`` has for its instance, scored in each ``way``.

    A ``score`` ``fits`` if it is within the margin of the printed mean.
    """
    rows = []
    for (name, n_obj), F in fronts.items():
        problem = named_problem(name, n_obj)
        rows += [(name, n_obj, *score) for score in scores(F, problem).items()]
    table = cells.merge(pd.DataFrame(rows, columns=[*INSTANCE, "way", "score"]))
    fits = (table["score"] - table["mean"]).abs() <= MARGIN * table["mean"] + table["rounding"]
    return table.assign(fits=fits)


def scores(F: Floats, problem: NamedProblem) -> dict[str, float]:
    """The IGD of ``F`` on several sets of reference points, and measures that resemble it."""
    front = problem.pareto_front()
    sizes = {"population": problem.pop_size, "quarter": len(front) // 4, "fourfold": 4 * len(front)}
    outward, (low, high) = np.sqrt(nearest(F, front)[1]), extent(front)
    return {
        "ours": igd(F, front),
        **{way: igd(F, _resampled(problem, size)) for way, size in sizes.items()},
        "normalised": igd(rescale(F, low, high), rescale(front, low, high)),
        "formula": float(outward.sum() / len(front)),
        "gd": float(outward.mean()),
    }


def _resampled(problem: NamedProblem, size: int) -> Floats:
    """The problem's front, with at most ``size`` points laid out by its own rule."""
    twin: NamedProblem = object.__new__(type("Resampled", (type(problem),), {"_front_size": size}))
    vars(twin).update(vars(problem))
    return twin._compute_front()


def impossible_spreads(cells: pd.DataFrame) -> pd.DataFrame:
    """The printed IGD cells whose deviation is too large for their mean in ``RUNS`` runs.

    n values of at least b have a deviation of at most (mean - b) √n, which they reach when all
    but one equal b. ``positive`` is the least n for b = 0, and ``bounded`` that for the proven
    bound, where ``cells`` has one below the mean. Rounding is taken in the cell's favour.
    """
    least = cells[_MEAN].assign(least=(1 - MARGIN) * cells["cautious"] * cells["bound"])
    table = _printed().merge(least, how="left")
    mean, std = table["mean"] + table["rounding"], table["std"] - _rounding(table["std"])
    room = (mean - table["least"]).where(mean > table["least"])
    table = table.assign(positive=np.ceil((std / mean) ** 2), bounded=np.ceil((std / room) ** 2))
    return table[(table[["positive", "bounded"]] > RUNS).any(axis=1)]


def duels(runs: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """Each proposal's ``sign`` against each rival on IGD, and the ``printed`` one.

    ``aside`` marks the instances with a flagged cell. A reconstruction that fits print too
    poorly is left out. There are no rows unless ``runs`` has the paper's whole comparison.
    """
    wanted = paper.instances("DTLZ", "WFG")
    if not paper.covers(runs, COMPARED, wanted):
        return pd.DataFrame()
    chosen = runs[runs["algorithm"].isin(COMPARED)].merge(wanted)
    chosen = chosen[~chosen["algorithm"].isin(list(claims.unfit(chosen, "igd")))]
    signs = paper.printed("comparison").query("metric == 'igd'")
    signs = signs.rename(columns=dict(zip(("sign_1star", "sign_2star"), PROPOSED, strict=True)))
    signs = signs.melt(_MEAN, list(PROPOSED), "subject", "printed")
    table = statistics.compare(chosen, "igd")[[*_MEAN, "subject", "sign"]].merge(signs)
    aside = pd.MultiIndex.from_frame(flagged(cells)[INSTANCE])
    return table.assign(aside=pd.MultiIndex.from_frame(table[INSTANCE]).isin(aside))


def behind(duels: pd.DataFrame, column: str) -> list[str]:
    """The rivals against which neither proposal wins more instances than it loses."""
    lead = duels[column].map({"+": 1, "-": -1}).groupby([duels["algorithm"], duels["subject"]])
    best = lead.sum().groupby("algorithm").max()
    return [rival for rival in RIVALS if best.get(rival, 1) <= 0]
