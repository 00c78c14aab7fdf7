"""An error in a user's code, told by their own file and line."""

import linecache
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from traceback import FrameSummary
from types import CodeType, FunctionType

from adgrmode import _origins

_OURS = Path(_origins.__file__).parent, Path(__file__).parents[1]
_PLACE = re.compile(r"^(.+), line (\d+), in \S+$", re.MULTILINE)
_DEEPEST = 3  # how many of the user's calls are shown


def explain(error: BaseException, algorithm: object = None) -> str:
    """The user's places that led to ``error``, a line each, and then the error.

    If no code of theirs was running, it is the step of ``algorithm`` that the error is about. If
    there is none, it is the end of the whole traceback.
    """
    frames = _their_frames(error) or _their_step(error, algorithm)
    if not frames:
        return "".join(traceback.format_exception(error, limit=-3))
    places = [f"{frame.filename}, line {frame.lineno}, in {frame.name}" for frame in frames]
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    return "\n".join([*places[-_DEEPEST:], f"{type(error).__name__}: {message}"])


def with_source(explanation: str) -> str:
    """``explanation`` with the code under each place. A worker cannot see a notebook's cells."""

    def quoted(place: re.Match[str]) -> str:
        linecache.checkcache(place[1])
        code = linecache.getline(place[1], int(place[2])).strip()
        return f"{place[0]}\n    {code}" if code else place[0]

    return _PLACE.sub(quoted, explanation)


@contextmanager
def reported(what: str) -> Iterator[None]:
    """Turn whatever the user's code raises into a refusal that starts with ``what``."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if not _their_frames(error):
            raise ValueError(f"{what}: {error}") from None
        raise ValueError(f"{what}:\n{with_source(explain(error))}") from None


def _is_theirs(filename: str) -> bool:
    path = Path(filename)
    if filename.startswith(("<frozen", "<string>")) or path.suffix == ".pyx":
        return False
    return _origins.is_users("", filename) and not any(map(path.is_relative_to, _OURS))


def _place(code: CodeType, line: int) -> FrameSummary:
    return FrameSummary(code.co_filename, line, code.co_name, lookup_line=False)


def _their_frames(error: BaseException) -> list[FrameSummary]:
    calls = traceback.walk_tb(error.__traceback__)
    frames = [_place(frame.f_code, line) for frame, line in calls]
    if isinstance(error, SyntaxError) and error.filename:
        frames.append(FrameSummary(error.filename, error.lineno or 1, "<module>"))
    theirs = [frame for frame in frames if _is_theirs(frame.filename)]
    if not theirs and error.__cause__ is not None:
        return _their_frames(error.__cause__)
    return theirs


def _their_step(error: BaseException, algorithm: object) -> list[FrameSummary]:
    """The user's method that the error or the calls nearest to it name: it gave a bad result."""
    steps = {
        name: _place(member.__code__, member.__code__.co_firstlineno)
        for kind in reversed(type(algorithm).__mro__)
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType) and _is_theirs(member.__code__.co_filename)
    }
    calls = [frame.line or "" for frame in reversed(traceback.extract_tb(error.__traceback__))]
    for text in (str(error), *calls):
        for word in re.findall(r"\w+", text):
            if word in steps:
                return [steps[word]]
    return []
