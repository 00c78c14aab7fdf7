"""The differences between the two readings, and how well each reading fits print."""

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.judging import fit
from adgrmode_study.judging.claims import DESCRIBED
from adgrmode_study.judging.fit import CHECKS, CHOICE, COMPARISON, DESIGNS, GRIDS
from adgrmode_study.labels import shown
from adgrmode_study.readings import CHANGES, SMALLER_POPULATION
from adgrmode_study.running.steps import Path, Step
from adgrmode_study.showing.display import Entry, Prose, Table, Values

NOTHING = Prose("The paper prints nothing comparable with these runs.")
PARTS = (CHOICE, *CHECKS)


def differences_table(title: str) -> Table:
    """What each change is, and what it rests on."""
    rows = [
        [
            c.name,
            c.stated,
            c.fitted,
            f"outside evidence: {c.outside}" if c.outside else "a curve fit only",
        ]
        for c in CHANGES
    ]
    caption = "Each change is one choice for all problems."
    return Table(title, caption, ["", "stated", "fitted", "rests on"], rows, wrap=True)


def _gains(found: dict[str, fit.Gain]) -> list[Entry]:
    entries = []
    for part in PARTS:
        if part in found:
            judged, before, after, nearer, farther = found[part]
            agreeing = Values("{} → {} of {}", {"before": before, "after": after, "of": judged})
            moved = Values("{} nearer, {} farther", {"nearer": nearer, "farther": farther})
            entries.append(Entry(agreeing, moved))
        else:
            entries.append(Entry("–"))
    return entries


def _rows(steps: dict[str, Step]) -> list[list[Entry]]:
    words = {True: "passes", False: "fails", None: "nothing to check on"}
    rows = []
    for name, step in steps.items():
        found = fit.gains(*step)
        if found:
            outcome = fit.passes(found)
            rows.append([Entry(name), *_gains(found), Entry(words[outcome], agrees=outcome)])
    return rows


def steps_table(path: Path, title: str) -> Table | Prose:
    """Agreement before and after each change."""
    steps = {name: step for name, step in path.steps.items() if name != SMALLER_POPULATION.name}
    if path.floor:
        steps["Weight floor (both readings)"] = path.floor
    rows = _rows(steps)
    if not rows:
        return NOTHING
    caption = (
        "Of the printed means that a change touches: how many agree before → after it, and how "
        "many of ours it moves nearer or farther."
    )
    return Table(
        title,
        caption,
        ["", f"chosen on {CHOICE}", *(f"checked on {c}" for c in CHECKS), "check"],
        rows,
    )


def alternatives_table(path: Path, title: str) -> Table | Prose:
    """Each competing explanation against the change that the fitted reading makes."""
    gains = {name: fit.gains(*step) for name, step in path.alternatives.items()}
    gains = {name: found for name, found in gains.items() if found}
    rows = [
        [Entry(name, f"instead: {protocol.ALTERNATIVES[name][0]}"), *_gains(found)]
        for name, found in gains.items()
    ]
    caption = (
        "Printed means that agree with the alternative → with our choice, and how many our choice "
        "is nearer to or farther from."
    )
    doubted = [name for name, found in gains.items() if fit.passes(found) is False]
    if doubted:
        caption += (
            " In the last two columns together, more agree with the alternative for "
            f"“{'” and “'.join(doubted)}”, so print does not single out our choice there."
        )
    return Table(title, caption, ["", *PARTS], rows) if rows else NOTHING


def designs_table(path: Path, title: str) -> Table | Prose:
    """Which problem each row of Table 6 fits, as it is and on another scale."""
    runs = (
        pd.concat([path.stated, path.steps["Table 6's problems"].after])
        if "Table 6's problems" in path.steps
        else path.stated[:0]
    )
    judged = fit.printed_cells(path.fitted).query("tables == @DESIGNS")
    steady = tuple(a for a in DESCRIBED if a != "MyODEMR" and a in set(judged["algorithm"]))
    if len(steady) < 3 or runs.empty:
        return NOTHING
    data = fit.design_errors(runs[runs["problem"].isin(protocol.REAL_WORLD)], steady)
    rows = [
        [
            f"printed as {row}",
            *(
                Entry(
                    Values("{:.4f}", {"": c.error}),
                    Values("scaled: {:.4f}", {"scaled": c.scaled}),
                    best=c.error == group["error"].min(),
                )
                for c in group.itertuples()
            ),
        ]
        for row, group in data.groupby("printed", sort=False)
    ]
    best = data.loc[data.groupby("printed", sort=False)["error"].idxmin()]
    fits = "; ".join(f"the {c.printed} row fits runs on {c.ran}" for c in best.itertuples())
    caption = (
        f"The largest gap between printed HV and ours among {len(steady)} algorithms; under it, "
        f"the same on the scale that fits best. Unscaled, {fits}."
    )
    return Table(title, caption, ["", *(f"run on {p}" for p in data["ran"].unique())], rows)


def _groups(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    compared = cells[cells["tables"] == COMPARISON].groupby("algorithm", sort=False)
    groups = {shown(str(label)): group for label, group in compared}
    for name in (DESIGNS, GRIDS):
        group = cells[cells["tables"] == name]
        if len(group):
            groups[name] = group
    return groups


def rates_table(path: Path, title: str) -> Table | Prose:
    """Agreement on HV under both readings, beside a stricter rate and the ceiling of each."""
    as_stated = _groups(fit.printed_cells(path.stated).query("metric == 'hv'"))
    rows = []
    for name, cells in _groups(fit.hv_rates(path.fitted)).items():
        tested = cells["strict"].notna().any()
        strict = [
            fit.strict(as_stated[name]).sum(),
            cells["strict"].sum(),
            f"{cells['strict_ceiling'].sum():.0f}",
        ]
        rates = (
            as_stated[name]["agrees"].sum(),
            Entry(str(cells["agrees"].sum()), best=True),
            f"{cells['ceiling'].sum():.0f}",
        )
        rows.append([name, len(cells), *rates, *(strict if tested else ["–"] * 3)])
    caption = (
        "Printed HV means that agree with ours. An algorithm's row covers DTLZ and WFG; the "
        "proposals' means are not counted again in Tables A1 and A2."
    )
    header = [
        "",
        "printed means",
        "stated",
        "fitted",
        "ceiling",
        "strict: stated",
        "strict: fitted",
        "strict: ceiling",
    ]
    return Table(title, caption, header, rows) if rows else NOTHING
