"""A user's subclass of a shipped algorithm: its parent, and how it follows the parent's reading."""

from dataclasses import dataclass, fields
from types import FunctionType
from typing import Any

from adgrmode._subclasses import is_ours
from adgrmode.algorithms import ALGORITHMS, Algorithm
from adgrmode.algorithms.gamode import GAMODE
from adgrmode.algorithms.gamode_adaptive import AdaptiveGAMODE
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.mode_one_to_one import OneToOneMODE

_SHIPPED = {type(algorithm) for algorithm in ALGORITHMS.values()}


# Put after a subclass among the bases, these come between it and its parent, so that super()
# reaches the stand-in. Each stand-in replaces every step that its original calls.
@dataclass(frozen=True)
class _OneToOneOverMODE(OneToOneMODE, MODE):
    pass


@dataclass(frozen=True)
class _AdaptiveOverGAMODE(AdaptiveGAMODE, GAMODE):
    pass


_BETWEEN = {OneToOneMODE: _OneToOneOverMODE, AdaptiveGAMODE: _AdaptiveOverGAMODE}
# Steps that decide nothing in the stand-in: once each child has met its parent, just N are left.
_IDLE: dict[type, tuple[str, ...]] = {OneToOneMODE: ("survive", "truncate")}


def parent_of(algorithm: Algorithm) -> Algorithm | None:
    """For a user's subclass of a shipped algorithm, that algorithm with the same options."""
    if is_ours(type(algorithm)):
        return None
    for kind in type(algorithm).__mro__:
        if kind in _SHIPPED:
            parent: Algorithm = object.__new__(kind)  # unchecked: a subclass may allow other values
            vars(parent).update({f.name: getattr(algorithm, f.name) for f in fields(kind)})
            return parent
    return None


def replaced(algorithm: Algorithm, original: type, stand_in: Algorithm) -> Algorithm:
    """``stand_in`` in place of ``original``, under the steps that a subclass of that has changed.

    Any other algorithm stays as it is.
    """
    if type(algorithm) is original:
        return stand_in
    if type(parent_of(algorithm)) is not original:
        return algorithm
    own = type(algorithm)
    body = {"name": f"{algorithm.name} on {stand_in.name}", "__module__": own.__module__}
    kind: Any = type(own.__name__, (own, _BETWEEN[type(stand_in)]), body)
    moved: Algorithm = object.__new__(dataclass(frozen=True, init=False)(kind))
    vars(moved).update(vars(stand_in) | vars(algorithm))
    return moved


def require_whole(algorithm: Algorithm) -> None:
    """Refuse a subclass that :func:`replaced` has moved, if its change did not survive the move."""
    if not isinstance(algorithm, tuple(_BETWEEN.values())):
        return
    own, between = type(algorithm).__bases__
    stand_in, original = between.__bases__
    theirs = [kind for kind in own.__mro__ if not is_ours(kind)]
    for name, member in (item for kind in theirs for item in vars(kind).items()):
        if name in _IDLE.get(stand_in, ()):
            fault = f"its {name} would decide nothing there"
        elif isinstance(member, FunctionType) and original.__name__ in member.__code__.co_names:
            fault = f"its {name} calls {original.__name__} by name, not through super()"
        else:
            continue
        raise ValueError(
            f"The fitted reading runs {stand_in().name} in place of {original.__name__}, and "
            f"{own.__name__} cannot follow: {fault}. Set reading=stated."
        )
