"""Which names were set beside a notebook's parameters.

A kernel does not know which cell is tagged ``parameters``, but no other cell of a chapter sets one
of those that every chapter has. Of a cell that has been edited, only the latest form is read.
"""

import ast
from collections.abc import Collection
from typing import Any, NamedTuple

_IN_EVERY_CHAPTER = {"algorithms", "problems", "n_obj", "runs", "pop_size", "generations"}


class Assignments(NamedTuple):
    """The names in the cells that set the parameters."""

    declared: list[str]
    """The parameters that the notebook has."""
    others: list[str]
    """What else the cells set, and do not use."""
    injected: list[str]
    """What papermill then set."""


def assignments(namespace: dict[str, Any], parameters: Collection[str]) -> Assignments:
    """What was set in the parameters cell, and in the last cell that changed a parameter."""
    setters: list[_Cell] = []
    injected: list[str] = []
    for source in namespace.get("_ih", []):
        cell = _read(source)
        if source.startswith("# Parameters\n") and source.count("# ") == 1:  # papermill's
            injected = [name for name in cell.sets if not name.startswith("PAPERMILL_")]
        elif _IN_EVERY_CHAPTER.intersection(cell.sets):
            setters.append(cell)
            injected = []
    ever_set = {name for cell in setters for name in cell.sets} or set(namespace)
    declared = [name for name in parameters if name in ever_set and name in namespace]
    whole = [cell for cell in setters if 2 * len({*cell.sets} & {*declared}) > len(declared)]
    latest = whole[-1:] + setters[-1:]
    used = {name for cell in latest for name in cell.uses}
    names = dict.fromkeys(name for cell in latest for name in cell.sets)
    others = [name for name in names if name in namespace and name not in {*declared, *used}]
    return Assignments(declared, others, [name for name in injected if name in namespace])


class _Cell(NamedTuple):
    sets: list[str]
    uses: list[str]


def _read(source: str) -> _Cell:
    """The names in a cell, as far as any line that calls ``read_parameters``."""
    before, call, _ = source.partition("read_parameters(")
    try:
        body = ast.parse(before.rpartition("\n")[0] if call else source).body
    except SyntaxError:  # so none of it ran
        body = []
    assigning = [line for line in body if isinstance(line, ast.Assign | ast.AnnAssign)]
    return _Cell(_names(assigning, ast.Store), _names(body, ast.Load))


def _names(lines: Collection[ast.AST], context: type[ast.expr_context]) -> list[str]:
    nodes = [node for line in lines for node in ast.walk(line)]
    return [node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is context]
