"""The explorer: every run of an instance against the printed mean, and the median fronts."""

import shlex
from typing import Any

import numpy as np
import pandas as pd

from adgrmode import checks
from adgrmode.problems import PROBLEMS
from adgrmode_study import parameters, protocol
from adgrmode_study.judging import paper
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.readings import READINGS
from adgrmode_study.running import filing
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.solutions import cell_of, median_runs, solutions
from adgrmode_study.running.store import INSTANCE, METRICS
from adgrmode_study.running.validity.own_code import OWN
from adgrmode_study.showing.display import LEGEND, in_words, number
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.style import literal, look, panels
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.interactive.view import View, rounded
from adgrmode_study.showing.narrative import count

_PAPERS = protocol.RIVALS + protocol.GRID_SETTINGS
_FRONT_POINTS = 500  # the most of a true front to draw
_Key = tuple[str, int, str]  # problem, M and algorithm


def explore(
    algorithms: Any,
    problems: Any,
    n_obj: Any,
    runs: Any,
    reading: Any = None,
    metric: Any = "hv",
    fronts: Any = "kept",
    *,
    pop_size: Any = None,
    generations: Any = None,
) -> View:
    """A view of each instance under ``reading``, or under both. It opens on ``metric``.

    ``fronts`` is ``kept``, for the instances whose median fronts are published, or ``all``,
    which makes the other median runs again from their seeds.
    """
    metric = checks.find_name(str(metric).replace("+", "_plus"), METRICS, "metric")
    fronts = checks.find_name(fronts, ("kept", "all"), "choice of fronts")
    names = [name] if (name := parameters.reading_name(reading)) else list(READINGS)[::-1]
    plans = {
        name: filing.in_paper(filing.planned(algorithms, problems, n_obj, name, pop_size))
        for name in names
    }
    pool = filing.fetch(plans.values(), runs, generations)
    labels = [algorithm.label for algorithm in parameters.algorithm_list(algorithms)]
    changed = {
        "algorithms": None if tuple(labels) == _PAPERS else ", ".join(labels),
        "runs": None if (seeds := parameters.run_count(runs)) == protocol.RUNS else seeds,
        "pop_size": parameters.scalar(pop_size),
        "generations": parameters.scalar(generations),
        "fronts": None if fronts == "kept" else fronts,
    }
    drawer = _Fronts(algorithms, problems, everywhere=fronts == "all")
    views: list[dict[str, Any]] = []
    lines = []
    for name, plan in plans.items():
        filed = filing.file(pool, plan, name)
        views += (found := _views(filed, drawer, changed))
        drawn = sum(len(view["fronts"]) for view in found)
        means = ", ".join(f"{METRIC_NAMES[m]} {number(filed[m].median(), m)}" for m in METRICS)
        sizes = count(len(found), "instance"), count(len(filed), "run"), count(drawn, "front")
        lines.append(f"{name}: {', '.join(sizes)}; median {means}")
    values = {
        "metrics": {m: METRIC_NAMES[m] for m in METRICS},
        "metric": metric,
        "views": views,
        "truths": drawer.truths,
    }
    caption = (
        f"Each dot is one run, and the bar is the printed mean. A larger HV is better, and a "
        f"smaller IGD or IGD+. {LEGEND}"
    )
    still = _still(views[0], metric)
    return View(still, "Explorer", caption, "explorer", lambda: values, tuple(lines))


def _views(runs: pd.DataFrame, drawer: "_Fronts", changed: dict[str, Any]) -> list[dict[str, Any]]:
    """One reading's runs, an instance at a time."""
    summaries, usual = {m: _summaries(runs, m) for m in METRICS}, links.views(runs, "hv")
    scores, views = {m: runs[m].to_numpy() for m in METRICS}, []
    for (problem, m), instance in runs.groupby(INSTANCE, sort=False):
        first, rows = instance.iloc[0], []
        places = instance.groupby("algorithm", sort=False).groups
        for label, at in places.items():
            row: dict[str, Any] = {"name": shown(label)}
            for metric, summary in summaries.items():
                row[metric] = [*summary[problem, m, label], rounded(scores[metric][at], 5)]
            rows.append(row)
        ran = instance["ran_problem"].mode()[0]
        about = problem + " row" * (problem in protocol.REAL_WORLD)
        about += f", run as {in_words(ran, 'the ')}" * (in_words(ran) != problem)
        about += f", with {m} objectives: "
        about += f"{count(instance['seed'].nunique(), 'run')} of {first['pop_size']} members and "
        about += f"{count(int(first['generations']), 'generation')}, {first['reading']} reading."
        if not any((problem, m, label) in usual for label in places):
            about += " The parameters were changed: these are not the runs of the book's tables."
        view = {"problem": problem, "n_obj": str(m), "reading": first["reading"], "about": about}
        view |= {"rows": rows, "fronts": drawer(instance), "command": _command(instance, changed)}
        views.append(view)
    return views


def _summaries(runs: pd.DataFrame, metric: str) -> dict[_Key, list[Any]]:
    """For each cell: our mean and the printed one as text, the latter's value, and agreement."""
    cells = paper.against_print(runs, metric)
    if metric == "hv":  # only Tables A1 and A2 have the other grid settings
        others = paper.against_print(runs, metric, "grid_settings_hv")
        absent = cells["printed_mean"].isna() & cells["printed_note"].isna()
        cells = pd.concat([cells[~absent], others[absent]])
    found = {}
    for cell in cells.itertuples():
        agrees = None if pd.isna(cell.agrees) else bool(cell.agrees)
        value = None if pd.isna(cell.printed_mean) else cell.printed_mean
        mark = {True: "✓", False: "≠", None: "n/c"}[agrees]
        printed = "n/a" if value is None else f"{number(value, metric)} {mark}"
        if pd.notna(cell.printed_note):
            printed, value = "misprint", None
        key = cell.problem, cell.n_obj, cell.algorithm
        found[key] = [number(cell.mean, metric), printed, value, agrees]
    return found


def _command(instance: pd.DataFrame, changed: dict[str, Any]) -> str | None:
    """The command that makes just these runs, if there is one: a reader's own code has none."""
    first = instance.iloc[0]
    problem, m, reading = first["problem"], int(first["n_obj"]), first["reading"]
    if instance["code"].str.startswith(OWN).any():
        return None
    try:  # a label or a name may mean something else when it is typed alone
        given = changed["algorithms"] or _PAPERS[0]
        plan = filing.in_paper(filing.planned(given, problem, m, reading))
    except (ValueError, TypeError):
        return None
    ran = set(zip(instance["ran_algorithm"], instance["ran_problem"], strict=True))
    if not ran >= {(each.ran.algorithm.label, each.ran.problem) for each in plan}:
        return None
    settings = {"NB": links.PAGE, "reading": reading, "problems": problem, "n_obj": m} | changed
    words = [f"{key}={shlex.quote(str(v))}" for key, v in settings.items() if v is not None]
    return " ".join(["make notebook", *words])


class _Fronts:
    """Gives an instance's median fronts, and gathers the true fronts that go with them."""

    def __init__(self, algorithms: Any, problems: Any, everywhere: bool) -> None:
        self.given, self.everywhere = (algorithms, problems), everywhere
        self.kept = {cell.key[1:3] for grid in protocol.DRAWN for cell in make_cells(**grid)}
        self.truths: dict[str, Any] = {}

    def __call__(self, runs: pd.DataFrame) -> list[dict[str, Any]]:
        first = runs.iloc[0]
        if not self.everywhere:
            if (first["ran_problem"], first["n_obj"]) not in self.kept:
                return []
            runs = runs[~runs["algorithm"].isin({*_PAPERS} - {*protocol.COMPARED})]
        return [
            {
                "name": shown(run["algorithm"]),
                "note": f"seed {run['seed']}, HV {number(run['hv'], 'hv')}",
                "points": rounded(solutions(run, *self.given).filter(regex="^f")),
                "truth": self._truth(run),
            }
            for _, run in median_runs(runs).iterrows()
        ]

    def _truth(self, run: pd.Series) -> str:
        name = run["ran_problem"]
        name = name.removesuffix("-unit") if name in PROBLEMS else name  # which has the same front
        if (key := f"{name} {run['n_obj']}") not in self.truths:
            problem = cell_of(run, *self.given).problem
            F, m = problem.pareto_front(), run["n_obj"]
            F = F[:: -(-len(F) // _FRONT_POINTS)] if m <= 3 else np.array([F.min(0), F.max(0)])
            axes = problem.objectives or [f"f{k + 1}" for k in range(m)]
            self.truths[key] = {"axes": list(axes), "points": rounded(F)}
        return key


def _still(view: dict[str, Any], metric: str) -> Any:
    """The first view, for a page without scripts."""
    rows = view["rows"]
    figure, (ax,) = panels(1, 1, 0.8 + 0.24 * len(rows))
    for y, row in enumerate(rows):
        _, _, printed, _, scores = row[metric]
        heights, color = y + np.linspace(-0.25, 0.25, len(scores)), look(row["name"].rstrip("†"))
        ax.scatter(np.array(scores, float), heights, s=9, linewidths=0, color=color["color"])
        if printed is not None:
            ax.vlines(printed, y - 0.42, y + 0.42, color="#1a5fb4", label="printed mean")
    ax.set_yticks(range(len(rows)), [literal(row["name"]) for row in rows])
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel=METRIC_NAMES[metric])
    ax.grid(axis="y", color="0.92")
    style.title(ax, f"{literal(view['problem'])}, M = {view['n_obj']}, {view['reading']} reading")
    style.legend(figure)
    return figure
