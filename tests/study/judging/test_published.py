"""The committed results, and the verdicts drawn from them."""

import warnings
from dataclasses import replace

import pandas as pd
import pytest

from adgrmode_study import Store, load_results, planned, protocol, run_grid, run_reading, run_steps
from adgrmode_study.columns import CELL
from adgrmode_study.folders import data_folder
from adgrmode_study.judging import claims, fit, paper, statistics
from adgrmode_study.protocol import COMPARED
from adgrmode_study.readings import CHANGES, SMALLER_POPULATION
from adgrmode_study.running.planning import make_cells
from adgrmode_study.showing import narrative


@pytest.fixture(scope="module")
def results():
    with warnings.catch_warnings(action="error"):
        return load_results()


def test_the_papers_protocol_is_whole(results):
    assert len(results) == 35_460 and results.notna().all(axis=None)
    assert (results["evaluations"] == results["pop_size"] * (results["generations"] + 1)).all()


def test_every_run_of_the_book_is_published_for_todays_code():
    published = Store().read(local=False)
    sizes = published.groupby([*CELL, "ran_code"]).size().to_dict()
    cells = {(*cell.key, cell.code) for grid in protocol.BOOK for cell in make_cells(**grid)}
    stale = sorted(cell for cell in cells if sizes.get(cell) != protocol.RUNS)
    assert not stale[:3], "the code has changed: make publish recomputes these runs"
    assert sizes.keys() == cells and published["code"].equals(published["ran_code"])
    assert sum(path.stat().st_size for path in Store().published.rglob("*")) < 25e6


@pytest.mark.parametrize("reading", ["stated", "fitted"])
def test_a_reading_has_thirty_runs_for_every_printed_cell(reading):
    runs = load_results(reading=reading)
    sizes = runs.groupby(["printed_algorithm", "printed_problem", "n_obj"]).size()
    tables = (
        pd.read_csv(data_folder() / "paper" / f"{n}.csv")
        for n in ("comparison", "grid_settings_hv")
    )
    printed = pd.concat(tables)[["algorithm", "problem", "n_obj"]].itertuples(index=False)
    assert set(sizes.index) == set(printed) and set(sizes) == {30} and len(runs) == 35_460
    assert (reading == "stated") == (runs["problem"] == runs["printed_problem"]).all()


def test_the_fitted_reading_agrees_with_the_paper():
    cells = fit.printed_cells(load_results(reading="fitted")).query("metric == 'hv'")
    compared = cells[cells["tables"] == fit.COMPARISON].groupby("algorithm")["agrees"].mean()
    assert len(compared) == 10 and compared.drop("GAMODE").min() >= 0.92
    counts = cells.groupby("tables")["agrees"].sum()
    assert counts[fit.DESIGNS] >= 21 and counts[fit.GRIDS] >= 436  # 85% of 512


def test_no_change_of_the_fitted_reading_fails_its_check():
    path = run_steps("rivals, grid-settings", "DTLZ, WFG, real-world", protocol.N_OBJ, 30)
    left_out = fit.gains(*path.steps.pop(SMALLER_POPULATION.name))[fit.CHOICE]
    assert left_out.after <= left_out.before
    assert list(path.steps) == [change.name for change in CHANGES]
    for name, step in path.steps.items():
        found = fit.gains(*step)
        if name == "NSGA-III's normalisation":  # chosen for the deviations and the strict test
            before, after = (fit.printed_cells(ran).query("metric == 'hv'") for ran in step)
            for passed in (fit.like_spreads, fit.strict):
                assert passed(after).sum() > passed(before).sum()
        else:
            assert found[fit.CHOICE].after > found[fit.CHOICE].before, name
        assert fit.passes(found) is not False, name


def test_the_extension_ranks_first():
    runs = run_grid([*protocol.COMPARED, protocol.PLUS], "DTLZ, WFG")
    assert {statistics.mean_ranks(runs, m).idxmin() for m in ("hv", "igd_plus")} == {protocol.PLUS}


def test_verdicts_follow_the_data(results):
    def verdicts(runs):
        found = [each.by_tally for each in claims.duels(runs, "hv").values()]
        found += [*claims.grid_claims(runs)[:2], claims.real_world_claim(runs)]
        return {claim.verdict for claim in found if "reconstruction" not in claim.text}

    bonus = (
        results["algorithm"].isin(protocol.PROPOSED) + results["algorithm"].str.endswith("*") * 2.0
    )
    assert verdicts(results.assign(hv=results["hv"] + bonus * 2)) == {claims.HOLDS}
    assert verdicts(results.assign(hv=results["hv"] - bonus * 2)) == {claims.FAILS}
    assert verdicts(results[results["seed"] <= 3]) == {claims.UNTESTED}
    assert claims.verdict(pd.Series([True, False])) == claims.PARTLY


@pytest.mark.parametrize(("agreeing", "testable"), [(44, False), (45, True)])
def test_a_reconstruction_gets_a_verdict_only_where_it_fits_print(results, agreeing, testable):
    cells = paper.printed("comparison").query("metric == 'hv' and algorithm == 'GAMODE'")
    cells = cells[cells["note"].isna() & (cells["table"] != "6")]
    fake = cells[["algorithm", "problem", "n_obj"]].assign(fake=cells["mean"].to_numpy())
    fake.iloc[agreeing:, -1] = -9.0
    runs = results.merge(fake, how="left")
    runs = claims.on_protocol(
        runs.assign(hv=runs["fake"].fillna(runs["hv"])), COMPARED, "DTLZ", "WFG"
    )
    claim, said = claims.duels(runs, "hv")["GAMODE"].by_tally, narrative.duels(runs, "hv").text
    assert len(cells) == 60 and "our reconstruction of GAMODE†" in claim.text
    assert (claim.verdict != claims.UNTESTABLE) == ("of GAMODE† (" in said) == testable
    assert ("only 44 of 60" in claim.caveat) == ("only 44 of 60" in said) != testable


def test_a_narrow_lead_is_called_so():
    runs = run_reading("compared", "DTLZ, WFG", reading="stated")
    found = {rival: each.by_tally for rival, each in claims.duels(runs, "hv").items()}
    assert "28/9/27" in found["SRA"].evidence and found["SRA"].caveat == claims.CHANCE
    assert "42/7/15" in found["MyODEMR"].evidence and not found["MyODEMR"].caveat


def test_a_mean_that_is_printed_twice_counts_once(results):
    cells = fit.printed_cells(results).query("metric == 'hv'")
    misprints = paper.printed("comparison").query("metric == 'hv'")["note"].count()
    assert len(cells) == 18 * 64 + 10 * 3 - misprints


@pytest.mark.parametrize(("reading", "turn"), [("stated", 0.5), ("fitted", 0.55)])
def test_the_coarsening_control_is_the_schedule_backwards(reading, turn):
    plan = planned([protocol.PROPOSED[0], protocol.COARSENING], "DTLZ2", 3, reading)
    forwards, backwards = (filing.ran.algorithm for filing in plan)
    sizes = [forwards.divisions_at(t / 251) for t in range(252)]
    assert [backwards.divisions_at(t / 251) for t in range(252)] == sizes[::-1]
    assert sizes == sorted(sizes) and sizes.count(2) / 252 == pytest.approx(turn, abs=0.005)
    assert replace(backwards, divisions=3, first_divisions=2) == forwards


@pytest.mark.parametrize(("gain", "verdict"), [(0.1, claims.HOLDS), (0, claims.FAILS)])
def test_the_papers_explanations_follow_the_controls(results, gain, verdict):
    own = results[results["algorithm"] == protocol.PROPOSED[0]]
    scales = {
        protocol.PROPOSED[0]: 1 + gain,
        protocol.COARSEST: 1,
        protocol.LONE_FIXED: 1 + gain,
        "ad-GrMODE5": 1,
    }
    runs = pd.concat(own.assign(algorithm=name, hv=own["hv"] * k) for name, k in scales.items())
    assert [claim.verdict for claim in claims.explanation_claims(runs)[:2]] == [verdict] * 2
    assert {claim.verdict for claim in claims.explanation_claims(own)} == {claims.UNTESTED}


def test_a_verdict_that_the_stricter_tests_turn_is_not_robust(results):
    runs = claims.on_protocol(results, COMPARED, "DTLZ", "WFG")
    ahead = runs["algorithm"].isin(protocol.PROPOSED)
    for lead, robust in ((0.001, False), (100, True)):  # the seeds spread HV over 30
        found = claims.duels(runs.assign(hv=runs["seed"] + lead * ahead), "hv")["SRA"]
        assert (found.by_tally.verdict, found.robust) == (claims.HOLDS, robust)


@pytest.mark.parametrize(("slope", "verdict"), [(-1, claims.HOLDS), (1, claims.FAILS)])
def test_finer_is_worse_follows_the_data(results, slope, verdict):
    runs = results[results["algorithm"].isin(protocol.GRID_SETTINGS)]
    fineness = runs["algorithm"].str.extract(r"(\d)")[0].astype(float)
    assert claims.grid_claims(runs.assign(hv=slope * fineness))[2].verdict == verdict
