"""Recompute a random sample of the published runs, and say whether they match."""

from contextlib import closing
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from adgrmode.study.running.executors import execute, get_executor
from adgrmode.study.running.progress import bar
from adgrmode.study.running.provenance import provenance
from adgrmode.study.running.solutions import cell_of
from adgrmode.study.running.store import CELL, KEY, METRICS, PLATFORM, Store
from adgrmode.study.running.worker import Batch, Outcome, Row

ALPHA = 0.001  # for each of the statistical tests


class Verification(NamedTuple):
    """Whether the sample matches, and the evidence in words."""

    matches: bool
    report: str


def verify(
    seconds: float = 45, seed: int | None = None, store: Store | None = None
) -> Verification:
    """Recompute about ``seconds`` worth of published runs, one from each of some cells.

    Runs published from this platform must match bit for bit. From another, they must look
    like further draws from their cells: see :func:`_alike`.
    """
    published = (store or Store()).read(local=False)
    published = published[~published["timed"].astype(bool)]
    if published.empty:
        return Verification(False, "There are no published runs.")
    shuffled = published.sample(frac=1, random_state=np.random.default_rng(seed))
    shuffled = shuffled.drop_duplicates(CELL)
    rows: list[Row] = []
    failures: list[str] = []
    with closing(get_executor()) as executor:
        cost = (shuffled["seconds"] + 0.05).cumsum() / executor.workers
        sample = shuffled[: max(1, int((cost <= seconds).sum()))]
        cells = [(cell_of(run), int(run["seed"])) for _, run in sample.iterrows()]
        with bar(len(sample), "verifying") as progress:

            def receive(_: Batch, outcome: Outcome) -> None:
                rows.extend(outcome.rows)
                failures.extend(outcome.failures.values())
                progress.update()

            execute(executor, [Batch(c, [s], str(c.code)) for c, s in cells], receive)
    if failures:
        return Verification(False, f"{len(failures)} runs failed, the first with:\n{failures[0]}")
    both = sample.merge(pd.DataFrame(rows), on=KEY, suffixes=("", "_now"))
    here = (both[PLATFORM] == pd.Series(provenance())[PLATFORM]).all(axis=1)
    checks = [_identical(both[here])] if here.any() else []
    checks += [] if here.all() else [_alike(both[~here], published)]
    return Verification(all(c.matches for c in checks), "\n".join(c.report for c in checks))


def _identical(both: pd.DataFrame) -> Verification:
    same = np.all([both[name] == both[f"{name}_now"] for name in ("digest", *METRICS)], axis=0)
    report = f"Same platform: {same.sum()} of {len(both)} runs match bit for bit."
    if not same.all():
        report += "\n" + both.loc[~same, [*KEY, "hv", "hv_now"]].head(10).to_string(index=False)
    return Verification(bool(same.all()), report)


def _alike(both: pd.DataFrame, published: pd.DataFrame) -> Verification:
    """Test that new runs neither lean one way nor leave their cells' ranges too often.

    A new draw lies outside the range of n earlier ones with probability 2 / (n + 1) at most.
    """
    matches, lines = True, [f"Another platform: {len(both)} runs, compared statistically."]
    for metric in METRICS:
        ranges = published.groupby(CELL)[metric].agg(["min", "max", "size"])
        table = both.join(ranges, on=CELL)
        now, slack = table[f"{metric}_now"], 1e-9 * table["max"].abs()
        higher, lower = (now > table[metric] + slack).sum(), (now < table[metric] - slack).sum()
        outside = (~now.between(table["min"] - slack, table["max"] + slack)).sum()
        chance = (2 / (table["size"] + 1)).mean()
        p = min(
            stats.binomtest(higher, higher + lower).pvalue if higher + lower else 1.0,
            stats.binomtest(outside, len(table), chance, alternative="greater").pvalue,
        )
        matches &= bool(p >= ALPHA)
        lines.append(
            f"  {metric}: {higher} higher, {lower} lower, {outside} outside their cell's range "
            f"(p = {p:.2g})"
        )
    return Verification(matches, "\n".join(lines))
