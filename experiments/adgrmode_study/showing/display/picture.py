"""A figure with its title and caption, on a page or in a file."""

import base64
import io
import os
import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from adgrmode._files import write_atomically
from adgrmode_study.showing.display._paths import suffix_of
from adgrmode_study.showing.display.captions import RAN_OTHERWISE, caption_html, element_id
from adgrmode_study.showing.interactive.inline import carry

# Of a footnote, in type of 7 points.
_LETTERS_AN_INCH = 17
_LINE_INCHES = 0.12


class Picture:
    """A titled figure."""

    def __init__(self, figure: Figure, title: str, caption: str) -> None:
        self.figure, self.title, self.caption = figure, title, caption
        plt.close(figure)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as ``.pdf``, ``.svg`` or ``.png``, whichever ``path`` ends in.

        A PDF embeds TrueType fonts, since publishers refuse Type 3. The caption is among the
        file's properties. Of it, only what ran in place of a standard problem or rival is drawn.
        """
        suffix = suffix_of(path, "picture", (".pdf", ".svg", ".png"))
        described = {"Subject" if suffix == ".pdf" else "Description": Picture.__repr__(self)}
        content = io.BytesIO()
        fonts = plt.rc_context({"pdf.fonttype": 42, "pdf.use14corefonts": False})
        with fonts, self._footnoted() as box:
            self.figure.savefig(
                content,
                format=suffix[1:],
                dpi=300,
                facecolor="white",
                metadata=described,
                bbox_inches=box,
            )
        write_atomically(Path(path).expanduser(), content.getvalue())

    @contextmanager
    def _footnoted(self) -> Iterator[Bbox | None]:
        """Puts any notice of what ran otherwise under the figure, and gives the box of both."""
        notice = re.search(RAN_OTHERWISE, self.caption)
        if not notice:
            yield None
            return
        width, height = self.figure.get_size_inches()
        lines = textwrap.wrap(notice[0], int(_LETTERS_AN_INCH * width), break_on_hyphens=False)
        text = self.figure.text(0.01, 0, "\n".join(lines), va="top", size=7, parse_math=False)
        try:
            yield Bbox([[0, -_LINE_INCHES * (len(lines) + 0.5)], [width, height]])
        finally:
            text.remove()

    def png(self) -> bytes:
        """The figure as a PNG file."""
        content = io.BytesIO()
        figure = self.figure
        before = {"dpi": figure.dpi, "facecolor": figure.get_facecolor(), "canvas": figure.canvas}
        try:  # savefig would draw it twice
            figure.set(dpi=150, facecolor="white")
            FigureCanvasAgg(figure).print_png(content)
        finally:
            figure.set(**before)
        return content.getvalue()

    def __repr__(self) -> str:
        return f"{self.title}. {self.caption}"

    def _image(self) -> str:
        data = base64.b64encode(self.png()).decode()
        return (
            f'<div class="still"><img class="dark-light" alt="{escape(Picture.__repr__(self))}" '
            f'src="data:image/png;base64,{data}"></div>'
        )

    def _repr_html_(self) -> str:
        image = self._image()
        texts = "".join(text.get_text() for text in self.figure.findobj(plt.Text))
        return (
            f'<div class="exhibit mathjax_ignore" id="{element_id(self.title)}">{image}'
            f"<p>{caption_html(self.title, self.caption, texts)}</p></div>"
        ) + carry("exhibit.css")
