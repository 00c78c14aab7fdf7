"""The released ``code_of`` follows what code does, and not how it is written."""

import runpy

import pytest

from adgrmode_study.records import code_of

SOURCE = '''
def total(values):
    """The sum."""
    from math import floor
    found, mark = 0, "#1"
    for value in values:
        found += floor(value)
    return found, mark
'''


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("The sum.", "Their sum.", True),
        ("found += floor(value)", "found+=floor( value )  # down", True),
        ("    return", "        return", False),
        ("#1", "#2", False),
        ("#1", "# 1", False),
        ("import floor", "import ceil as floor", False),
    ],
)
def test_only_an_edit_that_can_matter_changes_the_stamp(old, new, same, tmp_path):
    stamps = set()
    for name, text in (("before.py", SOURCE), ("after.py", SOURCE.replace(old, new))):
        (tmp_path / name).write_text(text)
        stamps.add(code_of(runpy.run_path(str(tmp_path / name))["total"]))
    assert (len(stamps) == 1) == same
