"""The book's tables: a file for each subject, and here those that notebooks call."""

from adgrmode_study.showing.tables.comparisons import agreement_table, results_table
from adgrmode_study.showing.tables.frames import frame_table
from adgrmode_study.showing.tables.ranks import friedman_table, ranks_table
from adgrmode_study.showing.tables.readings import (
    alternatives_table,
    designs_table,
    differences_table,
    rates_table,
    steps_table,
)
from adgrmode_study.showing.tables.schedules import choices_table
from adgrmode_study.showing.tables.setup import problems_table, settings_table
from adgrmode_study.showing.tables.speed import runtime_table
from adgrmode_study.showing.tables.tallies import overall_table
from adgrmode_study.showing.tables.tweaks import tweak_report
from adgrmode_study.showing.tables.variants import changes_table, losses_table
from adgrmode_study.showing.tables.verdicts import (
    claims_table,
    duels_table,
    misprint_tables,
    robustness_table,
    verdicts_table,
)

__all__ = [
    "agreement_table",
    "alternatives_table",
    "changes_table",
    "choices_table",
    "claims_table",
    "designs_table",
    "differences_table",
    "duels_table",
    "frame_table",
    "friedman_table",
    "losses_table",
    "misprint_tables",
    "overall_table",
    "problems_table",
    "ranks_table",
    "rates_table",
    "results_table",
    "robustness_table",
    "runtime_table",
    "settings_table",
    "steps_table",
    "tweak_report",
    "verdicts_table",
]
