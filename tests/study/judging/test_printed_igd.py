import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from adgrmode import get_problem
from adgrmode_study.judging import paper, printed_igd
from adgrmode_study.protocol import COMPARED, PROPOSED

INSTANCE = {"problem": "WFG2-unit", "n_obj": 5}


def runs_at(scale=1.0, seeds=30, algorithms=COMPARED):
    """Runs at ``scale`` times the printed IGD; the proposals get NSGA-III's 5.69."""
    table = paper.printed("comparison").merge(pd.DataFrame([INSTANCE | {"metric": "igd"}]))
    means = table.set_index("algorithm")["mean"].to_dict() | dict.fromkeys(PROPOSED, 5.69)
    fixed = INSTANCE | {"pop_size": 126, "generations": 500, "code": "x", "hv": 0.0}
    rows = [(a, seed, scale * means[a]) for a in algorithms for seed in range(seeds)]
    return pd.DataFrame(rows, columns=["algorithm", "seed", "igd"]).assign(**fixed)


def cells(runs, floor, bound=0.0):
    return printed_igd.against_floors(
        runs, pd.DataFrame([INSTANCE | {"floor": floor, "bound": bound}])
    )


@pytest.mark.parametrize(
    ("scale", "floor", "bound", "below", "proven"),
    [
        (1, 5.6, 5.5, 2, 2),
        (1, 5.6, 3.0, 2, 0),
        (2, 11.2, 11.0, 2, 2),  # on other reference points, the same finding
        (2, 9.4, 9.0, 0, 0),  # 4.66 and 4.67 are within the margin of 4.7
        (1, 4.765, 0, 1, 0),  # 4.665 < 0.98 * 4.765 < 4.675
        (0.5, 2.8, 0, 0, 0),  # a floor is never raised
    ],
)
def test_counts(scale, floor, bound, below, proven):
    found = printed_igd.counts(cells(runs_at(scale), floor, bound))
    assert found == (below, 2, 0, 8, proven, min(below, 1))


def test_a_rival_is_not_its_own_yardstick():
    runs = runs_at(algorithms=("NSGA-III", "SPEA-R", "VaEA", "SRA"))
    runs.loc[runs["algorithm"] == "SRA", "igd"] *= 2
    least = cells(runs, 5).set_index("algorithm")["least"]
    assert least["SRA"] == pytest.approx(1) and least["VaEA"] == pytest.approx(0.5)


def test_a_run_below_the_floor_lowers_it_and_is_reported():
    runs = runs_at()
    runs.loc[0, "igd"] = 4.6
    floors = pd.DataFrame([INSTANCE | {"floor": 5.6, "bound": 4.0}])
    table = printed_igd.against_floors(runs, floors)
    assert printed_igd.counts(table).proposals_below == 0
    assert printed_igd.against_runs(runs, floors)["under"].tolist() == [1]


@pytest.mark.parametrize("runs", [{"seeds": 5}, {"algorithms": ("VaEA", "SRA", *PROPOSED)}])
def test_nothing_is_counted_without_enough_rivals_on_the_protocol(runs):
    assert printed_igd.counts(cells(runs_at(**runs), 5.6)) == (0,) * 6


def test_the_factor_brings_the_rivals_to_agree_unless_one_stands_apart():
    runs = runs_at(scale=2)
    assert printed_igd.rivals_agreeing(runs, cells(runs, 5.6)) == 1
    runs.loc[runs["algorithm"] == "SRA", "igd"] *= 2
    assert printed_igd.rivals_agreeing(runs, cells(runs, 5.6)) == pytest.approx(5 / 6)


def test_a_rival_that_neither_proposal_leads_is_named():
    duels = pd.DataFrame(
        [("SRA", s, "-", "+", aside) for s in PROPOSED for aside in (True, False)],
        columns=["algorithm", "subject", "sign", "printed", "aside"],
    )
    assert printed_igd.behind(duels, "sign") == ["SRA"] and not printed_igd.behind(duels, "printed")


def test_impossible_spreads_need_the_runs_that_the_extreme_sample_does():
    table = printed_igd.impossible_spreads(cells(runs_at(), 5.6))
    assert table[["problem", "n_obj", "algorithm"]].to_numpy().tolist() == [
        ["DTLZ7", 3, name] for name in PROPOSED
    ]
    for cell in table.itertuples():
        n, ratio = int(cell.positive), (cell.std - 0.0005) / (cell.mean + 0.00005)
        widest = [np.eye(k)[0].std(ddof=1) / np.eye(k)[0].mean() for k in (n - 1, n)]
        assert widest[0] < ratio <= widest[1]


def test_scores_against_their_definitions():
    problem, F = get_problem("DTLZ2", 2), np.random.default_rng(0).random((9, 2))
    front = problem.pareto_front()
    share = np.linspace(0, 1, 4 * len(front))
    finer = np.column_stack([share, 1 - share]) / np.hypot(share, 1 - share)[:, None]
    scores = printed_igd.scores(F, problem)
    assert scores["fourfold"] == pytest.approx(cdist(finer, F).min(axis=1).mean(), rel=1e-9)
    assert scores["formula"] == pytest.approx(cdist(F, front).min(axis=1).sum() / len(front))
    assert scores["gd"] == pytest.approx(cdist(F, front).min(axis=1).mean())
    assert len(problem.pareto_front()) == len(front)
