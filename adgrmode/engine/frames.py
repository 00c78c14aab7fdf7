"""Evaluated points as pandas frames."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from adgrmode.engine.evaluations import Evaluations, Widths, sizes
from adgrmode.problems.description import Description
from adgrmode.problems.tables import Cells, distinct, numbered

if TYPE_CHECKING:
    import pandas as pd


def optional(package: str) -> Any:
    """A package that the library does not require."""
    try:
        return import_module(package)
    except ImportError:
        raise ImportError(f"This needs {package}: pip install {package}") from None


def value_names(problem: Description, widths: Widths) -> list[Any]:
    """A name for each objective and constraint value. Functions' are numbered: g1, or h1."""
    m, *rest = sizes(widths)
    names, counts = list(problem.objectives or numbered("f", m)), {"g": 0, "h": 0}
    sources: list[Any] = list(problem._sources) or [None]
    for k, (source, size) in enumerate(zip(sources, rest, strict=True)):
        if isinstance(source, str):
            names += [source] if size == 1 else [f"{source}[{j}]" for j in range(size)]
        else:
            letter = "h" if problem.equalities and k >= len(problem.constraints) else "g"
            names += numbered(letter, counts[letter] + size)[counts[letter] :]
            counts[letter] += size
    return names


def columns_of(
    problem: Description, variables: list[Cells], points: Evaluations, **last: Cells
) -> dict[Any, Cells]:
    """Variables, objectives, constraints, other outputs and then ``last``, by distinct names."""
    names = [*problem.variables, *value_names(problem, points.widths)]
    given = dict(zip(problem.variables, variables, strict=True))
    extras = {k: v for k, v in points.extras.items() if k not in given or not _echo(v, given[k])}
    labels = distinct([*names, *last, *extras])
    ours = labels[len(names) : len(names) + len(last)]
    labels = [label for label in labels if label not in ours] + ours
    columns = [*variables, *points.reported.T, *extras.values(), *last.values()]
    return dict(zip(labels, columns, strict=True))


def _echo(output: Cells, variable: Cells) -> bool:
    """Whether an output only repeats the variable of its name."""
    pairs = zip(output.tolist(), variable.tolist(), strict=True)
    return all(a is None or a is b or (a != a) is True or (a == b) is True for a, b in pairs)


def frame_of(columns: dict[Any, Cells]) -> "pd.DataFrame":
    """A frame in which each column has the narrowest type that holds it."""
    pandas = optional("pandas")
    return pandas.DataFrame(
        {k: pandas.Series(v.tolist() if v.dtype == object else v) for k, v in columns.items()}
    )
