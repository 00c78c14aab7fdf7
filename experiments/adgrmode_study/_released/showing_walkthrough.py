"""A released output that the method chapter no longer shows."""

import inspect
from dataclasses import dataclass


@dataclass(repr=False)
class Source:
    """A class's source, read from the installed package."""

    kind: type

    def __repr__(self) -> str:
        methods = [name for name, part in vars(self.kind).items() if inspect.isfunction(part)]
        public = ", ".join(name for name in methods if not name.startswith("_"))
        return f"The source of {self.kind.__name__}, with {public}."

    def _repr_markdown_(self) -> str:
        return f"````python\n{inspect.getsource(self.kind)}````"
