"""What the package runs, beside what the paper states: its Tables 1 and 2."""

from typing import Any

from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode_study import parameters, protocol
from adgrmode_study.judging import paper
from adgrmode_study.judging.paper import suite
from adgrmode_study.running.cells import named_problem
from adgrmode_study.showing.display import LEGEND, Entry, Table
from adgrmode_study.showing.numbering import qualified


def _fact(ours: Any, printed: Any) -> Entry:
    if printed is None:
        return Entry(str(ours), printed="n/a")
    return Entry(str(ours), printed=str(printed), agrees=str(ours) == str(printed))


def problems_table(
    instances: list[tuple[str, int]], title: str = "Table 1", generations: Any = None
) -> Table:
    """The sizes and budgets of the package's problems; ``generations`` replaces their own."""
    theirs, rows = paper.printed("problem_settings"), []
    theirs = theirs.set_index(theirs["problem"].str.partition("-")[0])
    counts = list(dict.fromkeys(m for _, m in instances))
    generations = parameters.scalar(generations)
    for name in dict.fromkeys(name for name, _ in instances):
        sized = {m: named_problem(name, m) for each, m in instances if each == name}
        problem, printed = next(iter(sized.values())), name.partition("-")[0]
        distance = "–" if suite(name) == "real-world" else problem.n_var - problem.n_obj + 1
        budget = problem.generations if generations is None else generations
        facts = [_fact(distance, theirs["distance_variables"].get(printed))]
        facts.append(_fact(budget, theirs["generations"].get(printed)))
        rows.append([name, *facts, *(sized[m].n_var if m in sized else "" for m in counts)])
    caption = (
        "With M objectives, a DTLZ or WFG problem has D variables: M − 1 for the position along "
        f"the front, and the rest for the distance from it. {LEGEND}"
    )
    ours = {(name.partition("-")[0], m) for name, m in instances}
    whole = {(name, m) for name in protocol.DTLZ + protocol.WFG for m in protocol.N_OBJ}
    title = qualified(title, ours, whole, generations is None)
    header = ["", "distance variables", "generations", *(f"D at M = {m}" for m in counts)]
    return Table(title, caption, header, rows)


def settings_table(labels: list[Any], title: str = "Table 2") -> Table:
    """The grid divisions during a run, for those of these labels or algorithms that have them."""
    theirs, rows = paper.printed("grid_divisions").set_index("algorithm"), []
    ours = set()
    for label in labels:
        try:
            (algorithm,) = parameters.algorithm_list([label])
        except ValueError:  # the label of a reader's own algorithm
            continue
        if isinstance(algorithm, AdGrMODE):
            first, last = (
                theirs.loc[algorithm.name] if algorithm.name in theirs.index else [None] * 2
            )
            start, middle, end = map(algorithm.divisions_at, (0, 0.5, 1))
            ours.add((algorithm.name, start, end))
            rows.append([algorithm.label, _fact(start, first), middle, _fact(end, last)])
    caption = (
        f"Divisions per objective. {LEGEND}"
        if rows
        else "None of these algorithms has the paper's grid."
    )
    title = qualified(title, ours, set(theirs.itertuples()), len(ours) == len(rows))
    return Table(title, caption, ["", "at the start", "half way", "at the end"], rows)
