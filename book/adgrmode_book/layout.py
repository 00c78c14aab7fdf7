"""Arrange an executed notebook for its page: what is folded, what is open, and in what order."""

from itertools import takewhile
from typing import Any

import nbformat

CODE_LAST = "code-last"  # the tag of a cell whose output must not have code above it
_CHANGED = "# This page was run with these values, and otherwise with the defaults."
_OLD_RUNS = """```{warning}
**This page shows runs from other code.** It was built with `OLD_RUNS=1`, so wherever today's code
has no stored run, an earlier one stands in for it. Today's code may give other numbers.
```"""


def arrange(notebook: Any, old_runs: bool) -> None:
    """Leave out what only papermill needs, and put the rest where a reader should find it."""
    notebook.metadata.pop("papermill", None)  # it holds this machine's paths
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        if cell.cell_type == "code":
            shown = [output for output in cell.outputs if output.get("name") != "stderr"]
            cell.outputs = _with_prints_joined(shown)
    _show_values_used(notebook)
    _move_code_last(notebook)
    _open_with_finding(notebook)
    if old_runs:
        _mark_old_runs(notebook)


def _with_prints_joined(outputs: list[Any]) -> list[Any]:
    """A kernel sends printed text on a timer, so it can arrive cut anywhere, even within a line."""
    joined: list[Any] = []
    for output in outputs:
        if joined and joined[-1].output_type == output.output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _has(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _tagged(notebook: Any, tag: str) -> list[Any]:
    return [cell for cell in notebook.cells if _has(cell, tag)]


def _show_values_used(notebook: Any) -> None:
    """After a tweak, the changed values stand in the open and the defaults are folded."""
    changed = _tagged(notebook, "injected-parameters")
    for cell in changed:
        cell.source = cell.source.replace("# Parameters", _CHANGED, 1)
    for cell in _tagged(notebook, "parameters"):
        what = "defaults" if changed else "parameters"
        cell.metadata.mystnb = {"code_prompt_show": f"Show the {what}"}
        if changed:
            cell.metadata.tags.append("hide-input")


def _move_code_last(notebook: Any) -> None:
    """The outputs of the tagged cells stay, and their code goes to the foot of the page."""
    cells = _tagged(notebook, CODE_LAST)
    if cells:
        code = nbformat.v4.new_code_cell("\n\n".join(cell.source for cell in cells), id=CODE_LAST)
        code.metadata.tags = ["hide-input"]
        code.metadata.mystnb = {"code_prompt_show": "Show this page's code"}
        notebook.cells.append(code)
    for cell in cells:
        cell.metadata.tags = _without_input(cell)


def _without_input(cell: Any) -> list[str]:
    """The tags under which only the cell's outputs are shown."""
    kept = [tag for tag in cell.metadata.tags if tag != "hide-input"]
    return [*kept, "remove-input" if cell.outputs else "remove-cell"]


def _open_with_finding(notebook: Any) -> None:
    """What the folded cells under the title show comes before the parameters and the imports."""
    opening = takewhile(lambda cell: cell.cell_type == "code", notebook.cells[1:])
    folded = [cell for cell in opening if _has(cell, "hide-input") and cell.outputs]
    for place, cell in enumerate(folded, 1):
        finding = nbformat.v4.new_code_cell(cell.source, id=cell.id, outputs=cell.outputs)
        finding.metadata.tags = _without_input(cell)
        cell.update(id=f"{cell.id}-code", outputs=[])
        notebook.cells.insert(place, finding)


def _mark_old_runs(notebook: Any) -> None:
    """Put the notice right under the page's title."""
    first = next(cell for cell in notebook.cells if cell.cell_type == "markdown")
    title, _, rest = first.source.partition("\n")
    first.source = f"{title}\n\n{_OLD_RUNS}\n{rest}"
    notebook.metadata.old_runs = True
