"""Numbers in, a page out: tables, figures and sentences."""
