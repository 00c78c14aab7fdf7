"""A picture with a script."""

import json
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.interactive.inline import carry
from adgrmode_study.showing.interactive.links import anchor


def rounded(values: ArrayLike, digits: int = 4) -> list[float | None]:
    """A flat list to so many significant digits, with ``None`` for what is not finite."""
    flat = np.asarray(values, float).ravel()
    pairs = zip(flat.tolist(), np.isfinite(flat).tolist(), strict=True)
    return [float(f"{value:.{digits}g}") if finite else None for value, finite in pairs]


class View(Picture):
    """A picture that ``assets/<script>.js`` takes over, if scripts run.

    ``values`` gives the script's data, once the figure is laid out. ``lines`` say in text what
    the data hold.
    """

    def __init__(
        self,
        figure: Figure,
        title: str,
        caption: str,
        script: str,
        values: Callable[[], Any],
        lines: tuple[str, ...] = (),
    ) -> None:
        super().__init__(figure, title, caption)
        self.script, self.values, self.lines = script, values, lines

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self.lines])

    def _image(self) -> str:
        still, tag = super()._image(), f"adgrmode-{self.script}"
        data = json.dumps(self.values(), separators=(",", ":"), allow_nan=False)
        files = "".join(map(carry, ("views.css", "drawing.js", f"{self.script}.js")))
        return f'<{tag} data-values="{escape(data)}">{still}{anchor("", "")}</{tag}>{files}'
