"""Numbers in, a page out: tables, figures and sentences."""

from adgrmode_study.showing.display import Prose, listing, reading_note

__all__ = ["Prose", "listing", "reading_note"]
