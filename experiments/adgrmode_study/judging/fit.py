"""How well runs fit the printed means: by the book's rule, by a test, and at best."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from adgrmode.kernels.jit import Flags, Floats
from adgrmode_study.columns import INSTANCE, KEY
from adgrmode_study.judging import paper, scores
from adgrmode_study.judging.statistics import ALPHA
from adgrmode_study.protocol import RUNS

_MEAN = [*INSTANCE, "algorithm"]  # the columns that name a mean
RESAMPLES = 200
COMPARISON, GRIDS, DESIGNS = "Tables A3 and A4", "Tables A1 and A2", "Table 6"
CHOICE, CHECKS = "HV, M ≤ 5", ("HV, M = 8 and 10", "IGD")


class Gain(NamedTuple):
    """What a change does to some printed means."""

    judged: int
    before: int
    after: int
    """How many agree, without the change and with it."""
    nearer: int
    farther: int


def printed_cells(runs: pd.DataFrame) -> pd.DataFrame:
    """Every printed mean that is comparable with ``runs``, with its ``metric`` and ``tables``.

    Tables A1 and A2 print the proposals' means of A3 and A4 again. Those count once.
    """
    sources = ("hv", "comparison", COMPARISON), ("hv", "grid_settings_hv", GRIDS)
    parts = [
        paper.against_print(runs, metric, source).assign(metric=metric, tables=tables)
        for metric, source, tables in (*sources, ("igd", "comparison", "Tables A5 and A6"))
    ]
    kept = [
        *_MEAN,
        "metric",
        "tables",
        "mean",
        "std",
        "runs",
        "printed_mean",
        "printed_std",
        "agrees",
    ]
    cells = pd.concat([part[kept] for part in parts], ignore_index=True).dropna(subset="agrees")
    cells = cells.drop_duplicates([*_MEAN, "metric"])
    cells.loc[cells["problem"].map(paper.suite) == "real-world", "tables"] = DESIGNS
    return cells


def gains(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, Gain]:
    """A change's effect where it was chosen (``CHOICE``) and where it is checked (``CHECKS``)."""
    old, new = (printed_cells(runs).set_index([*_MEAN, "tables"]) for runs in (before, after))
    old, new = old.align(new, join="inner", axis=0)
    many = old.index.get_level_values("n_obj") > 5
    part = np.where(old["metric"] == "igd", CHECKS[1], np.where(many, CHECKS[0], CHOICE))
    gain = paper.errors(old) - paper.errors(new)
    counts = pd.DataFrame(
        {
            "judged": 1,
            "before": old["agrees"],
            "after": new["agrees"],
            "nearer": gain > 0,
            "farther": gain < 0,
        }
    )
    return {str(name): Gain(*map(int, group.sum())) for name, group in counts.groupby(part)}


def passes(found: dict[str, Gain]) -> bool | None:
    """Whether no fewer of the checked means agree after a change; ``None`` if there are none."""
    checked = [found[name] for name in CHECKS if name in found]
    return sum(gain.after - gain.before for gain in checked) >= 0 if checked else None


def welch_accepts(gap: Floats, std: Floats, n: Floats, other_std: Floats) -> Flags:
    """Whether Welch's test at 5% does not reject a ``gap`` to the mean of ``RUNS`` other runs."""
    ours, theirs = std**2 / n, other_std**2 / RUNS
    with np.errstate(divide="ignore", invalid="ignore"):
        freedom = (ours + theirs) ** 2 / (ours**2 / (n - 1) + theirs**2 / (RUNS - 1))
    # Few distinct quantiles are needed: the degrees of freedom are rounded down.
    whole, where = np.unique(np.nan_to_num(freedom, nan=RUNS).astype(int), return_inverse=True)
    limit = stats.t.isf(ALPHA / 2, whole)[where].reshape(freedom.shape)
    return np.asarray(np.abs(gap) <= limit * np.sqrt(ours + theirs))


def strict(cells: pd.DataFrame) -> pd.Series:
    """Whether each HV of :func:`printed_cells` passes Welch's test against the printed one.

    It allows for the rounding of the printed mean to four digits, and is missing where no
    deviation is printed.
    """
    columns = ["printed_mean", "printed_std", "std", "runs"]
    printed, printed_std, std, runs = cells[columns].to_numpy(float).T
    rounding = 0.5e-3 * 10 ** np.floor(np.log10(np.maximum(printed, 1e-12)))
    beyond = np.maximum(paper.errors(cells).to_numpy(float) - rounding, 0)
    passed = welch_accepts(beyond, std, runs, printed_std)
    return pd.Series(passed, cells.index, "boolean").where(cells["printed_std"].notna())


def hv_rates(runs: pd.DataFrame) -> pd.DataFrame:
    """For each printed HV mean: whether it ``agrees``, whether it passes the ``strict`` test, and
    the chance of each if the printed runs were ours (``ceiling``, ``strict_ceiling``).

    The chance comes from pairs of resamples of our own runs.
    """
    cells = printed_cells(runs).query("metric == 'hv'")
    if cells.empty:
        return cells.assign(strict=False, ceiling=0.0, strict_ceiling=0.0)
    wide = paper.as_printed(runs).pivot(index=_MEAN, columns="seed", values="hv")
    values = wide.reindex(pd.MultiIndex.from_frame(cells[_MEAN])).to_numpy(float)
    sizes, spread = cells["runs"].to_numpy(), cells["printed_std"].notna().to_numpy()
    by_rule, by_test = np.empty((2, len(cells), RESAMPLES))
    for n in np.unique(sizes):
        rows = sizes == n
        sample = values[rows][~np.isnan(values[rows])].reshape(-1, n)
        draws = np.random.default_rng(0).integers(n, size=(2, RESAMPLES, n))
        ours, other = sample[:, draws[0]], sample[:, draws[1, :, :RUNS]]
        gap, other_std = ours.mean(axis=2) - other.mean(axis=2), other.std(axis=2, ddof=1)
        margin = np.maximum(paper.HV_TOLERANCE, 2 * other_std * spread[rows, None])
        by_rule[rows] = np.abs(gap) <= margin
        by_test[rows] = welch_accepts(gap, ours.std(axis=2, ddof=1), n, other_std)
    return cells.assign(
        strict=strict(cells),
        ceiling=by_rule.mean(axis=1),
        strict_ceiling=np.where(spread, by_test.mean(axis=1), np.nan),
    )


def mistaken(cells: pd.DataFrame) -> float:
    """How often the rule also accepts another algorithm's mean, in Tables A3 and A4."""
    cells = cells[cells["tables"] == COMPARISON]
    others = cells[[*_MEAN, "mean"]].rename(columns={"algorithm": "other"})
    pairs = cells.drop(columns="mean").merge(others).query("algorithm != other")
    return float(paper.close(pairs, "hv").mean())


def like_spreads(cells: pd.DataFrame) -> pd.Series:
    """For each printed deviation above 0, whether ours is within a factor of 2 of it."""
    cells = cells[cells["printed_std"] > 0]
    return (cells["std"] / cells["printed_std"]).between(0.5, 2)


def design_errors(runs: pd.DataFrame, algorithms: tuple[str, ...]) -> pd.DataFrame:
    """Each row of Table 6 against our runs on each problem: the largest error among ``algorithms``.

    ``scaled`` is the same once our means are multiplied by the one factor that fits the row best.
    """
    runs = runs.assign(problem=runs["ran_problem"])
    runs = runs[~runs.filter([*KEY, "hv"]).duplicated()]
    scores.require(runs, "hv", seeds=False)
    table = paper.printed("comparison").query("table == '6'")
    theirs = table.pivot(index="algorithm", columns="problem", values="mean")
    ours = runs.groupby(["algorithm", "ran_problem"])["hv"].mean().unstack()
    ours = ours.reindex(list(algorithms)).dropna(axis=1)
    rows = []
    for row in table["problem"].unique():
        for problem, means in ours.items():
            printed = theirs.loc[means.index, row]
            factor = (printed * means).sum() / (means**2).sum()
            rows.append([row, problem, *((means * f - printed).abs().max() for f in (1, factor))])
    return pd.DataFrame(rows, columns=["printed", "ran", "error", "scaled"])
