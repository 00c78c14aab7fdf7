"""Released tables that no page shows."""

from adgrmode_study._released.showing_tables_designs import ceilings, design_tables
from adgrmode_study._released.showing_tables_readings import (
    fit_summary,
    left_out_table,
    unexplained_table,
)
from adgrmode_study._released.showing_tables_schedules import (
    verdicts_table as schedule_verdicts_table,
)
from adgrmode_study._released.showing_tables_speed import (
    example_table,
    peers_table,
    protocol_time,
    scaling_table,
    targets_table,
)
from adgrmode_study._released.showing_tables_variants import fit_table, population_table

__all__ = [
    "ceilings",
    "design_tables",
    "example_table",
    "fit_summary",
    "fit_table",
    "left_out_table",
    "peers_table",
    "population_table",
    "protocol_time",
    "scaling_table",
    "schedule_verdicts_table",
    "targets_table",
    "unexplained_table",
]
