"""Notebook parameters, read the way people type them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from adgrmode import checks
from adgrmode.algorithms import ALGORITHMS, Algorithm, get_algorithm
from adgrmode.problems import PROBLEMS, Problem, as_problem
from adgrmode.study.protocol import ALGORITHM_GROUPS, PROBLEM_GROUPS
from adgrmode.study.readings import READINGS

_ITEM = re.compile(r"""[^\s,;'"()\[\]]+(?:\s*\([^()]*\))?""")  # a word, and any (options)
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


def as_list(value: Any, name: str) -> list[Any]:
    """A list from a list, one item, or text such as ``"3,5"`` and ``"[3, 5]"``.

    >>> as_list("[3, 5]", "n_obj"), as_list(3, "n_obj"), as_list("dtlz2 wfg4", "problems")
    ([3, 5], [3], ['dtlz2', 'wfg4'])
    """
    if isinstance(value, str):
        items = [scalar(item) for item in _ITEM.findall(value)]
    else:
        items = list(value) if isinstance(value, Iterable) else [value]
    if not items:
        raise ValueError(f"{name} is empty: give at least one.")
    return items


def objective_counts(value: Any) -> list[int]:
    """Numbers of objectives, without repeats."""
    return list(dict.fromkeys(checks.objective_count(scalar(m)) for m in as_list(value, "n_obj")))


def run_count(value: Any) -> int:
    """A number of runs."""
    return checks.whole_number(scalar(value), "runs", 1, "there would be nothing to report")


def reading_name(value: Any) -> str | None:
    """``stated``, ``fitted``, or ``None`` if no reading is given."""
    return None if (name := scalar(value)) is None else checks.find_name(name, READINGS, "reading")


def _option(text: str) -> Any:
    return text if text == "none" else scalar(text)  # an option's choice, unlike None


def algorithm_list(value: Any) -> list[Algorithm]:
    """Algorithms from objects, names, group names, or labels like ``"SRA (option=1)"``."""
    found: list[Algorithm] = []
    for item in as_list(value, "algorithms"):
        if isinstance(item, Algorithm | type):
            found.append(get_algorithm(item))  # type: ignore[arg-type]
            continue
        name, _, text = str(item).partition("(")
        pairs = [part.partition("=") for part in text.rstrip(") ").split(",") if part.strip()]
        options = {key.strip(): _option(setting.strip()) for key, _, setting in pairs}
        if checks.fold(name) == "adgrmode" and options:  # divisions that Table 2 has no name for
            name = "ad-GrMODE1*"
        name = checks.find_name(name, [*ALGORITHMS, *ALGORITHM_GROUPS], "algorithm")
        members = algorithm_list(ALGORITHM_GROUPS[name]) if name in ALGORITHM_GROUPS else [name]
        found += [get_algorithm(each, **options) for each in members]
    by_label = {algorithm.label: algorithm for algorithm in found}
    for algorithm in found:
        twin = by_label[algorithm.label]
        if type(algorithm) is not type(twin) or repr(vars(algorithm)) != repr(vars(twin)):
            raise ValueError(
                f"Two different algorithms are called {twin.label!r}. Give each class a title, "
                "and make its settings dataclass fields."
            )
    return list(by_label.values())


def problem_list(value: Any) -> list[str | Problem]:
    """Problems from objects, names or group names. A name stays a name: it has no M yet."""
    found: list[str | Problem] = []
    for item in as_list(value, "problems"):
        if isinstance(item, str | int | float):
            name = checks.find_name(item, [*PROBLEMS, *PROBLEM_GROUPS], "problem")
            found += PROBLEM_GROUPS.get(name, [name])
        else:
            found.append(as_problem(item))
    return list(dict.fromkeys(found))


def named_singly(algorithms: Any, problems: Any) -> set[str | Problem]:
    """The labels and problems that were given other than through one of the paper's groups."""

    def single(value: Any, name: str) -> list[Any]:
        groups = set(map(checks.fold, _PAPERS_GROUPS))
        items = as_list(value, name)
        return [i for i in items if checks.fold(str(i).partition("(")[0]) not in groups]

    labels = {a.label for item in single(algorithms, "algorithms") for a in algorithm_list([item])}
    return {*labels, *(p for item in single(problems, "problems") for p in problem_list([item]))}
