"""What every notebook does first: read its parameters, and keep errors about them short."""

import ast
import sys
import traceback
from pathlib import Path
from types import TracebackType
from typing import Any

from adgrmode import checks
from adgrmode.algorithms import _SYMBOLS
from adgrmode.study import parameters

_USUAL = {checks.fold(name): name for name in (*parameters._CHECKS, *_SYMBOLS)}
_INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds
_PACKAGE = Path(__file__).parents[1]


class _Tweaked(list[Any]):
    """Algorithms beside their changed forms. It remembers what was typed, for a cell's next run."""

    typed: Any


def read_parameters(namespace: dict[str, Any]) -> None:
    """Check a notebook's parameters, given its ``globals()``, and put them in order there.

    A name in another letter case sets the parameter that it spells. An unknown name passed to
    papermill, or an impossible value, is an error. If ``F``, ``CR``, ``div`` or ``Ns`` is set, by
    itself or in a label, ``algorithms`` gets each changed algorithm after the unchanged one.

    From here on, IPython shows the package's refusals and an interrupt as one line each.
    """
    _shorten_errors()
    declared, injected = _names(namespace)
    known = list(dict.fromkeys(_USUAL.get(checks.fold(name), name) for name in declared))
    typed = [name for name in declared if name not in known] + injected
    namespace |= parameters.checked({name: namespace[name] for name in typed}, known, "parameter")
    usual = {name: namespace[name] for name in known if name in _USUAL.values()}
    namespace |= (values := parameters.checked(usual, known, "parameter"))
    symbols = {name: values[name] for name in _SYMBOLS if values.get(name) is not None}
    if (algorithms := values.get("algorithms")) is None:
        return
    if isinstance(algorithms, _Tweaked):
        namespace["algorithms"] = algorithms = algorithms.typed
    if symbols or parameters.tweaks(algorithms):
        namespace["algorithms"] = both = _Tweaked(parameters._side_by_side(algorithms, symbols))
        both.typed = algorithms


def _names(namespace: dict[str, Any]) -> tuple[list[str], list[str]]:
    """The names set by the parameters cell and by papermill's, from IPython's record of cells."""
    injected: list[str] = []
    for cell in reversed(namespace.get("_ih", [])):
        names = [name for name in _assigned(cell) if name in namespace]
        if cell.startswith(_INJECTED):
            injected = injected or [name for name in names if not name.startswith("PAPERMILL_")]
        elif len(set(names) & set(_USUAL.values())) > 1:
            return names, injected
    return [name for name in _USUAL.values() if name in namespace], []


def _assigned(cell: str) -> list[str]:
    try:
        lines = ast.parse(cell).body
    except SyntaxError:
        return []
    targets = [target for line in lines if isinstance(line, ast.Assign) for target in line.targets]
    return [target.id for target in targets if isinstance(target, ast.Name)]


def _shorten_errors() -> None:
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        shell.set_custom_exc((ValueError, KeyboardInterrupt), _show)


def _show(
    shell: Any, kind: type, error: BaseException, trace: TracebackType, tb_offset: Any = None
) -> None:
    """One line for an interrupt or a refusal. A fault keeps its traceback, and ``%tb`` has all."""
    last = traceback.extract_tb(trace)[-1]
    refused = Path(last.filename).is_relative_to(_PACKAGE) and (last.line or "").startswith("raise")
    if isinstance(error, KeyboardInterrupt):
        line = "Interrupted. Finished runs are stored; running the cell again resumes."
    else:
        line = str(error) if refused else ""
    if line:
        vars(error)["_render_traceback_"] = lambda: [line]
    shell.showtraceback((kind, error, trace))
    vars(error).pop("_render_traceback_", None)
