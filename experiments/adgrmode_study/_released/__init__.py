"""What serves only the programs of earlier releases. The book uses none of it.

The names that have left the module ``showing.tables.speed`` are in ``showing_tables_speed.py``,
and so on. ``paths.py`` finds them there.
"""
