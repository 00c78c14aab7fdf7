"""Whether a constraint function could be reading what ``f`` has just computed.

Only a call of ``f`` can settle that. This spares the call where the two have nothing in common.
"""

import dis
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

_UNCHANGING = (str, bytes, int, float, complex, type(None), range, np.generic, np.ufunc)
_STATELESS = "numpy", "math", "operator", "scipy", "builtins"
_READS_FILES = {"open", "read_text", "read_bytes", "load", "loadtxt", "genfromtxt", "fromfile"}
_MOST_OBJECTS = 10_000


class _Reach(NamedTuple):
    """What a function can get at, by the names in its code and in the code that it calls."""

    objects: dict[int, Any]
    names: set[str]
    assigned: set[str]
    """The global and enclosing variables that it sets."""


def may_share_state(f: Callable[..., Any], constraint: Callable[..., Any]) -> bool:
    """Whether the constraint reads a file, a variable that ``f`` sets, or an object of both."""
    theirs, own = _reach(f), _reach(constraint)
    if max(len(theirs.objects), len(own.objects)) >= _MOST_OBJECTS:
        return True
    if own.names & (theirs.assigned | _READS_FILES):
        return True
    shared = (own.objects[key] for key in own.objects.keys() & theirs.objects.keys())
    return any(not isinstance(thing, FunctionType | tuple) for thing in shared)


def _reach(function: Callable[..., Any]) -> _Reach:
    found = _Reach({}, set(), set())
    waiting: list[Any] = [function]
    while waiting and len(found.objects) < _MOST_OBJECTS:
        thing = waiting.pop()
        if id(thing) not in found.objects and not _is_stateless(thing):
            found.objects[id(thing)] = thing
            waiting += _parts(thing, found)
    return found


def _is_stateless(thing: Any) -> bool:
    if isinstance(thing, ModuleType):
        return thing.__name__.partition(".")[0] in _STATELESS
    if isinstance(thing, FunctionType | type):
        return str(thing.__module__).partition(".")[0] in _STATELESS
    return isinstance(thing, _UNCHANGING)


def _parts(thing: Any, found: _Reach) -> Iterator[Any]:
    if isinstance(thing, FunctionType):
        yield from _named_by(thing, found)
    elif isinstance(thing, partial):
        yield from (thing.func, *thing.args, *thing.keywords.values())
    elif isinstance(thing, MethodType | BuiltinFunctionType):
        yield from (thing.__self__, getattr(thing, "__func__", None))
    elif isinstance(thing, dict):
        yield from thing.values()
    elif isinstance(thing, list | tuple):
        yield from (part for part in thing if not isinstance(part, _UNCHANGING))
    elif isinstance(thing, ModuleType):
        yield from (vars(thing).get(name) for name in list(found.names))
    else:
        yield type(thing)
        members = getattr(thing, "__dict__", {}).items()
        yield from (v for name, v in members if name == "__call__" or not name.startswith("__"))


def _named_by(function: FunctionType, found: _Reach) -> Iterator[Any]:
    """A function's globals, enclosing variables and defaults. Its names are noted in ``found``."""
    codes = [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        found.names.update(code.co_names, code.co_freevars)
        for step in dis.get_instructions(code):
            if step.opname in ("STORE_GLOBAL", "STORE_DEREF", "IMPORT_NAME"):
                found.assigned.add(step.argval)
        yield from (function.__globals__.get(name) for name in code.co_names)
    for variable in function.__closure__ or ():
        with suppress(ValueError):  # it has no value yet
            yield variable.cell_contents
    yield from function.__defaults__ or ()
    yield from (function.__kwdefaults__ or {}).values()
