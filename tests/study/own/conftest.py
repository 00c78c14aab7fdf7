import sys

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """An empty store, and an empty current folder."""
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path / "store"))
    monkeypatch.setenv("ADGRMODE_DATA", str(tmp_path / "data"))
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
