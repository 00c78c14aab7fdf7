"""The differences between the two readings, and how well each reading fits print."""

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.judging import fit, paper
from adgrmode_study.judging.claims import DESCRIBED
from adgrmode_study.judging.fit import CHECKS, CHOICE, COMPARISON, DESIGNS, GRIDS
from adgrmode_study.labels import shown
from adgrmode_study.readings import CHANGES, SMALLER_POPULATION
from adgrmode_study.running.steps import Path, Step
from adgrmode_study.showing.display import Entry, Prose, Table, listing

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
    return [
        Entry(f"{g.before} → {g.after} of {g.judged}", f"{g.nearer} nearer, {g.farther} farther")
        if (g := found.get(part))
        else Entry("–")
        for part in PARTS
    ]


def _rows(steps: dict[str, Step]) -> list[list[Entry]]:
    words = {True: "passes", False: "fails", None: "nothing to check on"}
    return [
        [
            Entry(name),
            *_gains(found),
            Entry(words[outcome], agrees=None if outcome is None else outcome),
        ]
        for name, step in steps.items()
        if (found := fit.gains(*step))
        for outcome in [fit.passes(found)]
    ]


def steps_table(path: Path, title: str) -> Table | Prose:
    """Agreement before and after each change."""
    steps = {name: step for name, step in path.steps.items() if name != SMALLER_POPULATION.name}
    steps |= {"Weight floor (both readings)": path.floor} if path.floor else {}
    if not (rows := _rows(steps)):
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


def left_out_table(path: Path, title: str) -> Table | Prose:
    """What the smaller population does on each suite, on top of the fitted reading."""
    if (step := path.steps.get(SMALLER_POPULATION.name)) is None:
        return NOTHING
    before, after = (fit.hv_rates(runs) for runs in step)
    rows = []
    for name, old in before.groupby(before["problem"].map(paper.suite), sort=False):
        new = after[after["problem"].map(paper.suite) == name]
        counts = [
            f"{old[c].sum()} → {new[c].sum()} of {old[c].count()}" for c in ("agrees", "strict")
        ]
        rows.append(
            [name, *counts, f"{paper.errors(old).median():.4f} → {paper.errors(new).median():.4f}"]
        )
    caption = (
        f"Printed HV means at M = 3, with a population of {SMALLER_POPULATION.stated} → "
        f"{SMALLER_POPULATION.fitted}. The next section explains the strict test."
    )
    return (
        Table(title, caption, ["", "agree", "pass the strict test", "median error"], rows)
        if rows
        else NOTHING
    )


def alternatives_table(path: Path, title: str) -> Table | Prose:
    """Each competing explanation against the change that the fitted reading makes."""
    gains = {name: found for name, step in path.alternatives.items() if (found := fit.gains(*step))}
    rows = [
        [Entry(name, f"instead: {protocol.ALTERNATIVES[name][0]}"), *_gains(found)]
        for name, found in gains.items()
    ]
    caption = (
        "Printed means that agree with the alternative → with our choice, and how many our choice "
        "is nearer to or farther from."
    )
    if doubted := [name for name, found in gains.items() if fit.passes(found) is False]:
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
                    f"{c.error:.4f}",
                    f"scaled: {c.scaled:.4f}",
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
    return Table(title, caption, ["", *(f"run on {p}" for p in data["ran"].unique())], rows, data)


def _groups(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    compared = cells[cells["tables"] == COMPARISON].groupby("algorithm", sort=False)
    groups = {shown(str(label)): group for label, group in compared}
    return groups | {
        name: group for name in (DESIGNS, GRIDS) if len(group := cells[cells["tables"] == name])
    }


def rates_table(path: Path, title: str) -> Table | Prose:
    """Agreement on HV under both readings, beside a stricter rate and the ceiling of each."""
    stated, fitted = _groups(fit.hv_rates(path.stated)), _groups(fit.hv_rates(path.fitted))
    rows = []
    for name, cells in fitted.items():
        tested = cells["strict"].notna().any()
        strict = [
            stated[name]["strict"].sum(),
            cells["strict"].sum(),
            f"{cells['strict_ceiling'].sum():.0f}",
        ]
        rates = (
            stated[name]["agrees"].sum(),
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


def fit_summary(path: Path) -> Prose:
    """The rates of all printed HV means, in words."""
    if (fitted := fit.hv_rates(path.fitted)).empty:
        return NOTHING
    stated, first = fit.printed_cells(path.stated).query("metric == 'hv'"), CHANGES[0].name
    lead = {
        (True, True): "Most come out again, under either reading",
        (False, True): "Most come out again, but only under the fitted reading",
        (True, False): "Most come out again, but only under the stated reading",
        (False, False): "No more than half come out again, under either reading",
    }[stated["agrees"].mean() > 0.5, fitted["agrees"].mean() > 0.5]
    text = (
        f"**These runs cover {len(fitted):,} of the printed HV means. {lead}:** "
        f"{fitted['agrees'].sum():,} agree as fitted ({fitted['agrees'].mean():.0%}), and "
        f"{stated['agrees'].sum():,} as stated ({stated['agrees'].mean():.0%})."
    )
    if first in path.steps:
        old, new = (
            fit.printed_cells(r).query("metric == 'hv'")["agrees"] for r in path.steps[first]
        )
        share = (stated["agrees"].sum() - old.sum() + new.sum()) / len(stated)
        text += f" Changing only {first}, which the paper does not state, gives {share:.0%}."
    if pd.notna(wrong := fit.mistaken(fitted)):
        text += (
            "\n\nThe rule for agreeing is generous: in Tables A3 and A4 it also accepts another "
            f"algorithm's runs {wrong:.0%} of the time."
        )
    if len(tested := fitted.dropna(subset="strict")):
        text += (
            f" A two-sample test is stricter. Of the {len(tested)} means printed with a deviation, "
            f"{tested['strict'].mean():.0%} pass it as fitted, where two samples of our own runs "
            f"would pass in {tested['strict_ceiling'].mean():.0%}."
        )
        if tested["strict"].mean() < tested["strict_ceiling"].mean() - 0.05:
            text += (
                " So the fitted reading is close to what made the printed numbers, but is not the "
                "same."
            )
    return Prose(text)


def unexplained_table(path: Path, title: str) -> Table | Prose:
    """The printed HV means that the fitted reading still misses, by algorithm."""
    cells = fit.printed_cells(path.fitted).query("metric == 'hv'")
    if cells.empty:
        return NOTHING
    off = cells[~cells["agrees"]]
    if off.empty:
        return Prose("Every comparable HV mean agrees with the fitted reading.")
    rows, row_names = [], {name: f"the {name} row" for name in protocol.REAL_WORLD}
    named = off.replace({"problem": row_names})
    for (tables, label), group in named.groupby(["tables", "algorithm"], sort=False):
        sizes = group.groupby("problem", sort=False)["n_obj"].agg(lambda m: ", ".join(map(str, m)))
        where = "; ".join(p if tables == DESIGNS else f"{p} ({m})" for p, m in sizes.items())
        gaps = group["mean"] - group["printed_mean"]
        rows.append(
            [Entry(shown(str(label)), str(tables)), where, f"{gaps[gaps.abs().idxmax()]:+.3f}"]
        )
    most = named["problem"].value_counts().nlargest(3, keep="all")
    caption = (
        f"The {len(off)} printed HV means that differ from the fitted reading's. The most are on "
        f"{listing([f'{p} ({n})' for p, n in most.items()])}."
    )
    header = ["", "problem (numbers of objectives)", "widest gap, ours less printed"]
    return Table(title, caption, header, rows, off, wrap=True)
