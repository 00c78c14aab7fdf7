"""Released sentences and pictures that the front page no longer shows."""

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study._released import judging_claims as controls
from adgrmode_study._released import showing_figures_claims as pictures
from adgrmode_study._released import showing_tables_schedules as schedules
from adgrmode_study.judging import claims, fit, printed_igd, statistics
from adgrmode_study.judging.claims import CHANCE, HOLDS, UNTESTABLE, Claim, is_complete
from adgrmode_study.protocol import COMPARED, CONTROLS, DTLZ, PLUS, PROPOSED, RIVALS, WFG
from adgrmode_study.readings import CHANGES
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.running.filing import run_readings
from adgrmode_study.running.floor_store import floors_of
from adgrmode_study.showing import figures
from adgrmode_study.showing.display import Picture, Prose, Table
from adgrmode_study.showing.headline import NO_VERDICT
from adgrmode_study.showing.narrative import names, place, rivals
from adgrmode_study.showing.tables import verdicts_table

_Readings = dict[str, pd.DataFrame]
DESCRIBED = claims.DESCRIBED


def both_readings() -> dict[str, pd.DataFrame]:
    """Every run behind the paper's tables, under each reading."""
    return run_readings(
        "rivals, grid-settings", "DTLZ, WFG-unit, real-world", protocol.N_OBJ, protocol.RUNS
    )


def _with_controls(by_reading: _Readings) -> _Readings:
    """The paper's whole comparison with the controls' runs added; anything less, as it is."""
    if not all(map(is_complete, by_reading.values())):
        return by_reading
    more = run_readings(
        CONTROLS, DTLZ + WFG, protocol.N_OBJ, by_reading["fitted"]["seed"].nunique()
    )
    return {
        name: pd.concat([runs[~runs["algorithm"].isin(CONTROLS)], more[name]], ignore_index=True)
        for name, runs in by_reading.items()
    }


def verdicts(by_reading: _Readings) -> dict[str, list[Claim]]:
    """Under each reading, the paper's claims, with the controls after those on the grid."""
    found = {}
    for name, runs in _with_controls(by_reading).items():
        found[name], grid = claims.all_claims(runs), len(claims.grid_claims(runs[:0]))
        found[name][grid:grid] = controls.control_claims(runs)
    return found


def _agreement(stated: pd.DataFrame, fitted: pd.DataFrame) -> str:
    bounded = pd.concat(run_grid(**grid, runs=fitted["seed"].nunique()) for grid in protocol.PAPER)
    first, second = (fit.printed_cells(runs).query("metric == 'hv'") for runs in (stated, bounded))
    last = fit.hv_rates(fitted)
    most = "Most" if second["agrees"].mean() > 0.5 else "Only some"
    return (
        f"**{most} of the paper's hypervolume scores come out again, given one thing that it does "
        "not state:** the range, or bounds, of each variable in WFG, one of its two families of "
        "test problems. Hypervolume (HV) is its main measure of quality, and runs from 0 to 1. "
        f"Of its {len(last):,} means, {first['agrees'].mean():.0%} agree with ours under "
        f"the usual bounds (*as stated*), {second['agrees'].mean():.0%} under the bounds that we "
        f"inferred, and {last['agrees'].mean():.0%} after {len(CHANGES) - 1} more changes that we "
        "chose to fit them (*as fitted*).\n"
        "- **That agreement is close, not exact.** Our rule for it also accepts another "
        f"algorithm's runs {fit.mistaken(last):.0%} of the time. A strict test passes "
        f"{last['strict'].mean():.0%} of the fitted means that it applies to, where identical code "
        f"would pass {last['strict_ceiling'].mean():.0%}. But the fit also predicts what it was "
        f"not fitted to: {fit.like_spreads(last).mean():.0%} of the printed standard deviations to "
        f"a factor of 2, against {fit.like_spreads(first).mean():.0%} as stated."
    )


def _duels(by_reading: _Readings, metric: str, measure: str) -> str:
    """Whom both proposals beat under each reading."""
    sentences, shares = [], []
    for name in ("fitted", "stated"):
        judged = zip(RIVALS, claims.rival_claims(by_reading[name], metric), strict=True)
        tested = {rival: claim for rival, claim in judged if claim.verdict != UNTESTABLE}
        beaten = [rival for rival in tested if tested[rival].verdict == HOLDS]
        text = f"As {name}, it beats {len(beaten)} of the {len(tested)} that we can test"
        if beaten:
            text += f": {rivals(beaten)}"
        narrow = [rival for rival in beaten if tested[rival].caveat == CHANCE]
        if narrow:
            lead = "that lead" if len(beaten) == 1 else f"its lead over {names(narrow)}"
            text += f"; {lead} could be chance"
        sentences.append(f"{text}.")
        shares.append(len(beaten) / max(len(tested), 1))
    share = "most" if min(shares) > 0.5 else "few" if max(shares) < 0.5 else "some"
    lead = f"On {measure}, the method beats {share} of its rivals"
    return " ".join([f"**{lead}; the paper says all {len(RIVALS)}.**", *sentences])


def grid_answers(by_reading: _Readings) -> Prose:
    """Three questions on the grid, if the runs hold its ten settings and their controls."""
    gains = {name: controls.control_gains(runs) for name, runs in by_reading.items()}
    pairs = [claims.grid_claims(runs)[0].verdict for runs in by_reading.values()]
    if claims.UNTESTED in pairs or not all(gains.values()):
        return Prose("")

    def answer(control: str) -> str:
        signs = {found[control][0] for found in gains.values()}
        mixed = "Under one reading only." if "+" in signs else "We find no sign of it."
        return (
            "Yes." if signs == {"+"} else "Not in the setting tested." if signs == {"-"} else mixed
        )

    def effect(control: str) -> str:
        words = {"+": "higher", "-": "lower", "=": "no different beyond chance"}
        parts = [
            (
                words[g[control][0]],
                f"*as {n}* ({g[control][1]:+.3f})".replace("-", "\N{MINUS SIGN}"),
            )
            for n, g in gains.items()
        ]
        (first, one), (second, other) = parts
        if second == first:
            return f"{first} {one} and {other}"
        return f"{first} {one} and {second} {other}"

    again = "Yes.** Each" if set(pairs) == {HOLDS} else "Not all.** Not every"
    return Prose(
        f"- **Do the paper's comparisons of grids come out again? {again} "
        "refining grid ranks ahead of one that is fixed at its last size, under both readings.\n"
        f"- **Does adapting the grid help? {answer(protocol.COARSEST)}** The paper never tries a "
        f"grid that stays at its first, coarsest size. Against that, the HV of "
        f"{names(PROPOSED[:1])} is {effect(protocol.COARSEST)}. Against a grid that coarsens, it "
        f"is {effect(protocol.COARSENING)}.\n"
        f"- **Does the grid help at all? {answer(protocol.NO_GRID)}** Against no grid, it is "
        f"{effect(protocol.NO_GRID)}. These are mean changes in HV. One counts only if it is "
        "steady across problems."
    )


def summary(by_reading: _Readings) -> Prose:
    """What replicates and what does not. Needs the paper's whole comparison."""
    stated, fitted = by_reading["stated"], by_reading["fitted"]
    if not (is_complete(stated) and is_complete(fitted)):
        return NO_VERDICT
    wide = run_grid([*COMPARED, PLUS], DTLZ + WFG, runs=fitted["seed"].nunique())
    on_hv, on_igd = (place(statistics.mean_ranks(wide, m), PLUS) for m in ("hv", "igd"))
    as_ran = printed_igd.from_filed(fitted)
    below = printed_igd.counts(printed_igd.against_floors(as_ran, floors_of(as_ran)))
    floor = (
        f" Of the {below.proposals} IGD means that the paper prints for its own method, "
        f"{below.proposals_below} appear better than any algorithm could reach, given the bounds "
        "that we inferred."
    )
    flips = schedules.open_duels(claims.on_protocol(stated, COMPARED, "DTLZ", "WFG"))
    turns = flips.groupby("claim")["turns"].any()
    gained = flips.loc[flips["turns"] & (flips["verdict"] == HOLDS), "claim"].nunique()
    lines = [
        f"- {_agreement(stated, fitted)}",
        grid_answers(_with_controls(by_reading)).text,
        f"- {_duels(by_reading, 'hv', 'HV')}",
        f"- {_duels(by_reading, 'igd', 'the second measure, IGD')}"
        f"{floor if below.proven and not below.rivals_below else ''}",
        "- **Even *as stated* is not the text alone.** We never saw the paper's three algorithm "
        f"boxes, and settled {len(protocol.OPEN_CHOICES)} open choices by what fits its numbers. "
        f"In runs with up to {max(protocol.OPEN_N_OBJ)} objectives, choosing otherwise changes "
        f"{turns.sum()} of the {len(turns)} verdicts on whether {names(PROPOSED[:1])} beats a "
        f"rival: {gained} in its favour, and {turns.sum() - gained} against it.",
        f"- Our own extension, {names([PLUS])}, ranks {on_hv} on HV and {on_igd} on IGD, on "
        "benchmarks that it was developed on.",
    ]
    return Prose("\n".join(filter(None, lines)))


def verdict_table(by_reading: _Readings) -> Table | Prose:
    """Every claim's verdict under both readings, each linked to its evidence."""
    if not all(map(is_complete, by_reading.values())):
        return Prose("")
    return verdicts_table(verdicts(by_reading), "The verdicts", counts=False)


def verdict_picture(by_reading: _Readings) -> Picture | Prose:
    """:func:`verdict_table` as a picture, for the README."""
    if not all(map(is_complete, by_reading.values())):
        return Prose("")
    return pictures.verdicts(verdicts(by_reading), "The verdicts")


def picture(runs: pd.DataFrame) -> Picture | Prose:
    """Our means against the printed ones, for the compared algorithms on DTLZ and WFG."""
    chosen = runs[runs["algorithm"].isin(COMPARED) & ~runs["problem"].isin(protocol.REAL_WORLD)]
    parts = {"HV": (chosen, "hv"), "IGD": (chosen, "igd")} if len(chosen) else {}
    return figures.agreement(parts, "Ours against print, on DTLZ and WFG")


def verdict(runs: pd.DataFrame) -> Prose:
    """:func:`summary`, if ``runs`` holds the paper's whole comparison."""
    return summary(both_readings()) if is_complete(runs) else NO_VERDICT
