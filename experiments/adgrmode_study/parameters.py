"""Notebook parameters, read the way people type them."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from adgrmode import checks
from adgrmode._subclasses import settings
from adgrmode.algorithms import _SYMBOLS, ALGORITHMS, Algorithm, _option_names, get_algorithm
from adgrmode.engine._starting import check_pop_size
from adgrmode.problems import PROBLEMS, Problem, as_problem
from adgrmode_study.own import files, mistakes, scalable
from adgrmode_study.own.scalable import Scalable
from adgrmode_study.protocol import ALGORITHM_GROUPS, N_OBJ, PROBLEM_GROUPS
from adgrmode_study.readings import READINGS

MAX_RUNS = 100_000
_ITEM = re.compile(r"""[^\s,;'"()\[\]]+(?:\s*\([^()]*\))?""")  # a word, and any (options)
_FILE_ITEM = re.compile(r"""([^\s,;'"()\[\]][^,;'"()\[\]]*?\.py):\w+(?:\s*\([^()]*\))?""")
# The groups that stand for rows and columns of the paper's tables, and so follow its reading.
_PAPERS_GROUPS = ("rivals", "compared", "grid-settings", "DTLZ", "WFG-unit", "real-world")
_WORDS = {"true": True, "false": False, "none": None}


def scalar(value: Any) -> Any:
    """The number, truth value or None that a text spells; anything else as it is."""
    if isinstance(value, str):
        for number in (int, float):
            with suppress(ValueError):
                return number(value)
        return _WORDS.get(value.strip().lower(), value.strip())
    return value


def _items(text: str) -> list[str]:
    """The items of a typed list. Spaces part them, except in the path of a file that exists."""
    for found in _FILE_ITEM.finditer(text):
        if Path(found[1]).expanduser().is_file():
            return [*_ITEM.findall(text[: found.start()]), found[0], *_items(text[found.end() :])]
    return _ITEM.findall(text)


def as_list(value: Any, name: str) -> list[Any]:
    """A list from a list, one item, or text such as ``"3,5"`` and ``"[3, 5]"``.

    >>> as_list("[3, 5]", "n_obj"), as_list(3, "n_obj"), as_list("dtlz2 wfg4", "problems")
    ([3, 5], [3], ['dtlz2', 'wfg4'])
    """
    if isinstance(value, str):
        items = [scalar(item) for item in _items(value)]
    else:
        items = list(islice(value, MAX_RUNS + 1)) if isinstance(value, Iterable) else [value]
        items = [part for item in items for part in (item if isinstance(item, list) else [item])]
    if len(items) > MAX_RUNS:
        raise ValueError(f"{name} has more items than the limit of {MAX_RUNS:,}.")
    if not items:
        raise ValueError(f"{name} is empty: give at least one.")
    return items


def objective_counts(value: Any) -> list[int]:
    """Numbers of objectives, without repeats. ``None`` is the paper's."""
    if value is None:
        return list(N_OBJ)
    return list(dict.fromkeys(checks.objective_count(scalar(m)) for m in as_list(value, "n_obj")))


def run_count(value: Any) -> int:
    """A number of runs."""
    why = "there would be nothing to report"
    return checks.whole_number(scalar(value), "runs", 1, why, MAX_RUNS)


def reading_name(value: Any) -> str | None:
    """``stated``, ``fitted``, or ``None`` if no reading is given."""
    name = scalar(value)
    return None if name is None else checks.find_name(name, READINGS, "reading")


def _option(text: str) -> Any:
    return text if text == "none" else scalar(text)  # an option's choice, unlike None


def by_name(pairs: Iterable[tuple[str, Any]], known: Collection[str], kind: str) -> dict[str, Any]:
    """Values under the known names that their keys spell. A name may have only one value."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        name = checks.find_name(key, known, kind)
        if name in found and found[name] != value:
            raise ValueError(f"{name} is given twice, as {found[name]!r} and as {value!r}.")
        found[name] = value
    return found


@dataclass(frozen=True)
class _Choice:
    """An algorithm that was asked for: ``base``, with any of the paper's ``symbols`` changed."""

    base: Algorithm
    symbols: dict[str, Any]
    group: str = ""

    @cached_property
    def algorithm(self) -> Algorithm:
        return get_algorithm(self.base, **self.symbols)


def _taken(algorithm: Algorithm, options: dict[str, Any]) -> dict[str, Any]:
    """Those of ``options`` that ``algorithm`` has."""
    own = set(map(checks.fold, _option_names(algorithm)))
    return {key: value for key, value in options.items() if checks.fold(key) in own}


def _from_label(label: str) -> list[_Choice]:
    name, _, text = label.partition("(")
    parts = [part.partition("=") for part in text.rstrip(") ").split(",") if part.strip()]
    pairs = [(key.strip(), _option(setting.strip())) for key, _, setting in parts]
    if checks.fold(name) == "adgrmode" and pairs:  # divisions that Table 2 has no name for
        name = "ad-GrMODE1*"
    if files.is_reference(name):
        group, members = "", [_instance(files.load(name), name.strip())]
    else:
        name = checks.find_name(name, [*ALGORITHMS, *ALGORITHM_GROUPS], "algorithm")
        group = name if name in ALGORITHM_GROUPS else ""
        members = algorithm_list(ALGORITHM_GROUPS[name]) if group else [ALGORITHMS[name]]
    if not group:
        get_algorithm(members[0], **dict(pairs))  # for its errors
    known = dict.fromkeys(key for member in members for key in _option_names(member))
    options = by_name(pairs, known, f"{name} option")
    found = []
    for member in members:
        own = {k: v for k, v in _taken(member, options).items() if _is_for(k, member, members)}
        get_algorithm(member, **own)  # a symbol may contradict another option
        symbols = {key: own.pop(key) for key in _SYMBOLS if key in own}
        found.append(_Choice(get_algorithm(member, **own), symbols, group))
    return found


def _is_for(option: str, member: Algorithm, group: list[Algorithm]) -> bool:
    """In a group, div is for the fixed grids and Ns for the adaptive, if it has any such."""
    if option not in ("div", "Ns"):
        return True
    able = [each for each in group if _taken(each, {option: None})]
    alike = [each for each in able if getattr(each, "adaptive", True) == (option == "Ns")]
    return not alike or member in alike


def _instance(thing: Any, called: str) -> Algorithm:
    """An algorithm, from itself or from its class."""
    if isinstance(thing, Algorithm):
        return thing
    if not (isinstance(thing, type) and issubclass(thing, Algorithm)):
        raise ValueError(
            f"{called} is not an algorithm. Subclass one of adgrmode's, such as AdGrMODE or "
            "Algorithm, or wrap one of pymoo's with from_pymoo."
        )
    with mistakes.reported(f"{thing.__name__}() could not be made"):
        return thing()


def _choices(value: Any) -> list[_Choice]:
    found: list[_Choice] = []
    for item in as_list(value, "algorithms"):
        if isinstance(item, _Choice):
            found.append(item)
        elif isinstance(item, str | int | float | Path | None):
            found += _from_label(str(item))
        else:
            found.append(_Choice(_instance(item, f"{item!r:.80}"), {}))
    return found


def algorithm_list(value: Any) -> list[Algorithm]:
    """Algorithms from objects, classes, names, group names, or labels like ``"SRA (option=1)"``.

    ``"mine.py:Knee"`` is one from a file. A group's options go to those of its members that
    have them.

    >>> [algorithm.label for algorithm in algorithm_list("compared (f=0.7)")][-3:]
    ['GAMODE', 'ad-GrMODE1* (scale=0.7)', 'ad-GrMODE2* (scale=0.7)']
    """
    found = [choice.algorithm for choice in _choices(value)]
    by_label = {algorithm.label: algorithm for algorithm in found}
    for algorithm in found:
        twin = by_label[algorithm.label]
        if algorithm is twin:
            continue
        if type(algorithm) is not type(twin) or repr(settings(algorithm)) != repr(settings(twin)):
            raise ValueError(
                f"Two different algorithms are called {twin.label!r}. Give each class a title, "
                "and make its settings dataclass fields."
            )
    return list(by_label.values())


def problem_list(value: Any) -> list[str | Problem | Scalable]:
    """Problems from objects, names, group names, functions of M, or ``"mine.py:name"``.

    A name stays a name and a function a function: they have no M yet.
    """
    found: list[str | Problem | Scalable] = []
    for item in _problems(value):
        found += PROBLEM_GROUPS.get(item, [item]) if isinstance(item, str) else [item]
    return list(dict.fromkeys(found))


def _problems(value: Any) -> list[str | Problem | Scalable]:
    """:func:`problem_list`, with each group still under its name."""
    found: list[str | Problem | Scalable] = []
    for typed in as_list(value, "problems"):
        item = files.load(typed) if isinstance(typed, str) and files.is_reference(typed) else typed
        if isinstance(item, str | int | float):
            known = [*PROBLEMS, *PROBLEM_GROUPS]
            found.append(str(item) if item in known else checks.find_name(item, known, "problem"))
        elif callable(item) and not (isinstance(item, Problem) or hasattr(item, "xl")):
            found.append(item)
        else:
            found.append(as_problem(item))
    return found


def own_counts(problems: Any) -> list[int]:
    """The numbers of objectives that these problems have. Empty if any of them scales.

    >>> own_counts("real-world"), own_counts("RCBD, DTLZ2")
    ([2, 3], [])
    """
    return scalable.own_counts(problem_list(problems))


def named_singly(algorithms: Any, problems: Any) -> set[Any]:
    """The labels and problems that were given other than through one of the paper's groups.

    An algorithm with one of the paper's symbols changed counts as the unchanged one does.
    """
    found = _choices(algorithms)
    grouped = {c.base.label for c in found if c.group in _PAPERS_GROUPS}
    grouped -= {c.base.label for c in found if c.group not in _PAPERS_GROUPS and not c.symbols}
    labels = {c.algorithm.label for c in found if c.base.label not in grouped}
    single = [item for item in _problems(problems) if item not in _PAPERS_GROUPS]
    return {*labels, *(problem for item in single for problem in problem_list([item]))}


def tweaks(algorithms: Any) -> dict[tuple[str, str], dict[str, Any]]:
    """The paper's symbols that ``algorithms`` sets, by the labels without them and with them.

    >>> tweaks("NSGA-III, ad-GrMODE1* (ns=5)")
    {('ad-GrMODE1*', 'ad-GrMODE2*'): {'Ns': 5}}
    """
    return {(c.base.label, c.algorithm.label): c.symbols for c in _choices(algorithms) if c.symbols}


def _parsed_list(parse: Callable[[Any], list[Any]], name: str, value: Any) -> list[Any]:
    """Each item parsed. A file's stays text, so that a later cell gets the file as it is then."""
    found = []
    for item in as_list(value, name):
        is_file = isinstance(item, str | Path) and files.is_reference(str(item))
        found += [item] if is_file else parse([item])
    return found


PARSERS: dict[str, Callable[[Any], Any]] = {
    "algorithms": partial(_parsed_list, _choices, "algorithms"),
    "problems": partial(_parsed_list, _problems, "problems"),
    "n_obj": objective_counts,
    "runs": run_count,
    "curve_runs": lambda count: checks.whole_number(count, "curve_runs", 1),
    "compared_runs": lambda count: checks.whole_number(count, "compared_runs", 1),
    "compared_generations": lambda count: checks.whole_number(count, "compared_generations", 0),
    "reading": reading_name,
    "pop_size": lambda size: check_pop_size(size, 1),
    "smaller_pop_size": lambda size: check_pop_size(size, 1),
    "generations": lambda count: checks.whole_number(count, "generations", 0),
    "max_evaluations": lambda count: checks.whole_number(count, "max_evaluations", 1),
}


def checked(typed: dict[str, Any], known: Collection[str], kind: str) -> dict[str, Any]:
    """Parameters under their own names. A misspelt name is an error."""
    return by_name(((key, scalar(value)) for key, value in typed.items()), known, kind)
