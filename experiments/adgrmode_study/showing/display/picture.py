"""A figure with its title and caption, on a page or in a file."""

import base64
import io
import os
from html import escape
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adgrmode._files import write_atomically
from adgrmode_study.showing.display._paths import suffix_of
from adgrmode_study.showing.display.captions import caption_html, element_id
from adgrmode_study.showing.interactive.inline import carry


class Picture:
    """A titled figure."""

    def __init__(self, figure: Figure, title: str, caption: str) -> None:
        self.figure, self.title, self.caption = figure, title, caption
        plt.close(figure)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as ``.pdf``, ``.svg`` or ``.png``, whichever ``path`` ends in.

        A PDF embeds TrueType fonts, since publishers refuse Type 3. The caption is not drawn.
        """
        suffix = suffix_of(path, "picture", (".pdf", ".svg", ".png"))
        content = io.BytesIO()
        with plt.rc_context({"pdf.fonttype": 42, "pdf.use14corefonts": False}):
            self.figure.savefig(content, format=suffix[1:], dpi=300, facecolor="white")
        write_atomically(Path(path).expanduser(), content.getvalue())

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


