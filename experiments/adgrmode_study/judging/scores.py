"""What a table of runs must be before it is judged. Its rows may come from another tool."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from adgrmode.algorithms import ALGORITHMS
from adgrmode.kernels.jit import Ints
from adgrmode_study.columns import CELL, INSTANCE, OWN
from adgrmode_study.judging import _fairness

_GROUP = [*INSTANCE, "algorithm"]
_SETTINGS = [*(name for name in CELL if name not in _GROUP), "ran_algorithm", "ran_problem"]
_SCALES = ["scale", "sitting"]


def require(runs: pd.DataFrame, score: str, seeds: bool = True) -> None:
    """Refuse a table that lacks a column, or whose runs cannot be pooled or set side by side.

    A missing ``score`` is a missing run. Without ``seeds``, a table of means will do.
    """
    key = [*_GROUP, "seed"] if seeds or "seed" in runs else _GROUP
    # Text is slow to compare, so each value gets a number once. A blank gets -1.
    codes = {
        name: pd.factorize(np.asarray(runs[name]))[0]
        for name in (*key, *_SETTINGS, *_SCALES)
        if name in runs
    }
    lacking = [name for name in key if name not in runs or (codes[name] < 0).any()]
    if score not in runs:
        lacking.append(score)
    if lacking:
        raise ValueError(
            f"Each row needs the columns {', '.join(key)} and {score}. "
            f"Missing or blank: {', '.join(lacking)}."
        )
    if len(runs) and not pd.api.types.is_numeric_dtype(runs[score].infer_objects()):
        raise ValueError(f"The column {score} holds something other than numbers.")
    groups = _joint(codes[name] for name in _GROUP)
    leaders = _firsts(groups)[groups]
    for name in (name for name in _SETTINGS if name in runs):
        odd = groups[codes[name] != codes[name][leaders]]
        if len(odd):
            mixed = runs[groups == odd.min()]
            values = ", ".join(map(str, mixed[name].unique()))
            raise ValueError(
                f"The runs of {_cell(mixed)} differ in {name} ({values}). "
                "Keep one setting, or give each its own name in the column algorithm."
            )
    if "seed" in key:
        is_repeated = pd.Index(_joint([groups, codes["seed"]])).duplicated()
        if is_repeated.any():
            twice = runs[is_repeated]
            raise ValueError(
                f"Seed {twice['seed'].iloc[0]} of {_cell(twice)} is there more than once."
            )
    scales = [codes[name] for name in _SCALES if name in runs]
    if scales:
        _fairness.require_comparable(runs.iloc[_firsts(_joint([groups, *scales]))], score)


def _joint(columns: Iterable[Ints]) -> Ints:
    """One code for each row's several, numbered as they first come."""
    joint, *others = columns
    for codes in others:
        joint = pd.factorize(joint * (len(codes) + 1) + codes)[0]
    return joint


def _firsts(codes: Ints) -> Ints:
    """For each code, the first row that has it."""
    return np.unique(codes, return_index=True)[1]


def _cell(rows: pd.DataFrame) -> str:
    return "{algorithm} on {problem}, M = {n_obj}".format_map(rows.iloc[0])


def filled(runs: pd.DataFrame) -> pd.DataFrame:
    """``runs`` with another tool's rows marked as a reader's own: of no reading, and as named."""
    blanks = {"code": OWN, "reading": "", "departs": "", "full_budget": False}
    for name in ("algorithm", "problem"):
        blanks |= {f"{kind}_{name}": runs.get(name, "") for kind in ("ran", "printed")}
    gaps = [name for name in blanks if name in runs and runs[name].isna().any()]
    return runs.assign(**{name: runs[name].fillna(blanks[name]).infer_objects() for name in gaps})


def own_algorithms(runs: pd.DataFrame) -> list[str]:
    """The labels of a reader's algorithms, in their order.

    Those from pymoo are rivals. So are another tool's, but for the first if the reader wrote none.
    """
    if "code" not in runs:
        return []
    marks = runs.reindex(columns=["algorithm", "code", "rival", "paired"]).drop_duplicates()
    shipped = {*ALGORITHMS, "ad-GrMODE"}  # these have a reader's stamp on a reader's problem
    own = marks[
        marks["code"].astype(object).fillna(OWN).str.startswith(OWN)
        & ~marks["rival"].isin([True])
        & ~marks["algorithm"].map(lambda label: label.partition(" (")[0] in shipped).astype(bool)
    ]
    written = own.loc[~own["paired"].isin([False]), "algorithm"]
    return list(written.unique()) or list(own["algorithm"][:1])


def shared(runs: pd.DataFrame, score: str) -> pd.DataFrame:
    """The runs on those instances where every algorithm has a ``score``."""
    scored = runs.dropna(subset=score)
    present = scored.groupby(INSTANCE)["algorithm"].transform("nunique")
    return scored[present == scored["algorithm"].nunique()]
