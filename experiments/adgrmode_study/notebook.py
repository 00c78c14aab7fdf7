"""What every notebook does first: read its parameters, and keep errors about them short."""

import ast
import sys
import traceback
from difflib import SequenceMatcher
from pathlib import Path
from types import TracebackType
from typing import Any

from adgrmode import checks
from adgrmode.algorithms import _SYMBOLS
from adgrmode_study import parameters
from adgrmode_study.parameters import _PAPERS_GROUPS, _by_name, _Choice, _choices, _taken

_USUAL = {checks.fold(name): name for name in (*parameters._CHECKS, *_SYMBOLS)}
_RARE = {checks.fold(name): name for name in ("metric", "fronts", "F_values", "CR_values")}
_SYNONYMS = {option: symbol for symbol, option in reversed(_SYMBOLS.items())} | {
    "step_size": "F",
    "population_size": "pop_size",
    "n_objectives": "n_obj",
    "n_gen": "generations",
    "num_runs": "runs",
}
_INJECTED = "# Parameters\n"  # how papermill starts the cell that it adds
_PACKAGES = Path(checks.__file__).parent, Path(__file__).parent


class _Tweaked(list[Any]):
    """Algorithms beside their changed forms. It remembers what was typed, for a cell's next run."""

    typed: Any


def read_parameters(namespace: dict[str, Any]) -> None:
    """Check a notebook's parameters, given its ``globals()``, and put them in order there.

    A name in another letter case sets the parameter that it spells. An unknown name passed to
    papermill, or an impossible value, is an error. So is a name in the parameters cell that looks
    meant for a parameter, unless that cell uses it. If ``F``, ``CR``, ``div`` or ``Ns`` is set, by
    itself or in a label, ``algorithms`` gets each changed algorithm after the unchanged one.

    From here on, IPython shows the package's refusals and an interrupt as one line each.
    """
    _shorten_errors()
    declared, injected, used = _names(namespace)
    spelt = _USUAL | {folded: name for folded, name in _RARE.items() if name in namespace}
    for name in declared:
        if name not in used and checks.fold(name) not in spelt:
            _refuse_near_miss(name, {each: each for each in spelt.values()} | _SYNONYMS)
    known = list(dict.fromkeys(spelt.get(checks.fold(name), name) for name in declared))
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
        namespace["algorithms"] = both = _Tweaked(_side_by_side(algorithms, symbols))
        both.typed = algorithms


def _side_by_side(algorithms: Any, symbols: dict[str, Any]) -> list[_Choice]:
    """Each algorithm without the paper's symbols, and then with its own and with ``symbols``."""
    found = _choices(algorithms)
    # An ablation is one change from the paper's setting, so it gets no second one.
    open_ = [c for c in found if c.group in ("", *_PAPERS_GROUPS)] or found
    for symbol in symbols:
        if not any(symbol in _taken(c.base, symbols) for c in open_):
            raise ValueError(f"None of these algorithms has {symbol}: add ad-GrMODE1* to them.")
    unchanged = {c.base.label for c in found}
    grouped = {c.base.label: c.group for c in found if c.group in _PAPERS_GROUPS}
    listed = []
    known: list[_Choice] = []
    for choice in found:
        group = grouped.get(choice.base.label, choice.group) if choice.symbols else choice.group
        listed.append(_Choice(choice.base, {}, group))
        more = _taken(choice.base, symbols) if any(choice is c for c in open_) else {}
        if both := _by_name([*choice.symbols.items(), *more.items()], _SYMBOLS, "symbol"):
            changed = _Choice(choice.base, both, group)
            (known if changed.algorithm.label in unchanged else listed).append(changed)
    return listed + known


def _refuse_near_miss(name: str, meanings: dict[str, str]) -> None:
    """Refuse a name that is one slip from a key of ``meanings``. Any other is the reader's own."""
    for spelling, parameter in meanings.items():
        a, b = checks.fold(name), checks.fold(spelling)
        shared = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
        # Any two very short names are a letter apart, so those must also be mostly alike.
        if max(len(a), len(b)) - shared <= 1 and 2 * shared >= 0.75 * len(a + b):
            raise ValueError(
                f"Unknown parameter {name!r}. Did you mean {parameter!r}? "
                "If it is a variable of your own, set it in another cell."
            )


def _names(namespace: dict[str, Any]) -> tuple[list[str], list[str], set[str]]:
    """The names that the parameters cell sets, that papermill's sets, and that the first uses.

    They come from IPython's record of cells, so from each cell as it was last run.
    """
    injected: list[str] = []
    for cell in reversed(namespace.get("_ih", [])):
        assigned, used = _variables(cell)
        names = [name for name in assigned if name in namespace]
        if cell.startswith(_INJECTED):
            injected = injected or [name for name in names if not name.startswith("PAPERMILL_")]
        elif len(set(names) & set(_USUAL.values())) > 1:
            return names, injected, used
    return [name for name in _USUAL.values() if name in namespace], [], set()


def _variables(cell: str) -> tuple[list[str], set[str]]:
    """The names that a cell assigns at its top level, and those that it reads anywhere."""

    def names(node: ast.AST, context: type) -> list[str]:
        found = (each for each in ast.walk(node) if isinstance(each, ast.Name))
        return [each.id for each in found if isinstance(each.ctx, context)]

    try:
        tree = ast.parse(cell)
    except SyntaxError:
        return [], set()
    targets = [t for line in tree.body if isinstance(line, ast.Assign) for t in line.targets]
    targets += [line.target for line in tree.body if isinstance(line, ast.AnnAssign)]
    return [name for t in targets for name in names(t, ast.Store)], set(names(tree, ast.Load))


def _shorten_errors() -> None:
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        shell.set_custom_exc((ValueError, KeyboardInterrupt), _show)


def _show(
    shell: Any, kind: type, error: BaseException, trace: TracebackType, tb_offset: Any = None
) -> None:
    """One line for an interrupt or a refusal. A fault keeps its traceback, and ``%tb`` has all."""
    last = traceback.extract_tb(trace)[-1]
    ours = any(map(Path(last.filename).is_relative_to, _PACKAGES))
    refused = ours and (last.line or "").startswith("raise")
    if isinstance(error, KeyboardInterrupt):
        line = "Interrupted. Finished runs are stored; running the cell again resumes."
    else:
        line = str(error) if refused else ""
    if line:
        vars(error)["_render_traceback_"] = lambda: [line]
    shell.showtraceback((kind, error, trace))
    vars(error).pop("_render_traceback_", None)
