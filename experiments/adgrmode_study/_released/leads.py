"""Released checks that the chapters on the readings and on IGD supersede."""

import numpy as np
import pandas as pd

from adgrmode.kernels.geometry import nearest, polar
from adgrmode.kernels.jit import Floats
from adgrmode.metrics import igd
from adgrmode_study import protocol
from adgrmode_study.judging import fit, oddities, paper
from adgrmode_study.judging.claims import Claim
from adgrmode_study.judging.oddities import OURS, oddity
from adgrmode_study.protocol import COMPARED, DTLZ, REPAIRED, WFG, WFG_UNIT
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.store import INSTANCE

ALPHA = 0.001  # of the statistical tests that verify no longer needs


def as_if_unit(runs: pd.DataFrame) -> pd.DataFrame:
    """Standard WFG runs under the names that the printed rows are filed under."""
    return runs.assign(problem=runs["problem"].replace(dict(zip(WFG, WFG_UNIT, strict=True))))


def unit_bounds() -> Claim:
    """Confirmed if most printed WFG means agree with [0, 1] and few with [0, 2i]."""
    unit, standard = (
        paper.against_print(as_if_unit(run_grid(COMPARED, problems)), "hv")["agrees"].dropna()
        for problems in (WFG_UNIT, WFG)
    )
    return oddity(
        "The WFG tables fit variables in [0, 1], not WFG's [0, 2i]",
        unit.mean() > 0.5 > standard.mean(),
        f"of {len(unit)} printed HV means, {unit.sum()} agree with runs in [0, 1] and "
        f"{standard.sum()} with runs in [0, 2i]",
        "readings.html#which-bounds-fit",
    )


def reversal() -> Claim:
    """Confirmed if NSGA-III is ahead on most of the instances, WFG3 left out."""
    runs = run_grid([OURS, REPAIRED, "NSGA-III"], WFG, protocol.REPAIR["n_obj"])
    means = runs[runs["problem"] != "WFG3"].groupby([*INSTANCE, "algorithm"])["hv"].mean().unstack()
    gap = means.rsub(means["NSGA-III"], axis=0)
    return oddity(
        "On standard WFG the verdict against NSGA-III reverses",
        (gap[OURS] > 0).mean() > 0.5,
        f"at M = 5 and 8, WFG3 left out, {OURS} has the lower mean HV on {(gap[OURS] > 0).sum()} "
        f"of {len(gap)} instances, by up to {gap[OURS].max():.2f}. Normalising and mates from the "
        f"whole population take the mean gap from {gap[OURS].mean():.3f} to "
        f"{gap[REPAIRED].mean():.3f}",
        "readings.html#both-bounds",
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


def igd_out_of_reach() -> Claim:
    """Confirmed if points placed on the front to minimise IGD stay above the printed value."""
    problem = named_problem("DTLZ2", 8)
    cell = paper.against_print(run_grid(OURS, "DTLZ2", 8), "igd").iloc[0]
    front = problem.pareto_front()
    placed = min(igd(k_medians(front, problem.pop_size, seed), front) for seed in range(5))
    return oddity(
        "Some printed IGD values look out of reach",
        placed > cell["printed_mean"],
        f"DTLZ2, M = 8: {OURS} is printed at {cell['printed_mean']:.3f} and gets "
        f"{cell['mean']:.3f} here. {problem.pop_size} points placed on the front to minimise IGD "
        f"reach {placed:.2f} (the best of five local optima, which is not a bound)",
        "igd.html",
    )


def smaller_population() -> Claim:
    """Confirmed if N = 105 is nearer the printed HV on most DTLZ cells at M = 3."""
    small, stated = (
        paper.against_print(run_grid(protocol.SMALLER["algorithms"], DTLZ, 3, pop_size=size), "hv")
        for size in (105, 120)
    )
    errors = [(cells["mean"] - cells["printed_mean"]).abs() for cells in (small, stated)]
    nearer = errors[0] < errors[1]
    return oddity(
        "At M = 3, N = 105 fits better than the stated 120",
        nearer.mean() > 0.5,
        f"for {OURS} and NSGA-III on DTLZ, 105 is nearer the printed HV in {nearer.sum()} of "
        f"{len(nearer)} cells; the median error is {errors[0].median():.4f} against "
        f"{errors[1].median():.4f}",
        "readings.html#one-change-left-out",
    )


def other_scale() -> Claim:
    """Confirmed if Table 6's rows fit their own problems, rescaled, better than any other."""
    algorithms = (OURS, "SPEA-R", "VaEA", "SRA", "EMyO-C")
    runs = run_grid(algorithms, ["RCBD", "PVD", "HCD"])
    errors = fit.design_errors(runs.assign(ran_problem=runs["problem"]), algorithms)
    errors = errors[errors["printed"] != "GTD"].set_index("printed")
    rescaled = errors[errors.index == errors["ran"]]["scaled"]
    best = errors.sort_values("error").groupby("printed").first().loc[rescaled.index]
    return oddity(
        "RCBD and PVD were scored on another scale",
        (rescaled < best["error"]).all(),
        "; ".join(
            f"the {name} row is within {rescaled[name]:.4f} of {name} rescaled, and within "
            f"{row['error']:.4f} of {row['ran']} as it is"
            for name, row in best.iterrows()
        ),
        "readings.html#the-rows-of-table-6",
    )


def all_leads() -> list[Claim]:
    """Every check, from runs on the paper's protocol."""
    checks = unit_bounds, reversal, igd_out_of_reach, oddities.identical_ties, other_scale
    rest = smaller_population, oddities.thirty_runs, oddities.misprints
    return [check() for check in (*checks, *rest)]
