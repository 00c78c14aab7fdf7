"""The ablation's released fit to print. The chapter now works it out itself."""

import pandas as pd

from adgrmode_study.judging import paper
from adgrmode_study.protocol import PROPOSED


def fit_to_print(runs: pd.DataFrame) -> pd.DataFrame:
    """How near each variant comes to the HV printed for ad-GrMODE1*, where that is comparable."""
    rows = []
    for label, group in runs.groupby("algorithm", sort=False):
        cells = paper.against_print(group.assign(algorithm=PROPOSED[0]), "hv")
        cells = cells.dropna(subset="agrees")
        if len(cells):
            rows.append([label, cells["agrees"].sum(), len(cells), paper.errors(cells).median()])
    return pd.DataFrame(rows, columns=["algorithm", "agree", "judged", "median_error"])
