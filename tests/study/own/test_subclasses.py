"""A subclass of a shipped algorithm is read as its parent is."""

from dataclasses import dataclass, replace

import cloudpickle
import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms.gamode import GAMODE
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode_study import cells_of, planned, run_reading, run_readings

TINY = {"pop_size": 12, "generations": 6}
DEFAULTS = [a for a in ag.ALGORITHMS.values() if a == type(a)()]


class Same(ag.AdGrMODE):
    pass


def digests(algorithms, problems, reading):
    """For each name on the page, its runs on each problem, made as a worker would make them."""
    found = {}
    for filing in planned(algorithms, problems, None, reading, 12):
        if filing.ran.n_obj <= 3:
            (cell,) = cloudpickle.loads(cloudpickle.dumps(cells_of([filing], 6)))
            found.setdefault(filing.printed.algorithm.label, []).append(cell._run(1, [6])[0].digest)
    return found


def ran(algorithms, reading="fitted"):
    return planned(algorithms, "DTLZ2", 3, reading)[0].ran.algorithm


@pytest.mark.parametrize("reading", ["stated", "fitted", None])
@pytest.mark.parametrize("parent", DEFAULTS, ids=lambda parent: parent.label)
def test_a_subclass_that_changes_nothing_ties_with_its_parent(parent, reading):
    same = type("Same", (type(parent),), {})
    found = digests([same, parent.label], "WFG4, real-world", reading)
    assert list(found) == ["Same", parent.label]
    assert found["Same"] == found[parent.label]


class InBody(ag.AdGrMODE):
    schedule = "linear"


@dataclass(frozen=True)
class AsField(ag.AdGrMODE):
    schedule: str = "linear"


class InInit(ag.AdGrMODE):
    def __init__(self, step=1):
        super().__init__(schedule="linear")


class Inherited(InBody):
    pass


@pytest.mark.parametrize(
    "own",
    [
        InBody,
        AsField,
        InInit,
        Inherited,
        Same(schedule="linear"),
        ag.get_algorithm(Same(), schedule="linear"),
        ag.get_algorithm(Same(schedule="linear"), F=0.9),
        replace(Same(schedule="linear"), scale=0.9),
    ],
)
def test_an_option_that_it_sets_itself_is_kept_even_at_the_default(own):
    assert ran([own]).schedule == "linear"


class Bolder(ag.AdGrMODE):
    scale = 0.9


@dataclass(frozen=True)
class Halved(ag.AdGrMODE):
    share: float = 0.5

    def __post_init__(self):
        object.__setattr__(self, "scale", self.scale * self.share)


class Stepper(ag.AdGrMODE):
    def __init__(self, step):
        super().__init__(scale=step)


@pytest.mark.parametrize(
    ("own", "scale"),
    [
        (Bolder, 0.9),
        (Bolder(scale=0.5), 0.5),
        (Halved, 0.25),
        (Stepper(0.7), 0.7),
        (ag.get_algorithm(Same(), scale=0.8), 0.8),
    ],
)
def test_the_reading_fills_in_the_rest(own, scale):
    assert (ran([own]).schedule, ran([own]).scale) == ("geometric", scale)


def test_naming_every_option_keeps_every_option():
    assert ran([type("Same", (NSGA3,), {})(**vars(NSGA3()))]).tournament is False


@pytest.mark.usefixtures("no_workers")
@pytest.mark.parametrize("parent", [MODE, GAMODE])
def test_a_change_is_carried_over_to_the_class_that_the_reading_runs(parent):
    @dataclass(frozen=True)
    class Rounded(parent):
        digits: int = 1

        def vary(self, X, F, search):
            return np.round(super().vary(X, F, search), self.digits)

    both = run_readings([Rounded(digits=2)], "DTLZ2", 3, 1, **TINY)
    for runs, base in zip(both.values(), (parent, type(ran([parent]))), strict=True):

        class ByHand(base):
            def vary(self, X, F, search):
                return np.round(super().vary(X, F, search), 2)

        assert runs["algorithm"].tolist() == ["Rounded (digits=2)"]
        assert runs["digest"][0] == digests([ByHand], "DTLZ2", "stated")["ByHand"][0]


class Truncating(MODE):
    def truncate(self, F, places, search):
        return np.arange(places)


class Direct(GAMODE):
    def vary(self, X, F, search):
        return GAMODE.vary(self, X, F, search)


@pytest.mark.parametrize(("own", "cause"), [(Truncating, "decide nothing"), (Direct, "super")])
def test_a_change_that_would_be_lost_is_refused(own, cause):
    with pytest.raises(ValueError, match=f"{own.__name__} cannot follow.*{cause}"):
        run_reading([own, "rivals"], "DTLZ2", 3, 1, reading="fitted", **TINY)
    assert digests([own], "DTLZ2", None) == digests([own], "DTLZ2", "stated")


@pytest.mark.parametrize("name", ["MODE", "MODE-one-to-one"])
def test_it_is_never_filed_as_a_shipped_algorithm(name):
    with pytest.raises(ValueError, match="filed as the package's"):
        planned([type("Mine", (MODE,), {"title": name})], "DTLZ2", 3)


def test_two_that_only_the_reading_tells_apart_are_refused():
    with pytest.raises(ValueError, match="only one takes the reading"):
        planned([Same(), Same(schedule="linear")], "DTLZ2", 3, "fitted")
