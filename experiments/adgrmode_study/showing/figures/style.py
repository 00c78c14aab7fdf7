"""One look for all figures, and one colour and marker for each algorithm."""

import zlib
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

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
_SPARE = [("#0077BB", "H"), ("#EE3377", "p"), ("#009988", "d"), ("#666633", "8")]
OUTCOMES = {"better": "#2166AC", "no significant difference": "#DDDDDD", "worse": "#B2182B"}
WIDTH = 8.0


def look(label: str) -> dict[str, Any]:
    """An algorithm's ``color`` and ``marker``."""
    color, marker = _LOOKS.get(label) or _SPARE[zlib.crc32(label.encode()) % len(_SPARE)]
    name = label.partition(" (")[0]
    if name in _LOOKS:  # with options, it keeps its marker
        marker = _LOOKS[name][1]
    return {"color": color, "marker": marker}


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
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        place: dict[str, Any] = {"loc": "outside lower center", "ncols": columns}
        figure.legend(entries.values(), entries, frameon=False, fontsize=9, **place)
