"""Running times: the paper's Table 5, and the measurements in ``data/benchmarks``."""

import json
from typing import Any

import pandas as pd

from adgrmode.study.judging import paper
from adgrmode.study.judging.paper import INSTANCE
from adgrmode.study.protocol import PLUS, PROPOSED, RIVALS
from adgrmode.study.running.store import data_folder
from adgrmode.study.showing.display import Entry, Prose, Table, plain, shown
from adgrmode.study.showing.tables import LEGEND

FORMAT = 1
OURS, PYMOO = PROPOSED[0], "pymoo NSGA-III"


def runtime_order(timed: pd.DataFrame) -> pd.DataFrame:
    """Mean times, and whether each is on the same side of ad-GrMODE1*'s as in print."""
    data = paper.against_print(timed, "seconds", "runtime_seconds")
    data = data.filter(regex="^(?!printed_sign|printed_note)")
    base = data.loc[data["algorithm"] == PROPOSED[0], [*INSTANCE, "mean", "printed_mean"]]
    base = data[INSTANCE].merge(base, how="left")
    same = (data["mean"] > base["mean"]) == (data["printed_mean"] > base["printed_mean"])
    judged = data["agrees"].notna() & base["mean"].notna() & ~data["algorithm"].isin(PROPOSED)
    return data.assign(
        ratio=data["mean"] / base["mean"], agrees=same.astype("boolean").where(judged)
    )


def runtime_table(timed: pd.DataFrame, title: str = "Table 5") -> Table:
    """Seconds a run."""
    data, rows = runtime_order(timed), []
    for (problem, m), group in data.groupby(INSTANCE, sort=False):
        entries = [
            Entry(
                f"{cell.mean:.3f}",
                "" if pd.isna(cell.std) else f"({cell.std:.3f})",
                "n/a"
                if pd.isna(cell.printed_mean)
                else f"{cell.printed_mean:.4g}{'' if cell.protocol else ' n/c'}",
                None if pd.isna(cell.agrees) else bool(cell.agrees),
                cell.mean == group["mean"].min(),
            )
            for cell in group.itertuples()
        ]
        rows.append([Entry(problem, f"M = {m}"), *entries])
    caption = (
        f"Mean (standard deviation) seconds of {timed['seed'].nunique()} runs. {LEGEND} Machine "
        "and language differ, so a rival agrees if it is on the same side of ad-GrMODE1* in both."
    )
    return Table(title, caption, ["", *map(shown, timed["algorithm"].unique())], rows, data)


def measured(name: str = "speed") -> dict[str, Any]:
    """The figures that the benchmark ``name`` wrote."""
    path = data_folder() / "benchmarks" / f"{name}.json"
    figures: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if figures["format"] > FORMAT:
        raise RuntimeError(f"{path} has format {figures['format']}: upgrade adgrmode.")
    return figures


def peers_table(title: str) -> Table:
    """Seconds a run for our algorithms and their peers."""
    speed = measured()
    times, header = speed["run_seconds"], [""]
    for m in times:
        header += [f"seconds, M = {m}", f"over pymoo, M = {m}"]
    rows = [
        [
            shown(name),
            *(x for t in times.values() for x in (f"{t[name]:.3f}", f"{t[PYMOO] / t[name]:.1f}")),
        ]
        for name in next(iter(times.values()))
    ]
    caption = (
        f"DTLZ1, 500 generations, the paper's N: the median of {speed['rounds']} runs on one core "
        f"of {speed['cpu']}, with {speed['peers']}. Beside each time, how many times faster it is "
        "than pymoo's."
    )
    return Table(title, caption, header, rows)


def targets_table(title: str) -> Table:
    """The project's speed targets against the measurements."""
    speed, rows = measured(), []

    def add(
        what: str, value: float, must: float, aim: float, unit: str, more: bool = False
    ) -> None:
        reached = [value >= bound if more else value <= bound for bound in (must, aim)]
        state = "aim met" if reached[1] else "met" if reached[0] else "missed"
        limits = (f"{'≥' if more else '≤'} {bound:g}{unit}" for bound in (must, aim))
        rows.append([what, f"{value:.3g}{unit}", *limits, Entry(state, agrees=reached[0] and None)])

    for m, t in speed["run_seconds"].items():
        must, aim = (25, 50) if m == "3" else (12, 25)
        add(
            f"{OURS}'s speed over pymoo's NSGA-III, M = {m}",
            t[PYMOO] / t[OURS],
            must,
            aim,
            "×",
            True,
        )
        add(
            f"our NSGA-III's speed over pymoo's, M = {m}",
            t[PYMOO] / t["NSGA-III"],
            12,
            30,
            "×",
            True,
        )
        add(
            f"the slowest rival's time over {OURS}'s, M = {m}",
            max(t[a] for a in RIVALS) / t[OURS],
            3,
            1.5,
            "×",
        )
        add(f"{PLUS}'s time over {OURS}'s, M = {m}", t[PLUS] / t[OURS], 2, 2, "×")
    add("HV, IGD and IGD+ of one result, M = 10", 1000 * speed["scoring_seconds"], 80, 30, " ms")
    add("import and a first small run", speed["first_run_seconds"], 2, 1, " s")
    add("the paper's protocol from nothing", measured("protocol")["seconds"] / 60, 90, 45, " min")
    one, two = speed["campaign_seconds"].values()
    add("a campaign's speed on two workers over one", one / two, 1.8, 1.8, "×", True)
    header = ["", "measured", "required", "aim", ""]
    return Table(title, "What this project asks of itself.", header, rows, wrap=True)


def scaling_table(title: str) -> Table:
    """Time and peak memory at ten times N and ten times D."""
    speed, rows = measured(), []
    for name, sizes in speed["scaling"].items():
        base = sizes["base"]["seconds"]
        growth = [f"{sizes[size]['seconds'] / base:.1f}×" for size in ("10 N", "10 D")]
        rows.append(
            [shown(name), f"{base:.3f}", *growth, *(s["megabytes"] for s in sizes.values())]
        )
    caption = (
        f"DTLZ1 at M = 10 for {speed['scaling_generations']} generations, from N = 275 and D = 14. "
        "Quadratic growth in N would be 100×, linear growth in D 10×. Memory is the whole "
        "process's peak."
    )
    header = ["", "seconds", "time at 10 N", "time at 10 D", "MB", "MB at 10 N", "MB at 10 D"]
    return Table(title, caption, header, rows)


def protocol_time() -> Prose:
    """What the paper's whole protocol took."""
    took = measured("protocol")
    return Prose(
        f"The paper's {took['runs']:,} runs took **{took['seconds'] / 60:.0f} minutes** on "
        f"{took['workers']} cores of {plain(took['cpu'])}."
    )
