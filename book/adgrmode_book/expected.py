"""The notebooks' expected text, kept apart from them so that nbval has something to hold to.

The notebooks are committed without outputs. Comparing a run with the run before it would
only show that it repeats, so the outputs' text is committed in ``tests/expected``.
"""

import json
from pathlib import Path
from typing import Any

import nbformat

from adgrmode._files import write_atomically
from adgrmode_book.notebooks import BOOK, ROOT, SOURCES, names

EXPECTED = ROOT / "tests" / "expected"
UNCHECKED = "nbval-ignore-output"  # the tag of a cell whose output depends on the platform
_GRAFTED = "grafted_by_adgrmode"


def _lines(output: Any) -> dict[str, Any]:
    text = output.text if output.output_type == "stream" else output.data["text/plain"]
    return {"type": output.output_type, "lines": text.split("\n")}


def record(name: str) -> None:
    """Take the executed notebook's text as what is expected from now on."""
    notebook = nbformat.read(BOOK / f"{name}.ipynb", as_version=4)
    if notebook.metadata.get("old_runs"):
        raise ValueError(f"{name} was last run with OLD_RUNS=1: run make book without it first.")
    cells = notebook.cells
    if any("injected-parameters" in cell.metadata.get("tags", []) for cell in cells):
        raise ValueError(f"{name} was last run with changed parameters: run make book first.")
    texts = {
        cell.id: [_lines(output) for output in cell.outputs]
        for cell in cells
        if cell.get("outputs") and UNCHECKED not in cell.metadata.get("tags", [])
    }
    content = json.dumps(texts, indent=1, ensure_ascii=False) + "\n"
    write_atomically(EXPECTED / f"{name}.json", content.encode())


def graft(name: str, folder: Path) -> Path:
    """Write the notebook with its expected text as outputs, for nbval to run against."""
    notebook = nbformat.read(SOURCES / f"{name}.ipynb", as_version=4)
    texts = json.loads((EXPECTED / f"{name}.json").read_text(encoding="utf-8"))
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
        cell.execution_count = count
        for output in texts.get(cell.id, []):
            kind, text = output["type"], "\n".join(output["lines"])
            content = {"text": text} if kind == "stream" else {"data": {"text/plain": text}}
            cell.outputs.append(nbformat.v4.new_output(kind, **content))
    notebook.metadata[_GRAFTED] = True
    target = folder / f"{name}.ipynb"
    write_atomically(target, nbformat.writes(notebook).encode())
    return target


def graft_all(folder: Path) -> None:
    """Graft every notebook. No file in ``folder`` is replaced, apart from an earlier graft."""
    for name in names():
        target = folder / f"{name}.ipynb"
        if target.exists() and f'"{_GRAFTED}"'.encode() not in target.read_bytes():
            raise ValueError(f"{target} is in the way, and is no graft. Name another folder.")
    for name in names():
        graft(name, folder)
