"""The released tables of designs and ceilings, which fetched their own fronts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from adgrmode.metrics import hypervolume
from adgrmode.problems.real_world import DesignProblem
from adgrmode_study.judging import paper, statistics
from adgrmode_study.labels import shown
from adgrmode_study.running.solutions import cell_of, median_runs, solutions
from adgrmode_study.showing.display import Prose, Table, in_words, plain


def ceilings(runs: pd.DataFrame, algorithms: Any, problems: Any) -> Prose:
    """The HV of each whole reference front, beside the best printed value."""
    theirs = paper.against_print(runs, "hv").groupby(paper.INSTANCE)["printed_mean"].max()
    lines = []
    for _, run in runs.drop_duplicates(paper.INSTANCE).iterrows():
        problem = cell_of(run, algorithms, problems).problem
        limit = hypervolume(problem.pareto_front(), problem)
        line = f"- The whole reference front of {plain(in_words(problem.name, 'the '))} scores "
        line += f"{limit:.4f}."
        top = theirs[run["problem"], run["n_obj"]]
        if top > limit + 0.001:
            line += f" The paper prints up to {top:.4f} in this row, which no result can reach."
        lines.append(line)
    return Prose("\n".join(lines))


def design_tables(runs: pd.DataFrame, algorithms: Any, problems: Any) -> Iterator[Table]:
    """For each design problem, telling points from the first subject's median run."""
    subject = statistics.subjects(runs)[0]
    for _, run in median_runs(runs[runs["algorithm"] == subject]).iterrows():
        problem = cell_of(run, algorithms, problems).problem
        if not isinstance(problem, DesignProblem):
            continue
        found = solutions(run, algorithms, problems)
        X, F = (found.filter(regex=f"^{letter}").to_numpy() for letter in "xf")
        least = np.flatnonzero(F[:, -1] == F[:, -1].min())
        state = "no violation" if F[least[0], -1] == 0 else "least violation"
        picks = {
            f"best {name}, {state}": least[F[least, k].argmin()]
            for k, name in enumerate(problem.objectives[:-1])
        }
        picks["most violation"] = F[:, -1].argmax()
        values = np.hstack([problem.design(X), F])
        rows = [[name, *(f"{v:.4g}" for v in values[i])] for name, i in picks.items()]
        front = problem.pareto_front()
        caption = (
            f"From the median run of {shown(subject)}. On the reference front, the best "
            f"{problem.objectives[0]} with no violation is {front[front[:, -1] == 0, 0].min():.4g}."
        )
        if F[least[0], -1] > 0:
            caption += " This run holds no such design: none of its points could be built."
        header = ["", *problem.variables, *problem.objectives]
        yield Table(f"Designs for {in_words(problem.name, 'the ')}", caption, header, rows)
