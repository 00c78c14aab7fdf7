"""Which names were set beside a notebook's parameters.

A kernel does not know which cell is tagged ``parameters``. It does know which cells gave the
parameters the values that they have now, and those are the ones that count. No other cell of a
chapter sets a parameter, so what else has run, and how often, makes no difference.
"""

import ast
from typing import Any, NamedTuple

_IN_EVERY_CHAPTER = ("algorithms", "problems", "n_obj", "runs", "pop_size", "generations")


class Assignments(NamedTuple):
    """The names in the cells that set the parameters."""

    declared: list[str]
    """Those that the cells set."""
    used: set[str]
    """Those that they read."""
    injected: list[str]
    """Those that papermill then set."""


def assignments(namespace: dict[str, Any]) -> Assignments:
    """What the cells behind the parameters' present values set. Outside IPython, nothing."""
    untraced = {name for name in _IN_EVERY_CHAPTER if name in namespace}
    declared: list[str] = []
    used: set[str] = set()
    injected: list[str] = []
    for cell in reversed(namespace.get("_ih", [])):
        if not untraced:
            break
        statements = _before_reading(cell)
        assigned = [name for name in _assigned(statements) if name in namespace]
        if _is_papermills(cell):
            injected = injected or [name for name in assigned if not name.startswith("PAPERMILL_")]
        elif untraced.intersection(assigned):
            untraced.difference_update(assigned)
            declared = assigned + declared
            used.update(_names(statements, ast.Load))
    return Assignments(list(dict.fromkeys(declared)), used, injected if declared else [])


def _is_papermills(cell: str) -> bool:
    """Papermill's cell has this heading, and no other comment."""
    return cell.startswith("# Parameters\n") and cell.count("# ") == 1


def _before_reading(cell: str) -> list[ast.AST]:
    """A cell's statements, as far as any that calls ``read_parameters``."""
    try:
        body = ast.parse(cell).body
    except SyntaxError:  # so none of it ran
        return []
    statements: list[ast.AST] = []
    for statement in body:
        if "read_parameters(" in ast.unparse(statement):
            break
        statements.append(statement)
    return statements


def _assigned(statements: list[ast.AST]) -> list[str]:
    targets: list[ast.AST] = []
    for statement in statements:
        if isinstance(statement, ast.Assign):
            targets += statement.targets
        elif isinstance(statement, ast.AnnAssign):
            targets.append(statement.target)
    return _names(targets, ast.Store)


def _names(trees: list[ast.AST], context: type[ast.expr_context]) -> list[str]:
    nodes = [node for tree in trees for node in ast.walk(tree)]
    return [node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is context]
