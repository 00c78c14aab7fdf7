from pathlib import Path

import pytest

from adgrmode_study.judging import speed

SAMPLE = Path(__file__).parents[2] / "formats" / "benchmark-1.json"


def test_format_1_opens_and_a_later_one_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_DATA", str(tmp_path))
    folder = tmp_path / "benchmarks"
    folder.mkdir()
    (folder / "old.json").write_text(SAMPLE.read_text())
    (folder / "new.json").write_text(f'{{"format": {speed.FORMAT + 1}}}')
    figures = speed.measured("old")
    assert (figures["runs"], figures["workers"], figures["seconds"]) == (35_460, 2, 2462)
    with pytest.raises(RuntimeError, match="upgrade adgrmode"):
        speed.measured("new")
