"""One look for all figures, and one colour and marker for each algorithm."""

import itertools
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

from adgrmode.kernels.jit import Floats
from adgrmode_study.labels import shown

# From Paul Tol's and Okabe and Ito's palettes, which colour-blind readers can tell apart.
# A marker or a label always backs the colour up.
_LOOKS = {
    "NSGA-III": ("#332288", "s"),
    "SPEA-R": ("#88CCEE", "^"),
    "VaEA": ("#44AA99", "v"),
    "SRA": ("#117733", "D"),
    "MODE": ("#999933", "<"),
    "EMyO-C": ("#AA4499", "P"),
    "MyODEMR": ("#882255", "X"),
    "GAMODE": ("#555555", ">"),
    "ad-GrMODE1*": ("#D55E00", "o"),
    "ad-GrMODE2*": ("#E69F00", "h"),
    "ad-GrMODE3*": ("#DDCC77", "p"),
    "ad-GrMODE4*": ("#CC6677", "d"),
    "ad-GrMODE5*": ("#663333", "8"),
    "ad-GrMODE1": ("#99DDFF", "o"),
    "ad-GrMODE2": ("#77AADD", "h"),
    "ad-GrMODE3": ("#4477AA", "p"),
    "ad-GrMODE4": ("#004488", "d"),
    "ad-GrMODE5": ("#222255", "8"),
    "ad-GrMODE+": ("#000000", "*"),
}
_SPARE_MARKERS = "Hpd8"
_UNNAMED = re.compile(r"(_child\d+|_container\d+|_nolegend_)?")  # as matplotlib labels an artist
OUTCOMES = {"better": "#2166AC", "no significant difference": "#DDDDDD", "worse": "#B2182B"}
WIDTH = 8.0


def looks(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The ``color`` and ``marker`` of each algorithm in a figure. No two have one colour."""
    found, others = {}, 0
    for label in dict.fromkeys(labels):
        if label in _LOOKS:
            color, marker = _LOOKS[label]
        else:
            color, marker = _spare_colour(others), _SPARE_MARKERS[others % len(_SPARE_MARKERS)]
            others += 1
        name = label.partition(" (")[0]
        if name in _LOOKS:  # with options, it keeps its marker
            marker = _LOOKS[name][1]
        found[label] = {"color": color, "marker": marker}
    return found


def look(label: str) -> dict[str, Any]:
    """:func:`looks` for one algorithm, where no other of a reader's is drawn beside it."""
    return looks([label])[label]


@cache
def _spare_colour(index: int) -> str:
    """The colour farthest from those of our algorithms and from the spare ones before it."""
    taken = [color for color, _ in _LOOKS.values()] + [_spare_colour(i) for i in range(index)]
    choices = np.array(list(itertools.product(np.linspace(0, 1, 9), repeat=3)))
    lab = _cielab(choices)
    gaps = np.linalg.norm(lab[:, None] - _cielab(np.array(list(map(to_rgb, taken)))), axis=2)
    is_legible = (lab[:, 0] > 45) & (lab[:, 0] < 72)  # dark lines look alike, and pale ones fade
    return to_hex(choices[np.argmax(gaps.min(axis=1) * is_legible)])


def _cielab(rgb: Floats) -> Floats:
    """Rows of sRGB in CIELAB, where distance is how different two colours look."""
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = np.array(
        [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
    )
    xyz = linear @ to_xyz.T / to_xyz.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def literal(text: str) -> str:
    """A name for an axis or a legend, which matplotlib must not read as mathematics."""
    return shown(text).replace("$", r"\$")


def panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """A page-wide figure of ``count`` panels, in rows ``height`` inches tall."""
    columns = max(1, min(columns, count))
    rows = max(1, -(-count // columns))
    size = WIDTH, height * rows + 0.3
    figure, grid = plt.subplots(
        rows, columns, figsize=size, squeeze=False, layout="constrained", **options
    )
    for ax in grid.flat:
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=9)
        ax.set_axisbelow(True)
    for ax in grid.flat[count:]:
        ax.set_visible(False)
    return figure, list(grid.flat[:count])


def title(ax: Any, text: str) -> None:
    """Name a panel."""
    ax.set_title(text, loc="left", fontsize=10)


def legend(figure: Figure, columns: int = 5) -> None:
    """One legend under the figure, for the labels of all its panels."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        artists: list[Any] = [*ax.lines, *ax.collections, *ax.patches, *ax.containers]
        for artist in artists:
            label = artist.get_label() or ""
            if not _UNNAMED.fullmatch(label):
                entries[label] = artist
    if entries:
        place: dict[str, Any] = {"loc": "outside lower center", "ncols": columns}
        figure.legend(entries.values(), entries, frameon=False, fontsize=9, **place)
