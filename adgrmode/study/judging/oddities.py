"""Oddities in the printed tables, each put to a computation."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from adgrmode.kernels.geometry import nearest, polar
from adgrmode.kernels.jit import Floats
from adgrmode.metrics import hypervolume, igd
from adgrmode.study import protocol
from adgrmode.study.judging import paper
from adgrmode.study.judging.claims import Claim
from adgrmode.study.judging.tallies import printed_tally
from adgrmode.study.labels import score
from adgrmode.study.protocol import COMPARED, DTLZ, PROPOSED, REPAIRED, RUNS, WFG, WFG_UNIT
from adgrmode.study.running.cells import named_problem
from adgrmode.study.running.store import INSTANCE

OURS = PROPOSED[0]
# The runs that the checks read, as arguments of run_grid.
EVIDENCE: list[dict[str, Any]] = [
    {"algorithms": COMPARED, "problems": DTLZ + WFG_UNIT + WFG},
    protocol.REPAIR,
    protocol.SMALLER,
]


def _oddity(text: str, confirmed: bool, evidence: str, link: str = "") -> Claim:
    return Claim(text, "confirmed" if confirmed else "not confirmed", evidence, link)


def _among(runs: pd.DataFrame, algorithms: Iterable[str], problems: Iterable[str]) -> pd.DataFrame:
    return runs[runs["algorithm"].isin(algorithms) & runs["problem"].isin(problems)]


def as_if_unit(runs: pd.DataFrame) -> pd.DataFrame:
    """Standard WFG runs under the names that the printed rows are filed under."""
    return runs.assign(problem=runs["problem"].replace(dict(zip(WFG, WFG_UNIT, strict=True))))


def unit_bounds(runs: pd.DataFrame) -> Claim:
    """Confirmed if most printed WFG means agree with [0, 1] and few with [0, 2i]."""
    unit, standard = (
        paper.against_print(as_if_unit(_among(runs, COMPARED, problems)), "hv")["agrees"].dropna()
        for problems in (WFG_UNIT, WFG)
    )
    return _oddity(
        "The WFG tables fit variables in [0, 1], not WFG's [0, 2i]",
        unit.mean() > 0.5 > standard.mean(),
        f"of {len(unit)} printed HV means, {unit.sum()} agree with runs in [0, 1] and "
        f"{standard.sum()} with runs in [0, 2i]",
        "standard_wfg.html#which-bounds-fit",
    )


def reversal(runs: pd.DataFrame) -> Claim:
    """Confirmed if NSGA-III is ahead on most of the instances, WFG3 left out."""
    runs = _among(
        runs[runs["n_obj"].isin(protocol.REPAIR["n_obj"])], [OURS, REPAIRED, "NSGA-III"], WFG
    )
    means = runs[runs["problem"] != "WFG3"].groupby([*INSTANCE, "algorithm"])["hv"].mean().unstack()
    gap = means.rsub(means["NSGA-III"], axis=0)
    return _oddity(
        "On standard WFG the verdict against NSGA-III reverses",
        (gap[OURS] > 0).mean() > 0.5,
        f"at M = 5 and 8, WFG3 left out, {OURS} has the lower mean HV on {(gap[OURS] > 0).sum()} "
        f"of {len(gap)} instances, by up to {gap[OURS].max():.2f}. Normalising and mates from the "
        f"whole population take the mean gap from {gap[OURS].mean():.3f} to "
        f"{gap[REPAIRED].mean():.3f}",
        "standard_wfg.html#both-bounds",
    )


def k_medians(front: Floats, size: int, seed: int) -> Floats:
    """``size`` points on the unit sphere, moved by Weiszfeld steps to lower their IGD."""
    points = np.random.default_rng(seed).choice(front, size, replace=False)
    points = polar(points + 0.01)[0]
    for _ in range(150):
        owner, squared = nearest(front, points)
        pull = 1e-9 * points
        np.add.at(pull, owner, front / np.sqrt(squared + 1e-12)[:, None])
        points = polar(pull)[0]
    return points


def igd_out_of_reach(runs: pd.DataFrame) -> Claim:
    """Confirmed if points placed on the front to minimise IGD stay above the printed value."""
    problem = named_problem("DTLZ2", 8)
    cell = paper.against_print(_among(runs[runs["n_obj"] == 8], [OURS], ["DTLZ2"]), "igd").iloc[0]
    front = problem.pareto_front()
    placed = min(igd(k_medians(front, problem.pop_size, seed), front) for seed in range(5))
    return _oddity(
        "Some printed IGD values look out of reach",
        placed > cell["printed_mean"],
        f"DTLZ2, M = 8: {OURS} is printed at {cell['printed_mean']:.3f} and gets "
        f"{cell['mean']:.3f} here. {problem.pop_size} points placed on the front to minimise IGD "
        f"reach {placed:.2f} (the best of five local optima, which is not a bound)",
        "dtlz.html#table-a5",
    )


def identical_ties() -> Claim:
    """Confirmed if over 90% of printed ties have ad-GrMODE1*'s mean to every digit."""
    table = paper.printed("comparison")
    own = table.loc[table["algorithm"] == OURS, ["metric", *INSTANCE, "mean"]]
    ties = table[table["sign_1star"] == "="].merge(own, on=["metric", *INSTANCE])
    same = ties["mean_x"] == ties["mean_y"]
    return _oddity(
        "Printed ties nearly all have identical means",
        same.mean() > 0.9,
        f"of {len(ties)} cells marked = against {OURS}, {same.sum()} have its mean to every "
        f"printed digit ({(same & (ties['mean_x'] > 0)).sum()} without the zeros)",
    )


def other_scale() -> Claim:
    """Confirmed if RCBD and PVD, but not GTD, are printed above their whole front's HV."""
    table = paper.printed("comparison").set_index(["algorithm", "problem"]).loc[OURS, "mean"]
    fronts = {name: named_problem(name, None).pareto_front() for name in protocol.REAL_WORLD}
    limits = {name: hypervolume(front, front) for name, front in fronts.items()}
    return _oddity(
        "RCBD and PVD were scored on another scale",
        [name for name, limit in limits.items() if table[name] > limit + 0.001] == ["RCBD", "PVD"],
        "; ".join(
            f"{name}: the whole front scores {limit:.4f}, {OURS} is printed at {table[name]:.4f}"
            for name, limit in limits.items()
        ),
        "real_world.html#table-6",
    )


def smaller_population(runs: pd.DataFrame) -> Claim:
    """Confirmed if N = 105 is nearer the printed HV on most DTLZ cells at M = 3."""
    chosen = _among(runs[runs["n_obj"] == 3], protocol.SMALLER["algorithms"], DTLZ)
    cells = (paper.against_print(chosen[chosen["pop_size"] == size], "hv") for size in (105, 120))
    errors = [paper.errors(c.set_index([*INSTANCE, "algorithm"]).sort_index()) for c in cells]
    nearer = errors[0] < errors[1]
    return _oddity(
        "At M = 3, N = 105 fits better than the stated 120",
        nearer.mean() > 0.5,
        f"for {OURS} and NSGA-III on DTLZ, 105 is nearer the printed HV in {nearer.sum()} of "
        f"{len(nearer)} cells; the median error is {errors[0].median():.4f} against "
        f"{errors[1].median():.4f}",
        "ablation.html#population-size",
    )


def thirty_runs() -> Claim:
    """Confirmed if the two printed HV cells that reveal a number of runs both give 30."""
    table = paper.printed("comparison").query("metric == 'hv' and mean > 0 and note.isna()")
    implied = (table["std"] / table["mean"]) ** 2
    smallest = table["mean"].min()
    return _oddity(
        "The number of runs is not stated; 30 fits",
        round(implied.max()) == round(1e-6 / smallest) == RUNS,
        "n runs give (std / mean)² = n at most, when one alone is not zero; the largest printed "
        f"ratio is {implied.max():.1f}. The smallest mean, {smallest:.3g}, is one hit of a million "
        f"samples in {1e-6 / smallest:.0f} runs",
    )


def miscounts() -> pd.DataFrame:
    """The entries of Table 4 that differ from the signs printed in Tables A3 to A6."""
    table = paper.printed("overall_counts")
    table["printed"] = [score(tuple(c)) for c in table[["better", "similar", "worse"]].to_numpy()]
    table["by the signs"] = [
        score(printed_tally(row.metric, row.subject, row.algorithm, row.suite))
        for row in table.itertuples()
    ]
    table = table.drop(columns=["better", "similar", "worse"])
    return table[table["printed"] != table["by the signs"]]


def misprints() -> Claim:
    """Confirmed if any cell is marked, or any count differs from its signs."""
    cells, counts = paper.printed("comparison")["note"].notna().sum(), len(miscounts())
    return _oddity(
        "The tables have misprints",
        cells + counts > 0,
        f"{cells} cells are malformed or doubtful, and {counts} counts differ from their signs",
        "replication.html#misprinted-cells",
    )


def all_oddities(runs: pd.DataFrame) -> list[Claim]:
    """Every oddity, from the runs of the grids in ``EVIDENCE``."""
    return [
        unit_bounds(runs),
        reversal(runs),
        igd_out_of_reach(runs),
        identical_ties(),
        other_scale(),
        smaller_population(runs),
        thirty_runs(),
        misprints(),
    ]
