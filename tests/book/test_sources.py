import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from adgrmode_book.sources import links

ROOT = Path(__file__).parents[2]
KNOWN = {"GITHUB_SERVER_URL": "https://example.org", "GITHUB_REPOSITORY": "some/where"}


@pytest.mark.parametrize("missing", KNOWN)
def test_no_address_is_invented(missing, monkeypatch):
    for name, value in KNOWN.items():
        monkeypatch.setenv(name, "" if name == missing else value)
    assert links("experiments/dtlz.ipynb") == {}


def test_pages_lead_to_their_sources_and_downloads_are_clean(tmp_path):
    book, source = tmp_path / "book", ROOT / "experiments" / "wfg.ipynb"
    for folder in (book, tmp_path / "experiments"):
        folder.mkdir()
    shutil.copy(source, tmp_path / "experiments")
    executed = json.loads(source.read_bytes())
    title, given = executed["cells"][:2]
    injected = given | {"id": "injected", "metadata": {"tags": ["injected-parameters"]}}
    executed["cells"] = [title | {"source": "# WFG"}, given, injected]
    (book / "wfg.ipynb").write_text(json.dumps(executed))
    (book / "index.md").write_text("# Manual\n```{toctree}\nwfg\n```\n")
    (book / "conf.py").write_text(
        "extensions = ['myst_nb', 'adgrmode_book.sources']\n"
        "html_theme, nb_execution_mode = 'sphinx_book_theme', 'off'\n"
    )
    command = [sys.executable, "-m", "sphinx", "-qW", book, tmp_path / "html"]
    subprocess.run(command, env=os.environ | KNOWN | {"GITHUB_SHA": "abc123"}, check=True)

    def addresses(name):
        page = BeautifulSoup((tmp_path / "html" / name).read_bytes(), "html.parser")
        return [link["href"] for link in page.select(".article-header-buttons a")]

    home = "https://example.org/some/where/blob/abc123"
    assert addresses("index.html") == ["_sources/index.md", f"{home}/book/index.md"]
    assert addresses("wfg.html") == [
        "_sources/wfg.ipynb",
        f"{home}/experiments/wfg.ipynb",
        "https://mybinder.org/v2/git/https%3A%2F%2Fexample.org%2Fsome%2Fwhere/abc123"
        "?urlpath=lab/tree/experiments/wfg.ipynb",
    ]
    assert (tmp_path / "html" / "_sources" / "wfg.ipynb").read_bytes() == source.read_bytes()
