"""The released figure of fronts, which fetched them itself."""

from typing import Any

import pandas as pd

from adgrmode_study.running.fronts import fronts_of
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures.fronts import fronts_figure
from adgrmode_study.showing.numbering import numbered


def median_fronts(runs: pd.DataFrame, title: str, algorithms: Any, problems: Any) -> Picture:
    """The median run of each algorithm on each instance of ``runs``, with the true front."""
    return fronts_figure(fronts_of(runs, algorithms, problems), numbered(title, runs))
