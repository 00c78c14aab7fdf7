"""What algorithms, problems, readings, metrics and counts are called in plain text."""

from collections.abc import Collection

import pandas as pd

from adgrmode.algorithms import ALGORITHMS

METRIC_NAMES = {"hv": "HV", "igd": "IGD", "igd_plus": "IGD+", "seconds": "seconds"}
# The paper's letters name the rows of its Table 6, and a reading may run another problem in a row.
_DESIGNS = {
    "RCBD": "concrete beam",
    "PVD": "pressure vessel",
    "GTD": "gear train",
    "HCD": "hatch cover",
}


def shown(label: str) -> str:
    """An algorithm's label, with a dagger if it is a reconstruction."""
    known = ALGORITHMS.get(label.partition(" (")[0])
    return f"{label}†" if known and known.reconstruction else label


def in_words(problem: str, article: str = "") -> str:
    """What a design problem is of; any other problem's name."""
    words = _DESIGNS.get(problem.removesuffix("-unit"))
    if not words:
        return problem
    return f"{article}{words} in [0, 1]" if problem.endswith("-unit") else f"{article}{words}"


def ran_otherwise(runs: pd.DataFrame) -> list[str]:
    """Each problem and algorithm that ran under another's name in these rows."""
    found = []
    for kind in ("problem", "algorithm"):
        if f"ran_{kind}" not in runs:
            continue
        pairs = runs[[kind, f"ran_{kind}"]].drop_duplicates().dropna()
        for name, ran in pairs.itertuples(index=False):
            if ran != name:
                found.append(f"{in_words(ran, 'the ')} for {name}" if name in _DESIGNS else ran)
    return found


def ran_otherwise_note(runs: pd.DataFrame) -> str:
    """:func:`ran_otherwise` as a sentence with a space before it, or nothing."""
    found = ran_otherwise(runs)
    return f" These ran in place of the standard ones: {'; '.join(found)}." if found else ""


def reading_of(runs: pd.DataFrame) -> str:
    """What the rows show: ``fitted``, ``partly fitted``, ``stated``, or nothing.

    It is nothing if they are of no reading, or if the fitted one changed none of them.
    """
    if "reading" not in runs:
        return ""
    asked = next((name for name in runs["reading"].dropna().unique() if name), "")
    if asked != "fitted":
        return asked
    as_named = runs["departs"].fillna("").ne("").any()
    if ran_otherwise(runs):
        return "partly fitted" if as_named else "fitted"
    return "stated" if as_named else ""


def reading_note(runs: pd.DataFrame) -> str:
    """For a caption: which reading the rows show, and all that ran under another's name."""
    name = reading_of(runs)
    return (f" {name.capitalize()} reading." if name else "") + ran_otherwise_note(runs)


def budget(runs: pd.DataFrame) -> str:
    """``12 members and 2 generations``, or nothing if the budget is the paper's."""
    if "full_budget" not in runs:
        return ""
    other = runs.loc[runs["full_budget"].isin([False]), ["pop_size", "generations"]].dropna()
    if other.empty:
        return ""
    members, generations = (span(other[name].astype(int)) for name in other)
    unit = "generation" if generations == "1" else "generations"
    return f"{members} members and {generations} {unit}"


def budget_note(runs: pd.DataFrame) -> str:
    """For a caption: the :func:`budget`, if it is not the paper's."""
    text = budget(runs)
    return f" The budget is not the paper's: runs of {text}." if text else ""


def span(counts: Collection[int]) -> str:
    """``30``, or ``29 to 30``."""
    return " to ".join(map(str, sorted({min(counts, default=0), max(counts, default=0)})))


def score(counts: tuple[int, ...]) -> str:
    """Wins, ties and losses as ``w/t/l``."""
    return "/".join(map(str, counts))
