"""Numbers in, a page out: tables, figures and sentences."""

from adgrmode.study.showing.display import Prose, listing

__all__ = ["Prose", "listing"]
