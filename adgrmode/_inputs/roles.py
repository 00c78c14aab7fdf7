"""The rule that gives each column of a table its role. The manual states it in the same order."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from adgrmode._inputs.tables import Kind, Labels, plain
from adgrmode._schema import Schema, numbered


class Roles(NamedTuple):
    """Columns, by their position in the table. None marks a name that has no column."""

    variables: list[int | None]
    objectives: list[int | None]
    named: dict[int, list[int]]
    """The constraints that have names, by their block."""
    g: list[int]
    h: list[int]
    rest: list[int]

    @property
    def listed(self) -> list[int]:
        """The columns that hold variables and nothing else."""
        values = {*self.objectives, *(i for columns in self.named.values() for i in columns)}
        return [i for i in self.variables if i is not None and i not in values]

    @property
    def others(self) -> list[int]:
        """The columns of neither objectives nor named constraints, in the table's order."""
        return sorted([*self.listed, *self.g, *self.h, *self.rest])

    def lacking(self, schema: Schema) -> list[Any]:
        """The objectives and named constraints that have no column."""
        pairs = zip(schema.objectives, self.objectives, strict=False)
        keys = (schema.keys[k] for k, columns in self.named.items() if not columns)
        return [*(name for name, i in pairs if i is None), *keys]


def distinct(names: Iterable[Any]) -> list[Any]:
    """The names, with .1, .2 and so on after those that repeat, as pandas reads them."""
    kept: dict[Any, None] = {}
    for name in names:
        label, repeat = name, 0
        while label in kept:
            repeat += 1
            label = f"{name}.{repeat}"
        kept[label] = None
    return list(kept)


def by_label(schema: Schema, labels: Sequence[Any]) -> Roles:
    """The roles that labels give: the problem's own names, and else x1, f1, g1, h1 and so on."""
    names = [*schema.variables, *schema.objectives, *schema.keys.values()]
    index = Labels(labels, names)
    # A frame of ours tells two things of one name apart as size and size.1.
    pairs = zip(map(index.find, distinct(names)), map(index.find, names), strict=True)
    found = [shared if own is None else own for own, shared in pairs]
    n, m = len(schema.variables), len(schema.objectives)
    named = {
        k: list(index.numbered(f"{key}[", "]").values()) if i is None else [i]
        for (k, key), i in zip(schema.keys.items(), found[n + m :], strict=True)
    }
    variables = _named_or_numbered(schema.variables, found[:n], "x", labels, names)
    objectives = _named_or_numbered(schema.objectives, found[n : n + m], "f", labels, names)
    used = {*variables, *objectives, *(i for each in named.values() for i in each)}
    # Beside a variable called h1, our frames call the first equality h1.1.
    twins = {f"{name}.{names.count(name)}": name for name in names}
    free = Labels([None if i in used else twins.get(k, k) for i, k in enumerate(labels)])
    f = {} if m else free.numbered("f")
    if len(f) > 1:
        if min(f) > 1 or max(f) - min(f) >= len(f):
            raise ValueError(
                f"The numbers of {[labels[i] for i in f.values()]!r:.200} have a gap, so some "
                "could be either objectives or other outputs. Say which, in objectives=."
            )
        objectives = list(f.values())
    g, h = (list(free.numbered(letter).values()) for letter in "gh")
    used |= {*objectives, *g, *h}
    rest = [i for i, label in enumerate(labels) if i not in used and not _is_row_number(label)]
    return Roles(variables, objectives, named, g, h, rest)


def _named_or_numbered(
    names: Sequence[Any],
    found: list[int | None],
    letter: str,
    labels: Sequence[Any],
    own: list[Any],
) -> list[int | None]:
    """The columns ``found`` by name, unless the table numbers these things from 0 or 1."""
    default = list(names) == numbered(letter, len(names))
    if not names or not (default or set(found) == {None}):
        return found
    numbers = Labels(labels, set(own) - set(names)).numbered(letter)
    if list(numbers) in (list(range(len(names))), list(range(1, len(names) + 1))):
        return list(numbers.values())
    if letter == "x" and default and numbers.get(0, len(labels)) < numbers.get(1, 0):
        raise ValueError(
            f"The {len(names)} variables could be either the columns from x0 on or those from x1 "
            f"on, of {list(labels)!r:.200}. Give only the variables such names."
        )
    return found


def _is_row_number(label: Any) -> bool:
    """Whether pandas made this column from an index that it had written to a file."""
    return plain(str(label)) == "unnamed: 0"


def with_objectives(
    schema: Schema, labels: Sequence[Any], kind: Kind, is_numeric: Callable[[int], bool]
) -> Roles:
    """The roles in a table that holds objectives. Where labels do not show them, order may."""
    roles = by_label(schema, labels)
    every = [i for i, label in enumerate(labels) if not _is_row_number(label)]
    in_order = Roles([None] * len(roles.variables), list(every), roles.named, [], [], [])
    only_values = kind != "dict" and not any(roles.named.values())
    if kind == "tuple":  # one field may well share a variable's name
        only_values &= None in roles.variables or len(every) < len(roles.variables) + 2
    else:
        only_values &= not roles.listed

    if schema.objectives:
        unlabelled = kind == "tuple" or not any(isinstance(label, str) for label in labels)
        in_place = all(i in (None, k) for k, i in enumerate(roles.objectives))
        fits = len(every) == len(schema.objectives) and None in roles.objectives
        return in_order if only_values and unlabelled and in_place and fits else roles

    numeric = [labels[i] for i in roles.rest if is_numeric(i)]
    if roles.objectives and not (only_values and numeric):
        return roles
    if roles.objectives and schema.n_obj == len(roles.objectives):
        return roles
    could_be = [labels[i] for i in (*roles.listed, *roles.g, *roles.h)] + numeric
    unclaimed = not (roles.objectives or roles.g)
    if only_values and (unclaimed or kind == "tuple" or schema.n_obj == len(every)):
        return in_order
    if not numeric and kind == "dict":  # a design that failed, or broke a cheap constraint
        return roles
    raise ValueError(
        f"Say which of {list(labels)!r:.200} to optimise: Problem(objectives=[...]). Each of "
        f"{could_be!r:.200} could be either an objective or a variable, constraint or other output."
    )
