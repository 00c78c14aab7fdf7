"""What the package runs, beside what the paper states: its Tables 1 and 2."""

from typing import Any

from adgrmode.algorithms import ALGORITHMS
from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.study.judging import paper
from adgrmode.study.judging.paper import suite
from adgrmode.study.running.cells import named_problem
from adgrmode.study.showing.display import LEGEND, Entry, Table


def _fact(ours: Any, printed: Any) -> Entry:
    if printed is None:
        return Entry(str(ours), printed="n/a")
    return Entry(str(ours), printed=str(printed), agrees=str(ours) == str(printed))


def problems_table(instances: list[tuple[str, int]], title: str = "Table 1") -> Table:
    """The sizes and budgets of the package's problems."""
    theirs, rows = paper.printed("problem_settings").set_index("problem"), []
    counts = list(dict.fromkeys(m for _, m in instances))
    for name in dict.fromkeys(name for name, _ in instances):
        sized = {m: named_problem(name, m) for each, m in instances if each == name}
        problem = next(iter(sized.values()))
        distance = "–" if suite(name) == "real-world" else problem.n_var - problem.n_obj + 1
        facts = [_fact(distance, theirs["distance_variables"].get(name))]
        facts.append(_fact(problem.generations, theirs["generations"].get(name)))
        rows.append([name, *facts, *(sized[m].n_var if m in sized else "" for m in counts)])
    caption = (
        "Every DTLZ and WFG problem has M − 1 position variables and a fixed number of distance "
        f"variables (k in DTLZ, l in WFG); D is their sum. {LEGEND}"
    )
    header = ["", "distance variables", "generations", *(f"D at M = {m}" for m in counts)]
    return Table(title, caption, header, rows)


def settings_table(labels: list[str], title: str = "Table 2") -> Table:
    """The grid divisions at the start and the end of a run."""
    theirs, rows = paper.printed("grid_divisions").set_index("algorithm"), []
    for label in labels:
        if isinstance(algorithm := ALGORITHMS.get(label), AdGrMODE):
            ends = zip((0, 1), theirs.loc[label], strict=True)
            rows.append([label, *(_fact(algorithm.divisions_at(t), div) for t, div in ends)])
    caption = f"Divisions per objective, which grow linearly in between. {LEGEND}"
    return Table(title, caption, ["", "at the start", "at the end"], rows)
