"""Our rivals' survivors against those that PlatEMO 4.15 keeps from the same pools."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from adgrmode.algorithms import ALGORITHMS, Search, emyoc, myodemr, sra
from adgrmode.kernels.rng import stream
from experiments.benchmarks.platemo_rules import PlatemoSPEAR, PlatemoVaEA

FILE = Path(__file__).parents[3] / "shared" / "platemo" / "survivors.json"


@pytest.fixture(scope="module")
def pools():
    if not FILE.is_file():
        pytest.skip("PlatEMO's survivors, ../shared/platemo, are not beside this checkout")
    return json.loads(FILE.read_text(encoding="utf-8"))["pools"]


def started(algorithm, pool, progress=0.5):
    search = Search(stream(1), np.zeros((2, 1)), pool["N"], progress, {})
    algorithm.start(np.array(pool["F"]), search)
    return search


def survivors(algorithm, pool, progress=0.5):
    search = started(algorithm, pool, progress)
    search.memory["ideal"] = np.array(pool["ideal"])
    return sorted(algorithm.survive(np.array(pool["F"]), search))


def alike(algorithm, pools, key, progress=0.5):
    return sum(survivors(algorithm, pool, progress) == pool["kept"][key] for pool in pools)


@pytest.mark.parametrize(("key", "side"), [("SRA epsilon", 0), ("SRA SDE", 1)])
def test_sra_keeps_the_same(pools, monkeypatch, key, side):
    rank = sra.stochastic_ranking

    def on_one_indicator(rng, *indicators):
        return rank(rng, indicators[side], indicators[side])

    monkeypatch.setattr(sra, "stochastic_ranking", on_one_indicator)
    assert alike(ALGORITHMS["SRA"], pools, key) == len(pools)


def test_myodemr_keeps_the_same(pools, monkeypatch):
    monkeypatch.setattr(myodemr, "permutation", lambda rng, n: np.arange(n))
    for pool in pools:
        visits = np.array(pool["visits"])
        monkeypatch.setattr(myodemr, "reference_directions", lambda *_, points=visits: points)
        assert survivors(ALGORITHMS["MyODEMR"], pool) == pool["kept"]["MyODEMR"]


def test_spear_has_the_same_directions_in_the_same_order(pools):
    for pool in pools:
        memory = started(ALGORITHMS["SPEA-R"], pool).memory
        theirs = np.array(pool["directions"])
        theirs /= np.linalg.norm(theirs, axis=1, keepdims=True)
        np.testing.assert_allclose(memory["directions"], theirs, atol=1e-6)
        assert memory["theta"] == pytest.approx(pool["theta"], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "changed", "key", "progress", "same"),
    [
        ("SPEA-R", PlatemoSPEAR(), "SPEA-R", 0.5, 14),
        ("SPEA-R", PlatemoSPEAR(), "SPEA-R last generation", 1.0, 11),
        ("VaEA", PlatemoVaEA(), "VaEA", 0.5, 11),
    ],
)
def test_the_listed_rules_are_the_whole_difference(pools, name, changed, key, progress, same):
    assert alike(ALGORITHMS[name], pools, key, progress) == same  # as the set-up chapter says
    assert alike(changed, pools, key, progress) == len(pools)


def half_refreshed_linkage(points, clusters):
    """Average linkage in which a merged cluster's row is refreshed, and its column is not."""
    apart = cdist(points, points)
    np.fill_diagonal(apart, np.inf)
    between, cluster = apart.copy(), np.arange(len(points))
    for _ in range(len(points) - clusters):
        gone, kept = np.unravel_index(between.T.argmin(), between.shape)
        cluster[cluster == gone] = kept
        between[gone] = between[:, gone] = np.inf
        for other in set(cluster) - {kept}:
            between[kept, other] = apart[cluster == kept][:, cluster == other].mean()
    return cluster


def test_the_linkage_is_emyocs_whole_difference(pools, monkeypatch):
    assert alike(ALGORITHMS["EMyO-C"], pools, "EMyO-C") == 9
    monkeypatch.setattr(emyoc, "average_linkage", half_refreshed_linkage)
    assert alike(ALGORITHMS["EMyO-C"], pools, "EMyO-C") == len(pools)
