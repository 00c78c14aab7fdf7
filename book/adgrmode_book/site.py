"""Turn the executed notebooks and the manual into HTML, with Jupyter Book's Sphinx."""

import io
import sys
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import loky
from jupyter_book.sphinx import build_sphinx
from sphinx.application import builtin_extensions

from adgrmode_book.notebooks import BOOK, names

_CITED = ["references.md", "glossary.md"]  # a chapter's citations and terms lead to these
_SLOW = ["myst_nb.sphinx_ext", "sphinxcontrib.bibtex", "sphinx_book_theme", "sphinx.ext.autodoc"]
_SLOW += [f"{__package__}.pages", f"{__package__}.timings"]


def load() -> None:
    """Import Sphinx's extensions ahead of a build. That takes longer than one page does."""
    for name in (*builtin_extensions, *_SLOW):
        import_module(name)


def build_book() -> Path:
    """Build every page anew. Returns the front page."""
    _sphinx(BOOK, freshenv=True, jobs=loky.cpu_count() if sys.platform == "linux" else 1)
    return BOOK / "_build" / "html" / "index.html"


def build_chapter(name: str, book: Path = BOOK) -> Path:
    """Build one chapter's page: into the book if that is built, and otherwise by itself."""
    sources = [book / f"{each}.ipynb" for each in names()]
    if all(path.exists() for path in (*sources, book / "_build/.doctrees/environment.pickle")):
        _sphinx(book, filenames=[str(book / f"{name}.ipynb")])
    else:
        _alone(name, book)
    return book / "_build" / "html" / f"{name}.html"


def _alone(name: str, book: Path) -> None:
    with TemporaryDirectory() as scratch:
        contents = Path(scratch, "_toc.yml")
        chapters = ", ".join(f"{{file: {page}}}" for page in _CITED)
        contents.write_text(f"{{format: jb-book, root: {name}, chapters: [{chapters}]}}")
        config = {
            "external_toc_path": str(contents),
            "chapter_alone": True,
            "suppress_warnings": ["myst.domains", "myst.xref_missing", "ref"],  # other chapters
        }
        _sphinx(book, config, doctreedir=scratch)


def _sphinx(book: Path, config: dict[str, Any] | None = None, **options: Any) -> None:
    usual = {"external_toc_path": str(book / "_toc.yml"), "latex_individualpages": False}
    with redirect_stdout(io.StringIO()):  # warnings and errors go to stderr
        outcome = build_sphinx(
            book,
            book / "_build" / "html",
            noconfig=True,
            path_config=book / "_config.yml",
            confoverrides=usual | (config or {}),
            quiet=True,
            warningiserror=True,
            keep_going=True,
            **options,
        )
    if isinstance(outcome, KeyboardInterrupt):
        raise outcome
    if outcome:
        raise RuntimeError("Sphinx could not build the pages cleanly: see its messages above.")
