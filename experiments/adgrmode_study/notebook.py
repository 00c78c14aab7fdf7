"""What every notebook does first: read its parameters, and keep errors about them short."""

import re
import sys
import traceback
from difflib import SequenceMatcher
from pathlib import Path
from types import TracebackType
from typing import Any

from adgrmode import checks
from adgrmode.algorithms import _SYMBOLS, get_algorithm
from adgrmode_study import parameters
from adgrmode_study._assignments import assignments
from adgrmode_study._matplotlibrc import ignore_matplotlibrc
from adgrmode_study.parameters import _PAPERS_GROUPS, _Choice, _choices, _is_for, _taken, by_name

_USUAL = (*parameters.PARSERS, *_SYMBOLS)
_RARE = ("metric", "fronts", "F_values", "CR_values")
_OTHER_WORDS = {
    "F": "scale step_size scaling_factor",
    "CR": "crossover_rate crossover",
    "div": "divisions",
    "algorithms": "algos",
    "n_obj": "M objectives n_objectives num_objectives",
    "runs": "seeds n_seeds num_seeds num_runs trials n_trials repeats repetitions",
    "pop_size": "N population population_size",
    "generations": "gens n_gen max_gen iterations n_iter max_iter",
}
_SYNONYMS = {word: name for name, words in _OTHER_WORDS.items() for word in words.split()}
_PACKAGES = Path(checks.__file__).parent, Path(__file__).parent


class _Tweaked(list[Any]):
    """Algorithms beside their changed forms. It remembers what was typed, for a cell's next run."""

    typed: Any


def read_parameters(namespace: dict[str, Any]) -> None:
    """Parse a notebook's parameters, given its ``globals()``, and leave the parsed values there.

    A name in another letter case sets the parameter that it spells. An unknown name passed to
    papermill, or an impossible value, is an error. So is a name in the parameters cell that looks
    meant for a parameter, unless that cell uses it; any other that it does not use gets a notice.
    If ``F``, ``CR``, ``div`` or ``Ns`` is set, by itself or in a label, ``algorithms`` gets each
    changed algorithm after the unchanged one.

    From here on, IPython shows the package's refusals and an interrupt as one line each, and
    a personal ``matplotlibrc`` has no effect.
    """
    ignore_matplotlibrc()
    _shorten_errors()
    values = _typed(namespace)
    for name, value in values.items():
        if value is not None and name in parameters.PARSERS:
            values[name] = parameters.PARSERS[name](value)
    symbols = {name: values[name] for name in _SYMBOLS if values.get(name) is not None}
    get_algorithm("ad-GrMODE1*", **symbols)  # for its errors
    algorithms = values.get("algorithms")
    if algorithms and (symbols or parameters.tweaks(algorithms)):
        values["algorithms"] = _Tweaked(_side_by_side(algorithms, symbols))
        values["algorithms"].typed = algorithms
    namespace |= values


def _typed(namespace: dict[str, Any]) -> dict[str, Any]:
    """What each of the notebook's parameters was given, under whichever spelling."""
    found = assignments(namespace, (*_USUAL, *_RARE))
    names = [*_USUAL, *(name for name in _RARE if name in found.declared)]
    spelt = {checks.fold(name): name for name in names}
    respelt = [name for name in found.others if checks.fold(name) in spelt]
    _check_unknown([name for name in found.others if name not in respelt], names)
    known = dict.fromkeys([*found.declared, *(spelt[checks.fold(name)] for name in respelt)])
    changed = {name: namespace[name] for name in respelt + found.injected}
    given = parameters.checked(changed, known, "parameter")
    values = {name: parameters.scalar(namespace[name]) for name in found.declared} | given
    if given.get("problems") is not None and "n_obj" in known and "n_obj" not in given:
        # The default numbers of objectives were for the default problems.
        values["n_obj"] = parameters.own_counts(given["problems"]) or values["n_obj"]
    if isinstance(values.get("algorithms"), _Tweaked):
        values["algorithms"] = values["algorithms"].typed
    return values


def _side_by_side(algorithms: Any, symbols: dict[str, Any]) -> list[_Choice]:
    """Each algorithm without the paper's symbols, and then with its own and with ``symbols``."""
    found = _choices(algorithms)
    takers = {symbol: _takers(found, symbol) for symbol in symbols}
    unchanged = {c.base.label for c in found}
    grouped = {c.base.label: c.group for c in found if c.group in _PAPERS_GROUPS}
    listed = []
    known = []
    made = set()
    for choice in found:
        group = grouped.get(choice.base.label, choice.group) if choice.symbols else choice.group
        listed.append(_Choice(choice.base, {}, group))
        more = [pair for pair in symbols.items() if any(choice is c for c in takers[pair[0]])]
        both = by_name([*choice.symbols.items(), *more], _SYMBOLS, "symbol")
        changed = _Choice(choice.base, both, group)
        label = changed.algorithm.label
        if not both or label in made:  # Ns=4 makes one and the same of every adaptive grid
            continue
        made.add(label)
        if label in unchanged:
            known.append(changed)
        else:
            listed.append(changed)
    return listed + known


def _takers(found: list[_Choice], symbol: str) -> list[_Choice]:
    """The algorithms that one of the paper's symbols changes."""
    # An ablation is one change from the paper's setting, so it gets no second one.
    free = [c for c in found if c.group in ("", *_PAPERS_GROUPS)] or found
    able = [c for c in free if _taken(c.base, {symbol: None})]
    if not able:
        raise ValueError(f"None of these algorithms has {symbol}: add ad-GrMODE1* to them.")
    return [c for c in able if _is_for(symbol, c.base, [each.base for each in able])]


def _check_unknown(unknown: list[str], names: list[str]) -> None:
    """Refuse a name that looks meant for a parameter, and say that the others are the reader's."""
    own = [name for name in unknown if not name.startswith("_")]
    for name in own:
        alike = [each for each in names if _one_slip_apart(name, each)]
        for word, parameter in _SYNONYMS.items():
            if name == word or (len(word) > 5 and _one_slip_apart(name, word)):
                alike.append(parameter)
        if alike:
            raise ValueError(
                f"Unknown parameter {name!r}. Did you mean {alike[0]!r}? "
                "If it is a variable of your own, set it in another cell."
            )
    if own:
        print(f"Not among the parameters, so left as your own: {', '.join(own)}.", file=sys.stderr)


def _one_slip_apart(name: str, other: str) -> bool:
    a, b = checks.fold(name), checks.fold(other)
    if re.sub(r"(.)\1", r"\1", a) == b:  # a key struck twice
        return True
    shared = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
    # Any two very short names are a letter apart, so those must also be mostly alike.
    return max(len(a), len(b)) - shared <= 1 and 2 * shared >= 0.75 * len(a + b)


def _shorten_errors() -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell:
        shell.set_custom_exc((ValueError, TypeError, RuntimeError, KeyboardInterrupt), _show)


def _show(
    shell: Any, kind: type, error: BaseException, trace: TracebackType, tb_offset: Any = None
) -> None:
    """One line for an interrupt or a refusal. A fault keeps its traceback, and ``%tb`` has all."""
    last = traceback.extract_tb(trace)[-1]
    ours = any(map(Path(last.filename).is_relative_to, _PACKAGES))
    refused = ours and (last.line or "").startswith("raise")
    if isinstance(error, KeyboardInterrupt):
        line = "Interrupted. Finished runs are stored; running the cell again resumes."
    elif refused or kind.__name__ == "CampaignError":  # which gives the reader's own line
        line = str(error)
    else:
        line = ""
    if line:
        vars(error)["_render_traceback_"] = lambda: [line]
    shell.showtraceback((kind, error, trace))
    vars(error).pop("_render_traceback_", None)
