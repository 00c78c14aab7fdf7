"""An IPython extension for the book's kernels: each wide figure is also drawn for a phone.

Shrunk to a phone's width, a figure's labels would be 5 pixels high. So a copy has its panels
stacked, with each panel and its type about as large as they were, and the browser picks one.
"""

import base64
import hashlib
import io
import json
import math
import re
import textwrap
from pathlib import Path
from typing import Any

import cloudpickle
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adgrmode._files import write_atomically
from adgrmode_study.showing.display import Picture

KEPT = Path(__file__).parents[1] / "_build" / "phones"
WIDTH = 4.4  # inches; on a screen of 390 pixels, type of 9 points is then 10 pixels high
_FITS = 5.2  # a figure that is no wider is left as it is
_MARGIN = 0.3  # what `style.panels` adds to the height of its rows
_LEGEND_ROW = 0.2
_LETTERS = 62  # in a row of the legend, where a mark takes the room of seven
_ROW_NAME = 28  # letters in a line of a row's name
_IMAGE = re.compile(r"<img [^>]*>")


def narrowed(wide: Figure) -> Figure:
    """A copy of a figure of ``style.panels`` with half as many columns."""
    figure = cloudpickle.loads(cloudpickle.dumps(wide))  # deepcopy would share its closures
    panels = [ax for ax in figure.axes if ax.get_subplotspec()]
    height = figure.get_figheight()
    if len({ax.get_gridspec() for ax in panels}) == 1:
        height = _stack(figure, panels)
    for legend in list(figure.legends):
        height += _reflow(figure, legend)
    for ax in figure.axes:
        _wrap_labels(ax)
    figure.set_size_inches(WIDTH, height)
    return figure


def _stack(figure: Figure, panels: list[Any]) -> float:
    """Move the panels into fewer columns. Returns the height that they now need."""
    rows, columns = panels[0].get_gridspec().get_geometry()
    fewer = max(1, columns // 2)
    shown = [ax for ax in panels if ax.get_visible()]
    more = math.ceil((1 + max(ax.get_subplotspec().num1 for ax in shown)) / fewer)
    grid = figure.add_gridspec(more, fewer)
    for ax in panels:
        if ax not in shown:
            figure.delaxes(ax)
            continue
        ax.set_subplotspec(grid[ax.get_subplotspec().num1])
        if len(ax.get_shared_y_axes().get_siblings(ax)) > 1:  # it had its neighbour's labels
            ax.tick_params(labelleft=True)
    return (figure.get_figheight() - _MARGIN) * more / rows + _MARGIN


def _reflow(figure: Figure, legend: Any) -> float:
    """Replace a legend by one that fits the width. Returns the height to add for it."""
    labels = [text.get_text() for text in legend.get_texts()]
    columns = max(1, _LETTERS // (7 + max(map(len, labels))))
    legend.remove()
    place: dict[str, Any] = {"loc": "outside lower center", "ncols": columns}
    figure.legend(legend.legend_handles, labels, frameon=False, fontsize=9, **place)
    return _LEGEND_ROW * (math.ceil(len(labels) / columns) - 1)


def _wrap_labels(ax: Any) -> None:
    ax.xaxis.label.set_wrap(True)
    names = [text.get_text() for text in ax.get_yticklabels() if "$" not in text.get_text()]
    if any(len(line) > _ROW_NAME for name in names for line in name.splitlines()):
        names = [textwrap.fill(text.get_text(), _ROW_NAME) for text in ax.get_yticklabels()]
        ax.set_yticks(ax.get_yticks(), names)


def _boxes(figure: Figure) -> list[list[float]]:
    """Each panel's left, top, width and height, as shares of the picture's."""
    boxes = [ax.get_position() for ax in figure.axes if ax.get_visible()]
    return [[round(x, 4) for x in (box.x0, 1 - box.y1, box.width, box.height)] for box in boxes]


def _narrow_source(wide: Figure) -> str:
    """The HTML of the narrow image. ``data-panels`` says where each panel went, for a script."""
    narrow = narrowed(wide)
    narrow.set(dpi=170, facecolor="white")
    content = io.BytesIO()
    FigureCanvasAgg(narrow).print_png(content)
    data = base64.b64encode(content.getvalue()).decode()
    panels = json.dumps(list(zip(_boxes(wide), _boxes(narrow), strict=True)))
    return (
        f'<source media="screen and (max-width: 40rem)" data-panels="{panels}" '
        f'srcset="data:image/png;base64,{data}">'
    )


def with_narrow_image(picture: Picture) -> str:
    """The picture's HTML. Its narrow image is kept until the wide one, or this file, changes."""
    html = picture._repr_html_()
    image = _IMAGE.search(html)
    if image is None or picture.figure.get_figwidth() <= _FITS:
        return html
    kept = KEPT / hashlib.sha256(image[0].encode() + Path(__file__).read_bytes()).hexdigest()
    if not kept.exists():
        write_atomically(kept, _narrow_source(picture.figure).encode())
    return html.replace(image[0], f"<picture>{kept.read_text()}{image[0]}</picture>", 1)


def load_ipython_extension(shell: Any) -> None:
    """IPython calls this."""
    shell.display_formatter.formatters["text/html"].for_type(Picture, with_narrow_image)
