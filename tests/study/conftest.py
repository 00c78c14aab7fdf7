import pytest

from adgrmode_study import Store


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "published", tmp_path / "local")


@pytest.fixture(autouse=True)
def audible(monkeypatch):
    for name in ("QUIET", "SCHEDULER", "WORKERS", "NOT_BEFORE", "OLD_RUNS"):
        monkeypatch.delenv(f"ADGRMODE_{name}", raising=False)
