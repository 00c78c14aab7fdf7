"""A Sphinx extension: ``{timings} scaling`` shows a table from ``data/benchmarks``."""

from statistics import median

import pandas as pd
from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx.application import Sphinx

from adgrmode_study.judging.speed import PYMOO, measured
from adgrmode_study.showing.display import Table
from adgrmode_study.showing.tables import frame_table


def _building() -> Table:
    stored = measured("building")
    seconds = {name: median(times) for name, times in stored["seconds"].items()}
    rows = {
        "A chapter with a changed F, which makes 140 runs": ("first_tweak", "next_tweak"),
        "The book, after that": ("first_book", "cached_book"),
    }
    table = [[row, *(f"{seconds[name]:.0f} s" for name in names)] for row, names in rows.items()]
    caption = f"On {stored['cores']} cores of {stored['cpu']}, once all is installed."
    return Table("Building", caption, ["", "the first time", "afterwards"], table, wrap=True)


def _protocol() -> Table:
    stored = measured("protocol")
    minutes = (f"{stored[name] / 60:.0f} minutes" for name in ("seconds", "cpu_seconds"))
    rows = [[f"{stored['runs']:,} runs", *minutes]]
    caption = f"From an empty cache, on {stored['workers']} cores of {stored['cpu']}."
    return Table("The paper's runs", caption, ["", "wall time", "CPU time"], rows, wrap=True)


def _overheads() -> Table:
    stored = measured("overheads")
    calls = {
        "short_runs": ("run_grid of 7 short runs", "the runs themselves"),
        "fronts": ("The fronts of 140 runs of your own", "the study that made them"),
        "files": ("score of 30 files with 10 objectives", "the same as arrays"),
        "archive": ("score of a file of 100,000 points", "np.loadtxt and the metrics"),
    }
    rows = []
    for name, (call, work) in calls.items():
        seconds = pd.DataFrame(stored["seconds"][name]).median()
        ratio = seconds["call"] / seconds["work"]
        rows.append([call, f"{seconds['call']:.2f}", work, f"{ratio:.2f}"])
    caption = f"Medians after warm-up, on {stored['cores']} cores of {stored['cpu']}."
    return Table("A study", caption, ["", "seconds", "against", "ratio"], rows, wrap=True)


def _libraries() -> Table:
    stored = measured("speed")
    seconds = pd.DataFrame(stored["run_seconds"]).rename_axis("algorithm")
    table = pd.DataFrame()
    formats: dict[str, str] = {}
    for m in seconds:
        table[f"seconds, M = {m}"] = seconds[m]
        table[f"over pymoo, M = {m}"] = seconds.loc[PYMOO, m] / seconds[m]
        formats |= {f"seconds, M = {m}": "{:.3f}", f"over pymoo, M = {m}": "{:.1f}"}
    caption = (
        f"The median of {stored['rounds']} runs on one core of {stored['cpu']}, with "
        f"{stored['peers']}. Beside each time, how many times faster it is than pymoo's NSGA-III."
    )
    return frame_table(table, "Side by side", caption, formats)


def _example() -> Table:
    stored = measured("speed")
    seconds = pd.DataFrame(stored["example_seconds"]).rename_axis("algorithm")
    caption = f"Median seconds of {stored['rounds']} runs, made in turns on one core."
    return frame_table(seconds, "The README's example", caption, "{:.3g}")


def _scaling() -> Table:
    stored = measured("speed")
    sizes = pd.DataFrame(stored["scaling"]).T.rename_axis("algorithm")
    seconds = sizes.map(lambda cost: cost["seconds"])
    megabytes = sizes.map(lambda cost: cost["megabytes"])
    growth = pd.DataFrame(
        {
            "seconds": seconds["base"],
            "time at 10 N": seconds["10 N"] / seconds["base"],
            "time at 10 D": seconds["10 D"] / seconds["base"],
            "MB": megabytes["base"],
            "MB at 10 N": megabytes["10 N"],
            "MB at 10 D": megabytes["10 D"],
        }
    )
    formats = {"seconds": "{:.3f}", "time at 10 N": "{:.1f}×", "time at 10 D": "{:.1f}×"}
    caption = f"Over {stored['scaling_generations']} generations. Memory is the process's peak."
    return frame_table(growth, "Scaling", caption, formats)


TABLES = {
    table.__name__.removeprefix("_"): table
    for table in (_building, _protocol, _overheads, _libraries, _example, _scaling)
}


class _Timings(Directive):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", TABLES[self.arguments[0]]()._repr_html_(), format="html")]


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx calls this."""
    app.add_directive("timings", _Timings)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
