"""What each target installs."""

import subprocess
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import adgrmode

ROOT = Path(__file__).parents[2]


def pins(lock):
    lines = map(Requirement, (ROOT / lock).read_text().splitlines())
    return {canonicalize_name(line.name): line.specifier for line in lines}


def test_the_books_lock_is_what_the_book_needs_at_the_tested_versions():
    seen, waiting = set(), [Requirement("adgrmode[book]")]
    while waiting:
        needed = waiting.pop()
        name = canonicalize_name(needed.name)
        for extra in {"", *needed.extras} - {extra for each, extra in seen if each == name}:
            seen.add((name, extra))
            found = map(Requirement, requires(name) or [])
            waiting += [r for r in found if not r.marker or r.marker.evaluate({"extra": extra})]
    book, unlisted = pins("requirements-book.lock"), {"adgrmode", "appnope", "setuptools", "wheel"}
    assert book.keys() - unlisted == {name for name, _ in seen} - unlisted
    assert book.items() <= pins("requirements.lock").items()


@pytest.mark.parametrize(
    ("target", "tools"),
    [("book", False), ("notebook", False), ("pdf", False), ("lab", False), ("lint", True)],
)
def test_only_a_developers_targets_install_the_tools(target, tools):
    plan = subprocess.check_output(["make", "-Bn", target], cwd=ROOT, text=True)
    assert "-r requirements-book.lock" in plan
    assert ("-r requirements.lock" in plan) == tools
    assert ("playwright" in plan) == (target == "pdf")


def test_the_citation_names_the_packages_version():
    assert f"\nversion: {adgrmode.__version__}\n" in (ROOT / "CITATION.cff").read_text()
