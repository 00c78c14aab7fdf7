"""Released tables that no page shows."""

from adgrmode_study._released.showing_tables_speed import targets_table

__all__ = ["targets_table"]
