"""The explorer in one call, which asks for its own runs."""

from typing import Any

from adgrmode_study import parameters
from adgrmode_study.running import filing
from adgrmode_study.running.fronts import fronts_of
from adgrmode_study.showing.interactive.explorer import Explorer
from adgrmode_study.showing.interactive.view import View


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
    """A view of each instance under ``reading``, or under both. It opens on ``metric``."""
    explorer = Explorer(algorithms, runs, metric, fronts, pop_size, generations)
    chosen = parameters.reading_name(reading)
    results = {}
    medians = {}
    for name in [chosen] if chosen else ["fitted", "stated"]:
        plan = filing.in_paper(filing.planned(algorithms, problems, n_obj, name, pop_size))
        results[name] = filing.file(filing.fetch([plan], runs, generations), plan, name)
        drawn = explorer.with_fronts(results[name])
        medians[name] = fronts_of(drawn, algorithms, problems) if len(drawn) else []
    return explorer.view(results, medians)
