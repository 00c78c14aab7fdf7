"""The explorer: every run of an instance against the printed mean, and the median fronts."""

import math
import shlex
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from adgrmode import checks
from adgrmode.problems import PROBLEMS
from adgrmode_study import parameters, protocol
from adgrmode_study.columns import INSTANCE, METRICS, OWN
from adgrmode_study.judging import paper
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.running import filing
from adgrmode_study.running.fronts import Front
from adgrmode_study.running.planning import make_cells
from adgrmode_study.showing.display import LEGEND, in_words, number
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.style import literal, look, panels
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.interactive.view import View, rounded
from adgrmode_study.showing.narrative import count

_PAPERS = protocol.RIVALS + protocol.GRID_SETTINGS
_FRONT_POINTS = 500  # the most of a true front to draw
_Key = tuple[str, int, str]  # problem, M and algorithm


class Explorer:
    """What the explorer was asked for. It opens on ``metric``.

    ``fronts`` is ``kept``, for the instances whose median fronts are published, or ``all``.
    """

    def __init__(
        self,
        algorithms: Any,
        runs: Any,
        metric: Any = "hv",
        fronts: Any = "kept",
        pop_size: Any = None,
        generations: Any = None,
    ) -> None:
        self._metric = checks.find_name(str(metric).replace("+", "_plus"), METRICS, "metric")
        fronts = checks.find_name(fronts, ("kept", "all"), "choice of fronts")
        labels = [algorithm.label for algorithm in parameters.algorithm_list(algorithms)]
        seeds = parameters.run_count(runs)
        self._changed = {
            "algorithms": None if tuple(labels) == _PAPERS else ", ".join(labels),
            "runs": None if seeds == protocol.RUNS else seeds,
            "pop_size": parameters.scalar(pop_size),
            "generations": parameters.scalar(generations),
            "fronts": None if fronts == "kept" else fronts,
        }

    def with_fronts(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Those of one reading's runs whose median fronts are to be drawn."""
        if self._changed["fronts"]:
            return runs
        kept = {cell.key[1:3] for grid in protocol.DRAWN for cell in make_cells(**grid)}
        ran = runs.groupby(INSTANCE)["ran_problem"].transform("first")
        published = pd.MultiIndex.from_arrays([ran, runs["n_obj"]]).isin(kept)
        return runs[published & ~runs["algorithm"].isin({*_PAPERS} - {*protocol.COMPARED})]

    def view(self, results: dict[str, pd.DataFrame], fronts: dict[str, list[Front]]) -> View:
        """Each instance, from the runs and the median fronts of each reading."""
        views: list[dict[str, Any]] = []
        truths: dict[str, Any] = {}
        lines = []
        for name, runs in results.items():
            found = _views(runs, fronts[name], self._changed)
            views += found
            samples = {_truth_name(front): front for front in fronts[name]}
            truths |= {key: _truth(front) for key, front in samples.items()}
            sizes = [
                count(len(found), "instance"),
                count(len(runs), "run"),
                count(len(fronts[name]), "front"),
            ]
            medians = [f"{METRIC_NAMES[m]} {number(runs[m].median(), m)}" for m in METRICS]
            lines.append(f"{name}: {', '.join(sizes)}; median {', '.join(medians)}")
        values = {
            "metrics": {m: METRIC_NAMES[m] for m in METRICS},
            "metric": self._metric,
            "views": views,
            "truths": truths,
        }
        caption = (
            f"Each dot is one run, and the bar is the printed mean. A larger HV is better, and a "
            f"smaller IGD or IGD+. {LEGEND}"
        )
        still = _still(views[0], self._metric)
        return View(still, "Explorer", caption, "explorer", lambda: values, tuple(lines))


def _views(
    runs: pd.DataFrame, fronts: list[Front], changed: dict[str, Any]
) -> list[dict[str, Any]]:
    """One reading's runs, an instance at a time."""
    summaries = {metric: _summaries(runs, metric) for metric in METRICS}
    scores = {metric: runs[metric].to_numpy() for metric in METRICS}
    usual = links.views(runs, "hv")
    drawn = defaultdict(list)
    for front in fronts:
        drawn[front.run["problem"], front.run["n_obj"]].append(_front(front))
    views = []
    for (problem, m), instance in runs.groupby(INSTANCE, sort=False):
        places = instance.groupby("algorithm", sort=False).groups
        rows = []
        for label, at in places.items():
            row: dict[str, Any] = {"name": shown(label)}
            for metric, summary in summaries.items():
                row[metric] = [*summary[problem, m, label], rounded(scores[metric][at], 5)]
            rows.append(row)
        about = _about(instance)
        if not any((problem, m, label) in usual for label in places):
            about += " The parameters were changed: these are not the runs of the book's tables."
        views.append(
            {
                "problem": problem,
                "n_obj": str(m),
                "reading": instance["reading"].iloc[0],
                "about": about,
                "rows": rows,
                "fronts": drawn[problem, m],
                "command": _command(instance, changed),
            }
        )
    return views


def _about(instance: pd.DataFrame) -> str:
    first = instance.iloc[0]
    problem = first["problem"]
    ran = instance["ran_problem"].mode()[0]
    name = f"{problem} row" if problem in protocol.REAL_WORLD else problem
    if in_words(ran) != problem:
        name += f", run as {in_words(ran, 'the ')}"
    return (
        f"{name}, with {first['n_obj']} objectives: "
        f"{count(instance['seed'].nunique(), 'run')} of {first['pop_size']} members and "
        f"{count(int(first['generations']), 'generation')}, {first['reading']} reading."
    )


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


def _front(front: Front) -> dict[str, Any]:
    run = front.run
    return {
        "name": shown(run["algorithm"]),
        "note": f"seed {run['seed']}, HV {number(run['hv'], 'hv')}",
        "points": rounded(front.F),
        "truth": _truth_name(front),
    }


def _truth_name(front: Front) -> str:
    name = front.run["ran_problem"]
    if name in PROBLEMS:
        name = name.removesuffix("-unit")  # which has the same front
    return f"{name} {front.run['n_obj']}"


def _truth(front: Front) -> dict[str, Any]:
    """The true front, or above three objectives just its range."""
    F = front.problem.pareto_front()
    m = F.shape[1]
    F = F[:: math.ceil(len(F) / _FRONT_POINTS)] if m <= 3 else np.array([F.min(0), F.max(0)])
    axes = front.problem.objectives or [f"f{k + 1}" for k in range(m)]
    return {"axes": list(axes), "points": rounded(F)}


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
