"""The book's figures: a file for each subject, and here those that notebooks call."""

from adgrmode_study.showing.figures.claims import lone_shares, score_and_grid
from adgrmode_study.showing.figures.comparisons import (
    agreement,
    changes,
    outcomes,
    runtimes,
    signs_by_subject,
)
from adgrmode_study.showing.figures.curves import curves_figure
from adgrmode_study.showing.figures.fronts import (
    fronts_figure,
    grid_axis,
    grid_leaders,
    reference_fronts,
)
from adgrmode_study.showing.figures.ranks import grid_ranks, rank_diagram

__all__ = [
    "agreement",
    "changes",
    "curves_figure",
    "fronts_figure",
    "grid_axis",
    "grid_leaders",
    "grid_ranks",
    "lone_shares",
    "outcomes",
    "rank_diagram",
    "reference_fronts",
    "runtimes",
    "score_and_grid",
    "signs_by_subject",
]
