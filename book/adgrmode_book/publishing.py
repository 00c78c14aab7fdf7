"""Make today's runs and verdict the committed ones."""

import re
from pathlib import Path

import pandas as pd

from adgrmode._files import write_atomically
from adgrmode_study import protocol
from adgrmode_study.running import curve_store
from adgrmode_study.running.filing import run_reading, run_readings
from adgrmode_study.running.grids import all_of, run_grid
from adgrmode_study.running.request import old_runs_wanted
from adgrmode_study.running.solutions import median_runs, solutions
from adgrmode_study.running.store import Store
from adgrmode_study.showing import headline
from adgrmode_study.showing.figures.claims import what_helps


def publish_runs() -> tuple[int, int]:
    """Replace the published results with the book's runs. Returns how many runs and fronts."""
    if old_runs_wanted():
        raise ValueError("Only today's runs can be published. Leave out OLD_RUNS.")
    with all_of(protocol.BOOK) as runs:
        drawn = pd.concat([median_runs(run_grid(**grid)) for grid in protocol.DRAWN])
    Store().publish(runs, {run["digest"]: solutions(run) for _, run in drawn.iterrows()})
    return len(runs), len(drawn)


def update_readme(root: Path) -> None:
    """Rewrite what stands between the README's markers, and its picture, as on the front page."""
    papers = "rivals, grid-settings", "DTLZ, WFG, real-world"
    both = run_readings(*papers, protocol.N_OBJ, protocol.RUNS)
    controls = run_reading(headline.CONTROLS, "DTLZ, WFG", reading="stated")
    stated = headline.with_controls(both["stated"], controls)
    answers = headline.answers(both, stated).text.replace("](", "](experiments/")
    readme = root / "README.md"
    between = r"(?s)(?<=<!-- answers -->\n).*(?=\n<!-- /answers -->)"
    text = re.sub(between, lambda _: answers, readme.read_text(encoding="utf-8"))
    write_atomically(readme, text.encode())
    write_atomically(root / "book" / "_static" / "verdicts.png", what_helps(stated).png())


def watched_runs() -> pd.DataFrame:
    """The runs whose convergence curves the book draws."""
    return run_reading(protocol.COMPARED, *protocol.PROBED, protocol.CURVE_RUNS, "fitted")


def publish_curves() -> None:
    """Replace the published curves with the book's."""
    curve_store.publish(watched_runs())
