"""What makes a comparison unfair unless it is said: unequal budgets, and runs with no partner."""

import numpy as np
import pandas as pd

from adgrmode._warn import warn
from adgrmode_study.columns import INSTANCE
from adgrmode_study.labels import shown


def budgets(runs: pd.DataFrame) -> pd.Series:
    """The mean evaluations of a run, by instance and algorithm. NaN where they are not known."""
    if "evaluations" in runs:
        spent = runs["evaluations"]
    elif "pop_size" in runs and "generations" in runs:
        spent = runs["pop_size"] * (runs["generations"] + 1)
    else:
        spent = pd.Series(np.nan, runs.index)
    groups = runs.assign(evaluations=spent.astype(float)).groupby(
        [*INSTANCE, "algorithm"], sort=False
    )
    return groups["evaluations"].mean().round()


def _unequal_note(spent: pd.Series) -> str:
    """A sentence on how many evaluations each side had, if the :func:`budgets` differ."""
    differing = spent[spent.groupby(INSTANCE).transform("nunique") > 1].dropna()
    if differing.empty:
        return ""
    sides: dict[str, list[str]] = {}
    for label, own in differing.groupby("algorithm", sort=False):
        amount = " to ".join(f"{n:,.0f}" for n in sorted({own.min(), own.max()}))
        sides.setdefault(amount, []).append(shown(str(label)))
    had = "; ".join(f"{amount} for {', '.join(labels)}" for amount, labels in sides.items())
    some, instances = (each.groupby(INSTANCE).ngroups for each in (differing, spent))
    where = f" on {some} of the {instances} instances" if some < instances else ""
    return f"The budgets differ{where}, which can decide a comparison. Evaluations a run: {had}."


def _from_outside(runs: pd.DataFrame) -> pd.Series:
    """Which rows ``score`` made."""
    return runs["paired"].isin([False]) if "paired" in runs else pd.Series(False, runs.index)


def _pairing_note(runs: pd.DataFrame) -> str:
    """A sentence for a paired test of runs that came from another tool, if there are any."""
    alone = runs.loc[_from_outside(runs), "algorithm"].unique()
    if len(alone) == 0:
        return ""
    return (
        f"The runs of {', '.join(map(shown, alone))} are not paired with the others by seed, so "
        'the signed-rank test pairs them arbitrarily. Use test="ranksum".'
    )


def _problem_note(runs: pd.DataFrame) -> str:
    """A sentence if a reading ran another problem than the one that another tool's runs name."""
    if "ran_problem" not in runs:
        return ""
    outside = _from_outside(runs)
    ours = runs[~outside & runs["problem"].isin(runs.loc[outside, "problem"])]
    ours = ours[ours["ran_problem"].notna() & (ours["ran_problem"] != ours["problem"])]
    if ours.empty:
        return ""
    swaps = (ours["ran_problem"] + " for " + ours["problem"]).unique()
    theirs = ", ".join(map(shown, runs.loc[outside, "algorithm"].unique()))
    return (
        f"The problems differ: the reading ran {', '.join(swaps)}, while the runs of {theirs} "
        "were scored on the problem as named."
    )


def cautions(runs: pd.DataFrame, paired: bool) -> list[str]:
    """What a reader must know before trusting a test of ``runs``, which may be a ``paired`` one."""
    notes = [
        _unequal_note(budgets(runs)),
        _problem_note(runs),
        _pairing_note(runs) if paired else "",
    ]
    return [note for note in notes if note]


def caption_notes(runs: pd.DataFrame, paired: bool) -> str:
    """The :func:`cautions`, and whose budget is not known while another's is."""
    notes = cautions(runs, paired)
    spent = budgets(runs)
    unknown = ", ".join(map(shown, spent.index[spent.isna()].unique("algorithm")))
    if unknown and spent.notna().any():
        notes.append(f"The budget of evaluations is not known for {unknown}.")
    return "".join(f" {note}" for note in notes)


def warn_of(runs: pd.DataFrame, paired: bool = False) -> None:
    """Give each of the :func:`cautions` as a warning."""
    for note in cautions(runs, paired):
        warn(note, UserWarning)
