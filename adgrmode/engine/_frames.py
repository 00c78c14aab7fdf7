"""Evaluated points as pandas frames."""

from importlib import import_module
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

from adgrmode._evaluations import Column, Evaluations, Widths, sizes
from adgrmode._inputs.roles import distinct
from adgrmode._schema import Schema, numbered

if TYPE_CHECKING:
    import pandas as pd

_ONE_PLAIN_TYPE = [{str}, {int}, {float}, {bool}]


def optional(package: str) -> Any:
    """A package that the library does not require."""
    try:
        return import_module(package)
    except ImportError:
        raise ImportError(f"This needs {package}: pip install {package}") from None


def value_names(schema: Schema, widths: Widths) -> list[Any]:
    """A name for each objective and constraint value. Functions' are numbered: g1, or h1."""
    m, *rest = sizes(widths)
    names, counts = list(schema.objectives or numbered("f", m)), {"g": 0, "h": 0}
    sources: list[Any] = list(schema.sources) or [None]
    for k, (source, size) in enumerate(zip(sources, rest, strict=True)):
        if isinstance(source, str):
            names += [source] if size == 1 else [f"{source}[{j}]" for j in range(size)]
        else:
            letter = "h" if schema.equalities and k >= len(schema.constraints) else "g"
            names += numbered(letter, counts[letter] + size)[counts[letter] :]
            counts[letter] += size
    return names


def columns_of(schema: Schema, points: Evaluations, **last: Column) -> dict[Any, Column]:
    """Variables, objectives, constraints, other outputs and then ``last``, by distinct names."""
    names = [*schema.variables, *value_names(schema, points.widths)]
    variables = schema.columns(points.X)
    given = dict(zip(schema.variables, variables, strict=True))
    outputs = {k: v for k, v in points.outputs.items() if k not in given or not _echo(v, given[k])}
    labels = distinct([*names, *last, *outputs])
    ours = labels[len(names) : len(names) + len(last)]
    labels = [label for label in labels if label not in ours] + ours
    columns = [*variables, *points.values.T, *outputs.values(), *last.values()]
    return dict(zip(labels, columns, strict=True))


def _echo(output: Column, variable: Column) -> bool:
    """Whether an output only repeats the variable of its name."""
    pairs = zip(output.tolist(), variable.tolist(), strict=True)
    return all(a is None or a is b or (a != a) is True or (a == b) is True for a, b in pairs)


def frame_of(schema: Schema, points: Evaluations, **last: Column) -> "pd.DataFrame":
    """A frame in which each column has the narrowest type that leaves its choices as they are."""
    pandas, series = optional("pandas"), {}
    domains = chain(schema.domains, repeat(None))
    for (label, column), domain in zip(columns_of(schema, points, **last).items(), domains):  # noqa: B905
        mixed = isinstance(domain, list) and set(map(type, domain)) not in _ONE_PLAIN_TYPE
        values = column.tolist() if column.dtype == object else column
        series[label] = pandas.Series(column, dtype=object) if mixed else pandas.Series(values)
    return pandas.DataFrame(series)
