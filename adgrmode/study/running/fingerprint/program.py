"""A package as a graph of top-level definitions, each with a hash and those that it names."""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from importlib.util import resolve_name
from typing import NamedTuple

from adgrmode.study.running.fingerprint import syntax

EFFECTS = "<statements>"  # what the modules do on import, apart from defining names
EVERYTHING = "<all>"  # stands in for a name that cannot be traced
BYSTANDER = "<bystander>"  # stands in for a name that is left out, wherever it lives
_REFLECTION = {"globals", "eval", "exec"}


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class _Unit(NamedTuple):
    hash: str
    names: set[str]


class Program:
    """Where a name's meaning is in doubt, more is counted, never less.

    Args:
        sources: By dotted path, which ends in ``__init__`` for a package.
        bystanders: Modules and packages that are left out on purpose, each with a final dot.
        tables: Lists and dicts from which a runner only picks the class to run.
    """

    def __init__(
        self, sources: dict[str, bytes], bystanders: Iterable[str] = (), tables: Iterable[str] = ()
    ) -> None:
        self.modules = {path.removesuffix(".__init__") for path in sources}
        self._bystanders, self._tables = tuple(bystanders), set(tables)
        self._packages = {module.partition(".")[0] for module in self.modules}
        self._submodules = self.modules - self._packages
        self._code: dict[str, list[ast.AST]] = defaultdict(list)
        self._members: dict[str, set[str]] = defaultdict(set)  # of modules, tables and EFFECTS
        self._entries: set[str] = set()
        self._units: dict[str, _Unit] = {}
        self._prepared: set[str] = set()
        self._members[EVERYTHING] = set(self.modules)
        for path in sorted(sources):
            self._add(path.removesuffix(".__init__"), path.rpartition(".")[0], sources[path])
        for table in self._tables & self._code.keys():
            self._split(table)

    def reached(self, roots: Iterable[str], runner: str) -> dict[str, str]:
        """The hashes of all that ``roots`` and ``runner`` can reach."""
        found = self._closure([EFFECTS, *(self._home(root) for root in roots)], set())
        others = {entry for entry in self._entries if self._builds_another(entry, found)}
        found |= self._closure([runner], others)
        return {name: self._unit(name).hash for name in sorted(found)}

    def _knows(self, name: str) -> bool:
        return name in self._code or name in self.modules or name in (EFFECTS, EVERYTHING)

    def _add(self, module: str, package: str, source: bytes) -> None:
        tree = ast.parse(source)
        for node in ast.walk(tree) if b"from ." in source else ():
            if isinstance(node, ast.ImportFrom) and node.level:
                node.module = resolve_name("." * node.level + (node.module or ""), package)
                node.level = 0
        for name, statement in syntax.bindings(tree):
            self._code[unit := f"{module}.{name or EFFECTS}"].append(statement)
            self._members[module if name else EFFECTS].add(unit)

    def _split(self, table: str) -> None:
        """Make a unit of each entry, so that a run depends only on the entries for its classes."""
        module, (statement, *more) = _module_of(table), self._code[table]
        if more or (entries := syntax.entries(statement)) is None:
            return
        self._code[table] = []
        for entry in entries:
            named = {name for _, name in self._references(entry, module)}
            classes = sorted(
                name.rpartition(".")[2] for name in named if self._is(name, ast.ClassDef)
            )
            self._code[unit := f"{table}[{', '.join(classes)}]"].append(entry)
            self._members[table].add(unit)
            self._entries.add(unit)

    def _builds_another(self, entry: str, wanted: set[str]) -> bool:
        names = self._unit(entry).names
        classes = {name for name in names if self._is(name, ast.ClassDef)}
        helped = any(self._is(name, ast.FunctionDef) for name in names)
        return bool(classes) and not helped and not classes & wanted

    def _is(self, name: str, kind: type) -> bool:
        return any(isinstance(node, kind) for node in self._code.get(name, []))

    def _closure(self, waiting: list[str], skipped: set[str]) -> set[str]:
        found: set[str] = set()
        while waiting:
            if (name := waiting.pop()) not in found and name not in skipped:
                found.add(name)
                waiting += self._unit(name).names
        return found

    def _unit(self, name: str) -> _Unit:
        if name not in self._units:
            nodes, members = self._bare(name), self._members.get(name, set())
            links = {link for node in nodes for link in self._references(node, _module_of(name))}
            listed = [] if name in self._tables else sorted(members)
            text = ascii([syntax.dump(nodes), sorted(links), listed])
            named = {target for _, target in links if self._knows(target)}
            self._units[name] = _Unit(short_hash(text), named | members)
        return self._units[name]

    def _bare(self, name: str) -> list[ast.AST]:
        """A unit's code without what cannot change a result."""
        nodes = self._code.get(name, [])
        if name not in self._prepared:
            self._prepared.add(name)  # first, since a function may call itself
            for place, node in enumerate(nodes):
                nodes[place] = node = syntax.stripped(node)
                syntax.mute(node, lambda function: self._callee(function, _module_of(name)))
        return nodes

    def _callee(self, function: ast.expr, module: str) -> ast.AST | None:
        name = self._target(function, module) or ""
        alone = self._is(name, ast.FunctionDef) and len(self._code[name]) == 1
        return self._bare(name)[0] if alone else None

    def _references(self, node: ast.AST, module: str) -> Iterator[tuple[str, str]]:
        """The global names in ``node``, as spelt and as traced to their definitions."""
        if target := self._target(node, module):
            yield syntax.dump(node), target
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from ((name, self._home(name)) for name in syntax.imported(node))
        elif isinstance(node, ast.Name) and node.id in _REFLECTION:
            yield node.id, module
        elif isinstance(node, ast.Constant) and node.value in self._submodules:
            yield "text", str(node.value)  # for import_module
        else:
            for child in ast.iter_child_nodes(node):
                yield from self._references(child, module)

    def _target(self, node: ast.AST, module: str) -> str | None:
        """What a global name, or a chain of attributes on a module, stands for."""
        if isinstance(node, ast.Name) and f"{module}.{node.id}" in self._code:
            return self._home(f"{module}.{node.id}")
        if isinstance(node, ast.Attribute):
            owner = self._target(node.value, module)
            return self._home(f"{owner}.{node.attr}") if owner in self.modules else None
        return None

    def _home(self, name: str) -> str:
        """Follow imports to where ``name`` is defined, inside the package or not."""
        for _ in range(len(self.modules) + 1):
            nodes = [] if name in self.modules else self._code.get(name, [])
            if len(nodes) != 1 or not isinstance(nodes[0], ast.Import | ast.ImportFrom):
                break
            name = syntax.imported(nodes[0])[0]
        if self._knows(name) or name.partition(".")[0] not in self._packages:
            return name
        return BYSTANDER if f"{name}.".startswith(self._bystanders) else EVERYTHING


def _module_of(unit: str) -> str:
    return unit.rpartition(".")[0]
