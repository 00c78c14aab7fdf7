import numpy as np
import pandas as pd
import pytest

from adgrmode_study.showing import tables

BASE, CHANGED = "ad-GrMODE1*", "ad-GrMODE1* (scale=0.7)"


def runs(shifts, seeds=10):
    """The changed algorithm's HV and IGD both lie above the other's by a shift for each M."""
    rng = np.random.default_rng(0)
    rows = [
        (label, m, seed, 0.5 + (label == CHANGED) * (shift + (-1) ** seed * 1e-3 * rng.random()))
        for m, shift in enumerate(shifts, 3)
        for label in (BASE, CHANGED)
        for seed in range(seeds)
    ]
    table = pd.DataFrame(rows, columns=["algorithm", "n_obj", "seed", "hv"])
    return table.assign(igd=table["hv"], problem="DTLZ2", pop_size=9, generations=9, code="")


@pytest.mark.parametrize(
    ("shifts", "on_hv", "on_igd"),
    [
        ([0.1], "is better**: it wins on 1 and loses on 0 of 1", "is worse**"),
        ([0.1, 0], "is better where it makes a difference", "is worse where"),
        ([-0.1, -0.1, 0.1], "helps less often than it hurts", "helps more often than it hurts"),
        ([0.1, -0.1], "helps as often as it hurts", "helps as often as it hurts"),
        ([0], "makes no significant difference", "makes no significant difference"),
    ],
)
def test_the_finding_follows_the_data(shifts, on_hv, on_igd):
    finding, table = tables.tweak_report(runs(shifts), f"{BASE} (F=0.7)")
    assert f"HV **the change {on_hv}" in finding.text
    assert f"IGD **the change {on_igd}" in finding.text
    assert table.header == ["", BASE, "with F = 0.7"]
    assert [row[2].ours[-1] for row in table.rows] == ["=+−"[int(np.sign(s))] for s in shifts]


def test_no_verdict_without_a_change_or_enough_seeds():
    assert tables.tweak_report(runs([0.1]), BASE) == []
    assert "Nothing changes" in tables.tweak_report(runs([0.1]), f"{BASE} (F=0.5)")[0].text
    finding, _ = tables.tweak_report(runs([0.1], seeds=5), f"{BASE} (F=0.7)")
    assert "fewer than 6 seeds" in finding.text and "better" not in finding.text


def test_an_instance_that_could_not_be_tested_is_no_tie():
    both = runs([0, 0.1])
    both.loc[(both["n_obj"] == 4) & (both["seed"] > 2), "hv"] = 0  # so three runs differ
    finding, table = tables.tweak_report(both, f"{BASE} (F=0.7)", ("hv",))
    assert "no significant difference, as far as it could be tested**" in finding.text
    assert "0 of 1 instance. On 1 more, too few runs differ." in finding.text
    assert [row[2].ours[-1] for row in table.rows] == ["=", "?"]
