"""Make today's runs and verdict the committed ones."""

import re
from pathlib import Path

import pandas as pd

from adgrmode._files import write_atomically
from adgrmode_study import protocol
from adgrmode_study.running import curve_store
from adgrmode_study.running.campaign import all_of, run_grid
from adgrmode_study.running.filing import run_reading
from adgrmode_study.running.solutions import median_runs, solutions
from adgrmode_study.running.store import Store
from adgrmode_study.running.validity.request import old_runs_wanted
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.headline import both_readings, summary, verdict_picture


def publish_runs() -> tuple[int, int]:
    """Replace the published results with the book's runs. Returns how many runs and fronts."""
    if old_runs_wanted():
        raise ValueError("Only today's runs can be published. Leave out OLD_RUNS.")
    with all_of(protocol.BOOK) as runs:
        drawn = pd.concat([median_runs(run_grid(**grid)) for grid in protocol.DRAWN])
    Store().publish(runs, {run["digest"]: solutions(run) for _, run in drawn.iterrows()})
    return len(runs), len(drawn)


def update_readme(root: Path) -> None:
    """Rewrite the README's verdict, between its two markers, and its figure."""
    runs = both_readings()
    readme, block = root / "README.md", r"(?s)(?<=<!-- verdict -->\n).*(?=\n<!-- /verdict -->)"
    text = re.sub(block, lambda _: summary(runs).text, readme.read_text(encoding="utf-8"))
    write_atomically(readme, text.encode())
    if isinstance(figure := verdict_picture(runs), Picture):
        write_atomically(root / "book" / "_static" / "verdicts.png", figure.png())


def watched_runs() -> pd.DataFrame:
    """The runs whose convergence curves the book draws."""
    return run_reading(protocol.COMPARED, *protocol.PROBED, protocol.CURVE_RUNS, "fitted")


def publish_curves() -> None:
    """Replace the published curves with the book's."""
    curve_store.publish(watched_runs())
