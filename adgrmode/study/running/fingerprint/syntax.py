"""Syntax trees without what cannot change a result, written the same by every Python."""

import ast
from collections.abc import Callable, Iterator
from typing import Any

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
# These decorators neither register what they wrap nor read its annotations.
_PLAIN = {"kernel", "inner", "inlined", "intrinsic", "njit", "dataclass", "contextmanager", "cache"}
_PLAIN |= {"lru_cache", "property", "cached_property", "abstractmethod", "setter"}
_PLAIN |= {"classmethod", "staticmethod"}
_FIELD_KINDS = {"ClassVar", "InitVar", "KW_ONLY"}  # the annotations that dataclasses act on
_BLANK = ast.Constant("")


def _last_name(node: ast.AST) -> str:
    """``c`` of ``c``, ``a.b.c`` or ``a.b.c(d)``."""
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "attr", None) or getattr(node, "id", "")


def _plain(definition: Any) -> bool:
    return all(_last_name(decorator) in _PLAIN for decorator in definition.decorator_list)


def _idle(node: ast.AST) -> bool:
    if isinstance(node, ast.If):
        return _last_name(node.test) == "TYPE_CHECKING" and not node.orelse
    prose = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return prose or isinstance(node, ast.Pass)


def imported(node: ast.Import | ast.ImportFrom) -> list[str]:
    """The dotted names that an import gives access to, the one that it binds first."""
    if isinstance(node, ast.ImportFrom):
        return [f"{node.module}.{alias.name}".removesuffix(".*") for alias in node.names]
    bound = [alias.name if alias.asname else alias.name.partition(".")[0] for alias in node.names]
    return bound + [alias.name for alias in node.names]


def bindings(module: ast.Module) -> Iterator[tuple[str | None, ast.stmt]]:
    """Each top-level statement by the name that it defines; by None if it may do more."""
    for node in module.body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = alias.asname or alias.name.partition(".")[0]
                one = ast.Import([alias])
                single = ast.ImportFrom(node.module, [alias], 0) if hasattr(node, "module") else one
                yield None if name == "*" else name, single
        elif isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            yield node.name, node
            if not _plain(node):
                yield None, ast.Expr(ast.Name(node.name, ast.Load()))
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            parts = [part for target in targets for part in ast.walk(target)]
            if any(isinstance(part, ast.Attribute | ast.Subscript) for part in parts):
                yield None, node
            elif node.value:
                yield from ((part.id, node) for part in parts if isinstance(part, ast.Name))
        elif not _idle(node):
            yield None, node


def entries(assignment: ast.AST) -> list[ast.AST] | None:
    """The items of the list or dict that is assigned, if it is written out."""
    table = getattr(assignment, "value", None)
    if isinstance(table, ast.Dict):
        return [ast.Dict([key], [item]) for key, item in zip(table.keys, table.values, strict=True)]
    return list(table.elts) if isinstance(table, ast.List) else None


def stripped(node: ast.AST, in_class: bool = False) -> ast.AST:
    """``node`` without docstrings and annotations. It is changed in place."""
    if isinstance(node, ast.AnnAssign):
        if in_class:  # a field
            words = ast.unparse(node.annotation)
            node.annotation = ast.Constant(" ".join(k for k in sorted(_FIELD_KINDS) if k in words))
        else:
            node = ast.Assign([node.target], node.value) if node.value else ast.Pass()
    elif isinstance(node, _FUNCTIONS) and _plain(node):
        node.returns = None
        for argument in ast.walk(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
    if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
        in_class = isinstance(node, ast.ClassDef)
    for field, value in ast.iter_fields(node):
        if isinstance(value, list) and value and isinstance(value[0], ast.AST):
            items = [stripped(item, in_class) if item else item for item in value]
            setattr(node, field, [item for item in items if not _idle(item)])
    return node


def mute(root: ast.AST, callee: Callable[[ast.expr], ast.AST | None]) -> None:
    """Blank the text that ends up only in errors, warnings and what is printed.

    That includes text that gets there through a local variable or a function's parameter.
    ``callee`` finds the definition, already muted, of a function that is called.
    """
    nodes = list(ast.walk(root))
    local = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    local |= {n.arg for n in nodes if isinstance(n, ast.arg)}
    local |= {n.asname or n.name for n in nodes if isinstance(n, ast.alias)}
    local |= {n.name for n in nodes[1:] if isinstance(n, (*_FUNCTIONS, ast.ClassDef))}
    for node in nodes:
        if isinstance(node, ast.Assert) and node.msg:
            node.msg = _blank(node.msg)
        elif isinstance(node, ast.FunctionDef) and node.name == "__repr__":
            node.body = []
        elif isinstance(node, ast.Call):
            name = _last_name(node)
            if name.endswith(("Error", "Exception", "Warning")) or name in ("print", "note"):
                node.args = [_blank(argument) for argument in node.args]
            elif name in ("warn", "add_note"):
                _blank_arguments(node, ["message"], {"message"})
            elif not local & {
                part.id for part in ast.walk(node.func) if isinstance(part, ast.Name)
            }:
                function = callee(node.func)
                if isinstance(function, ast.FunctionDef) and not function.decorator_list:
                    placed = [a.arg for a in function.args.posonlyargs + function.args.args]
                    named = [a.arg for a in function.args.kwonlyargs]
                    _blank_arguments(node, placed, _unread(function, {*placed, *named}))
    for function in (
        [root, *getattr(root, "body", [])] if isinstance(root, ast.ClassDef) else [root]
    ):
        if isinstance(function, _FUNCTIONS):
            _blank_unread_variables(function)


def _unread(function: ast.AST, names: set[str]) -> set[str]:
    """Those of ``names`` whose values ``function`` certainly never uses."""
    read = set()
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            read.add(node.id)
        elif isinstance(node, ast.AugAssign):
            read.add(_last_name(node.target))
        elif isinstance(node, ast.Global | ast.ClassDef):
            return set()
    return set() if read & {"locals", "vars", "eval", "exec"} else names - read


def _blank_arguments(call: ast.Call, placed: list[str], unread: set[str]) -> None:
    for place, (name, argument) in enumerate(zip(placed, call.args, strict=False)):
        if isinstance(argument, ast.Starred):
            break
        call.args[place] = _blank(argument) if name in unread else argument
    for keyword in call.keywords:
        keyword.value = _blank(keyword.value) if keyword.arg in unread else keyword.value


def _blank_unread_variables(function: ast.AST) -> None:
    assignments = [
        (target.id, node)
        for node in ast.walk(function)
        if isinstance(node, ast.Assign)
        and len(node.targets) == 1
        and isinstance(target := node.targets[0], ast.Name)
    ]
    waiting = {name for name, _ in assignments}
    while waiting and (unread := _unread(function, waiting)):
        waiting -= unread
        for name, node in assignments:
            node.value = _blank(node.value) if name in unread else node.value


def _blank(node: ast.expr) -> ast.expr:
    """An expression whose value nobody needs, without its text."""
    if isinstance(node, ast.BinOp):
        node.left, node.right = _blank(node.left), _blank(node.right)
        return _BLANK if node.left is node.right is _BLANK else node
    if isinstance(node, ast.Call) and isinstance(method := node.func, ast.Attribute):
        method.value = _blank(method.value) if method.attr == "strip" else method.value
    if isinstance(node, ast.IfExp):
        node.body, node.orelse = _blank(node.body), _blank(node.orelse)
    text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return _BLANK if text or isinstance(node, ast.JoinedStr | ast.Name) else node


def dump(node: Any) -> str:
    """Like ``ast.dump``, but without the empty fields and f-string pieces that vary by version.

    >>> dump(ast.parse("-x", mode="eval").body)
    "UnaryOp(op=USub(),operand=Name(id='x'))"
    """
    if isinstance(node, list):
        return f"[{','.join(map(dump, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):
        fields["values"] = pieces = [""]
        for piece in node.values:
            if isinstance(piece, ast.Constant):
                pieces[-1] += str(piece.value)
            else:
                pieces += [dump(piece), ""]
    kept = {k: v for k, v in fields.items() if k not in ("ctx", "kind") and v not in (None, [])}
    return f"{type(node).__name__}({','.join(f'{k}={dump(v)}' for k, v in kept.items())})"
