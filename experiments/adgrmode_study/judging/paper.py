"""The paper's printed tables, and the rule for agreeing with them."""

from functools import cache

import numpy as np
import pandas as pd

from adgrmode.problems import PROBLEMS
from adgrmode_study.columns import INSTANCE, OWN
from adgrmode_study.folders import data_folder
from adgrmode_study.judging import scores
from adgrmode_study.protocol import RUNS, WFG
from adgrmode_study.running.cells import named_problem

HV_TOLERANCE = 0.015
IGD_TOLERANCE = 0.05  # of the printed mean
_RAN = ["ran_algorithm", "ran_problem", "pop_size"]
AGREEMENT_RULE = {
    "hv": f"within {HV_TOLERANCE} or two printed standard deviations, whichever is larger",
    "igd": f"within {IGD_TOLERANCE:.0%} or two printed standard deviations, whichever is larger",
}


@cache
def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(data_folder() / "paper" / f"{name}.csv")


def printed(name: str) -> pd.DataFrame:
    """A table of ``data/paper``, with its WFG rows assigned to the ``-unit`` problems."""
    table = _read(name).copy()
    if "problem" in table:
        table["problem"] = table["problem"].replace({name: f"{name}-unit" for name in WFG})
    return table


def as_printed(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs from ``load_results(reading=...)`` under their printed names; others as they are."""
    runs = scores.filled(runs)
    if "printed_problem" not in runs:
        return runs
    names = {"algorithm": "ran_algorithm", "problem": "ran_problem"}
    filed = runs.rename(columns=names | {f"printed_{name}": name for name in names})
    return filed.assign(full_budget=True)


def named_like(runs: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """A printed table under the names of ``runs``: filed runs call WFG as the paper does."""
    if "ran_problem" not in runs:
        return table
    return table.assign(problem=table["problem"].str.removesuffix("-unit"))


@cache
def suite(problem: str) -> str:
    """The family that a problem's name belongs to."""
    if problem not in PROBLEMS:
        return "own"
    for family in ("DTLZ", "WFG"):
        if problem.startswith(family):
            return family
    return "real-world"


def summarize(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Mean and standard deviation per instance and algorithm, in the order of ``runs``.

    ``protocol`` says whether a cell has the paper's problem, budget and number of runs.
    """
    scores.require(runs, metric)
    runs = with_full_budget(scores.filled(runs if "code" in runs else runs.assign(code=OWN)))
    groups = runs.groupby([*INSTANCE, "algorithm"], sort=False)
    with np.errstate(invalid="ignore"):  # an infeasible run has an infinite IGD
        table = groups[metric].agg(mean="mean", std="std", runs="count")
    first = groups[["code", "full_budget"]].first()
    comparable = [
        problem in PROBLEMS and not code.startswith(OWN) and full
        for (problem, _, _), code, full in first.itertuples()
    ]
    table["protocol"] = np.array(comparable, bool) & (table["runs"] >= RUNS)
    return (table.join(groups[_RAN].first()) if "ran_problem" in runs else table).reset_index()


def with_full_budget(runs: pd.DataFrame) -> pd.DataFrame:
    """``runs`` with the column ``full_budget``: whether it is the paper's. Filed runs have it."""
    if "full_budget" in runs:
        return runs
    absent = {name: np.nan for name in ("pop_size", "generations") if name not in runs}
    runs = runs.assign(**absent)
    settings = runs.groupby([*INSTANCE, "pop_size", "generations"], sort=False, dropna=False)
    is_full = [_is_full(*setting) for setting in settings.size().index]
    return runs.assign(full_budget=np.array(is_full, bool)[settings.ngroup()])


def _is_full(problem: str, n_obj: int, pop_size: float, generations: float) -> bool:
    if problem not in PROBLEMS or pd.isna(pop_size):
        return False
    named = named_problem(problem, n_obj)
    return (pop_size, generations) == (named.pop_size, named.generations)


def against_print(runs: pd.DataFrame, metric: str, table: str = "comparison") -> pd.DataFrame:
    """:func:`summarize`, with the printed values and whether ours agree with them.

    ``agrees`` is missing where nothing is printed, the printed cell is a misprint, or the
    runs are off the paper's protocol.
    """
    runs = as_printed(runs)
    theirs = named_like(runs, printed(table))
    if "metric" in theirs:
        theirs = theirs[theirs["metric"] == metric]
    extra = ["mean", "std", "sign_1star", "sign_2star", "note"]
    theirs = theirs.reindex(columns=[*INSTANCE, "algorithm", *extra])
    theirs = theirs.rename(columns={name: f"printed_{name}" for name in extra})
    both = summarize(runs, metric).merge(theirs, how="left")
    judged = both["protocol"] & both["printed_mean"].notna() & both["printed_note"].isna()
    return both.assign(agrees=close(both, metric).astype("boolean").where(judged))


def close(cells: pd.DataFrame, metric: str) -> pd.Series:
    """Whether each mean is as near to the printed one as ``AGREEMENT_RULE`` asks."""
    floor = HV_TOLERANCE if metric == "hv" else IGD_TOLERANCE * cells["printed_mean"]
    return errors(cells) <= np.fmax(floor, 2 * cells["printed_std"])


def covers(runs: pd.DataFrame, algorithms: tuple[str, ...], instances: pd.DataFrame) -> bool:
    """Whether ``runs`` has every algorithm on every instance, on the paper's protocol."""
    ours = summarize(as_printed(runs), "hv")
    ours = ours[ours["protocol"] & ours["algorithm"].isin(algorithms)]
    ours = ours.merge(named_like(ours, instances))
    return len(ours) == len(algorithms) * len(instances)


def instances(*suites: str) -> pd.DataFrame:
    """The paper's instances of these suites."""
    table = printed("comparison")[INSTANCE].drop_duplicates()
    return table[table["problem"].map(suite).isin(suites)]


def errors(cells: pd.DataFrame) -> pd.Series:
    """How far each mean of :func:`against_print` is from the printed one."""
    return (cells["mean"] - cells["printed_mean"]).abs()


def agreement_counts(runs: pd.DataFrame, metric: str) -> pd.DataFrame:
    """By suite and algorithm, how many means are ``judged`` and how many of them ``agree``."""
    cells = against_print(runs, metric).dropna(subset="agrees")
    groups = cells.groupby([cells["problem"].map(suite).rename("suite"), "algorithm"])
    return groups["agrees"].agg(agree="sum", judged="size")
