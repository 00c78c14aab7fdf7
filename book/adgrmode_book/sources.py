"""A Sphinx extension that leads from each page to its source.

A chapter's download is its notebook as committed. In a GitHub workflow, which tells the
repository's address, pages also get links to their source and to Binder. The theme's own buttons
cannot do this: they look for all sources in one folder.
"""

import os
import shutil
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

_NOTEBOOKS = "experiments"


def links(path: str) -> dict[str, str]:
    """For a file of the repository, the addresses that show and that launch it, where known."""
    server, name = (os.environ.get(f"GITHUB_{key}", "") for key in ("SERVER_URL", "REPOSITORY"))
    if not (server and name):
        return {}
    home = f"{server.rstrip('/')}/{quote(name)}"
    commit = quote(os.environ.get("GITHUB_SHA") or "HEAD", safe="")
    found = {"source": f"{home}/blob/{commit}/{quote(path)}"}
    if path.endswith(".ipynb"):  # Binder installs the package from environment.yml
        on_github = urlsplit(server).hostname == "github.com"
        repository = f"gh/{quote(name)}" if on_github else f"git/{quote(home, safe='')}"
        opened = quote(f"lab/tree/{path}")
        found["launch"] = f"https://mybinder.org/v2/{repository}/{commit}?urlpath={opened}"
    return found


def _add_buttons(app: Any, page: str, _: str, context: dict[str, Any], __: Any) -> None:
    suffix = context.get("page_source_suffix")
    if not suffix:
        return
    folder = _NOTEBOOKS if suffix == ".ipynb" else Path(app.srcdir).name
    looks = {"source": ("Show the source", "code"), "launch": ("Run it on Binder", "rocket")}
    for kind, address in links(f"{folder}/{page}{suffix}").items():
        tooltip, icon = looks[kind]
        button = {"type": "link", "url": escape(address), "tooltip": tooltip, "text": ""}
        context["header_buttons"].append(button | {"icon": f"fas fa-{icon}", "label": kind})


def _replace_downloads(app: Any, _: Exception | None) -> None:
    """An executed notebook would bring papermill's cell, which overrides a reader's edits."""
    for download in Path(app.outdir, "_sources").glob("*.ipynb"):
        source = Path(app.srcdir).parent / _NOTEBOOKS / download.name
        if source.exists():
            shutil.copyfile(source, download)


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    app.connect("html-page-context", _add_buttons, priority=502)  # after the theme's buttons
    app.connect("build-finished", _replace_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
