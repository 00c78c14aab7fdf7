"""The rivals with the one-to-one step differ from their originals in that step and no more."""

import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.sra import SRA
from adgrmode.algorithms.sra_paired import PairedSRA
from adgrmode.kernels.rng import stream

ORIGINALS = {"SRA-paired": "SRA", "NSGA-III-paired": "NSGA-III", "VaEA-paired": "VaEA"}


def last_population(algorithm):
    return ag.minimize("WFG4", algorithm, pop_size=20, generations=15, seed=3).population.X


def breeding_as(kind, breeder, **options):
    def vary(self, X, F, search):
        return breeder.vary(X, F, search)

    return type("Mixed", (kind,), {"vary": vary})(**options)


@pytest.mark.parametrize(
    ("breeder", "step"), [(SRA(), False), (PairedSRA(), True), (PairedSRA(one_to_one=False), False)]
)
def test_adgrmode_differs_from_sra_only_in_its_breeding_and_the_step(breeder, step):
    mixed = breeding_as(AdGrMODE, breeder, one_to_one=step)
    assert np.array_equal(last_population(mixed), last_population(breeder))


@pytest.mark.parametrize(("name", "original"), ORIGINALS.items())
def test_without_the_step_only_the_pairing_is_left(name, original):
    control = ag.get_algorithm(name, one_to_one=False)
    mixed = breeding_as(type(ag.ALGORITHMS[original]), control)
    assert np.array_equal(last_population(mixed), last_population(control))
    assert not np.array_equal(last_population(name), last_population(control))


def test_each_member_is_the_mother_of_the_child_in_its_place():
    X = np.random.default_rng(0).random((50, 200))
    search = ag.Search(stream(1), np.array([np.zeros(200), np.ones(200)]), 50, 0.5, {})
    inherited = (PairedSRA().vary(X, X, search)[:, None] == X).mean(axis=2)
    assert inherited.argmax(axis=1).tolist() == list(range(50))
    assert np.median(inherited.diagonal()) == pytest.approx(0.5, abs=0.05)  # SBX crosses half
