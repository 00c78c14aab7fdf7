"""Which runs the book's explorer shows, and the links that lead to them."""

import re
from html import escape
from urllib.parse import urlencode

import pandas as pd

from adgrmode.metrics import HV_SAMPLES
from adgrmode_study import protocol
from adgrmode_study.columns import INSTANCE, METRICS, OWN
from adgrmode_study.readings import READINGS

PAGE = "explorer"
_CELLS = {(case.problem, case.n_obj, case.algorithm.label) for case in protocol.STATED}
_ANCHOR = '<a data-view="'


def views(runs: pd.DataFrame, metric: str) -> dict[tuple[str, int, str], str]:
    """By problem, M and algorithm: the query of the view that shows these very runs, if any."""
    if "reading" not in runs or metric not in METRICS:
        return {}
    usual = runs["full_budget"] & (runs["departs"] == "") & runs["reading"].isin(READINGS)
    usual &= runs["seed"].between(1, protocol.RUNS) & ~runs["code"].str.startswith(OWN)
    usual &= (runs["hv_samples"] == HV_SAMPLES) & ~runs["timed"].astype(bool)
    groups = runs.assign(usual=usual).groupby([*INSTANCE, "algorithm"])
    cells = groups.agg(usual=("usual", "all"), runs=("seed", "size"), name=("reading", "first"))
    return {
        cell: urlencode({"problem": cell[0], "n_obj": cell[1], "metric": metric, "reading": name})
        for cell, fits, count, name in cells.itertuples()
        if fits and count == protocol.RUNS and cell in _CELLS
    }


def anchor(query: str, text: str) -> str:
    """A link to a view. It gets its address from :func:`resolve`, so only in the book."""
    return f'{_ANCHOR}{escape(query)}">{escape(text)}</a>'


def resolve(html: str, address: str) -> str:
    """``html`` with its links to views leading to the explorer's page at ``address``."""
    return re.sub(f'{_ANCHOR}([^"]*)"', lambda link: f'<a href="{address}?{link[1]}#{PAGE}"', html)
