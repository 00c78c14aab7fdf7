"""What makes a comparison unfair: other scales, which are refused, and budgets, which are said."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from adgrmode._warn import warn
from adgrmode.problems import FIXED
from adgrmode_study.columns import INSTANCE, METRICS
from adgrmode_study.labels import shown

# The fitted reading searches these in [0, 1] for MODE alone, and its captions say so.
_SAME_SCALE = {f"{name}-unit": name for name in FIXED}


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


def require_comparable(runs: pd.DataFrame, metric: str) -> None:
    """Refuse an instance whose runs had other problems or fronts, or for times, other sittings."""
    if "scale" in runs:
        _require_one_scale(runs, metric)
    if metric == "seconds" and "timed" in runs and runs["timed"].isin([False]).any():
        for sides in _mixed(runs.assign(who=runs["algorithm"]), ["who"]):
            raise ValueError(
                f"The times {sides} cannot be compared, since other work shared the machine. "
                "Ask for all the algorithms in one call, with timed=True."
            )
    if metric == "seconds" and "sitting" in runs:
        for sides in _mixed(runs, ["sitting", "timed"] if "timed" in runs else ["sitting"]):
            raise ValueError(
                f"The times {sides} were not taken in one sitting, so they cannot be compared. "
                "Ask for all the algorithms in one call, with timed=True."
            )


def _require_one_scale(runs: pd.DataFrame, metric: str) -> None:
    rows = zip(*(runs[name].tolist() for name in (*INSTANCE, "scale")), strict=True)
    found = {(problem, m, _SAME_SCALE.get(scale, scale)) for problem, m, scale in set(rows)}
    if len(found) == len({(problem, m) for problem, m, _ in found}):
        return
    runs = runs.loc[runs["scale"].fillna("") != "", [*INSTANCE, "algorithm", "scale"]]
    runs = runs.reset_index(drop=True)
    if runs.empty:
        return
    halves = runs["scale"].replace(_SAME_SCALE).str.partition("/")
    runs = runs.assign(ran=halves[0].replace("", None), front=halves[2])
    for sides in _mixed(runs[halves[1] == ""], ["ran"], named=True):
        raise ValueError(
            f"The runs {sides} had different problems under one name. Give all the same reading."
        )
    for sides in _mixed(runs, ["front"] if metric in METRICS else []):
        raise ValueError(
            f"The runs {sides} were scored against different reference fronts. Give the problem "
            "one front, or if it has none, run all the algorithms in one call."
        )
    for sides in _mixed(runs, ["ran"]):
        raise ValueError(
            f"The runs {sides} had different problems under one name: their variables or their "
            "values differ. Run all on one problem, or give each problem its own name."
        )


def _mixed(runs: pd.DataFrame, columns: list[str], named: bool = False) -> Iterator[str]:
    """For each instance on which the runs differ in these columns, who is on each side."""
    if not columns:
        return
    distinct = runs[[*INSTANCE, "algorithm", *columns]].dropna().drop_duplicates()
    for (problem, m), instance in distinct.groupby(INSTANCE, sort=False):
        sides = [
            ", ".join(map(shown, side["algorithm"])) + (f" ({key[0]})" if named else "")
            for key, side in instance.groupby(columns, sort=False)
        ]
        if len(sides) > 1:
            yield f"of {' and those of '.join(sides)} on {problem}, M = {m},"


def reference_note(runs: pd.DataFrame) -> str:
    """A sentence on the reference front of each problem that is not a benchmark."""
    if "reference" not in runs:
        return ""
    told = runs.loc[runs["reference"].fillna("") != "", ["reference", "problem"]].drop_duplicates()
    parts = [
        f"on {', '.join(map(str, some['problem']))} it is {reference}"
        for reference, some in told.groupby("reference", sort=False)
    ]
    return f"The scores need a reference front: {'; '.join(parts)}." if parts else ""


def cautions(runs: pd.DataFrame, paired: bool) -> list[str]:
    """What a reader must know before trusting a test of ``runs``, which may be a ``paired`` one."""
    notes = [
        _unequal_note(budgets(runs)),
        _pairing_note(runs) if paired else "",
    ]
    return [note for note in notes if note]


def caption_notes(runs: pd.DataFrame, paired: bool) -> str:
    """The reference, the :func:`cautions`, and whose budget is not known while another's is."""
    notes = [reference_note(runs), *cautions(runs, paired)]
    spent = budgets(runs)
    unknown = ", ".join(map(shown, spent.index[spent.isna()].unique("algorithm")))
    if unknown and spent.notna().any():
        notes.append(f"The budget of evaluations is not known for {unknown}.")
    return "".join(f" {note}" for note in notes if note)


def warn_of(runs: pd.DataFrame, paired: bool = False) -> None:
    """Give each of the :func:`cautions` as a warning."""
    for note in cautions(runs, paired):
        warn(note, UserWarning)
