"""Running times: the paper's Table 5, and the measurements in ``data/benchmarks``."""

import pandas as pd

from adgrmode_study.judging.scores import filled
from adgrmode_study.judging.speed import PYMOO, measured, runtime_order
from adgrmode_study.labels import shown, span
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import LEGEND, Entry, Prose, Table, plain, reading_note
from adgrmode_study.showing.numbering import numbered


def runtime_table(timed: pd.DataFrame, title: str = "Table 5") -> Table:
    """Seconds a run."""
    data, rows = runtime_order(timed := filled(timed)), []
    labels, machines = timed["algorithm"].unique(), list(data["machine"].unique())
    for (problem, m, machine), group in data.groupby([*INSTANCE, "machine"], sort=False):
        entries = {
            cell.algorithm: Entry(
                f"{cell.mean:.3f}",
                "" if pd.isna(cell.std) else f"({cell.std:.3f})",
                "n/a"
                if pd.isna(cell.printed_mean)
                else f"{cell.printed_mean:.4g}{'' if cell.protocol else ' n/c'}",
                None if pd.isna(cell.agrees) else bool(cell.agrees),
                cell.mean == group["mean"].min(),
            )
            for cell in group.itertuples()
        }
        where = f", machine {machines.index(machine) + 1}" * (len(machines) > 1)
        rows.append([Entry(problem, f"M = {m}{where}"), *(entries.get(a, "") for a in labels)])
    caption = (
        f"Mean (standard deviation) seconds of {span(data['runs'])} runs."
        f"{reading_note(timed)} {LEGEND} A rival agrees if it is faster than ad-GrMODE1* in both, "
        "or slower in both. "
    )
    if len(machines) > 1:
        named = "; ".join(f"{n} is {machine}" for n, machine in enumerate(machines, 1))
        caption += f"Compare times within a row only: machine {named}. FRESH=1 times all on yours."
    else:
        caption += f"Timed on {machines[0]}."
    title = numbered(title, timed, "seconds")
    return Table(title, caption, ["", *map(shown, labels)], rows, data)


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
        f"DTLZ1, 500 generations, the paper's population: the median of {speed['rounds']} runs "
        f"on one core of {speed['cpu']}, with {speed['peers']}. Beside each time, how many times "
        "faster it is than pymoo's NSGA-III."
    )
    return Table(title, caption, header, rows)


def example_table(title: str) -> Table | Prose:
    """Seconds for the README's example, with ours and with pymoo."""
    speed = measured()
    if not (times := speed.get("example_seconds")):
        return Prose("The stored measurements lack the README's example: `make bench` adds it.")
    rows = [[name, *(f"{t[name]:.3g}" for t in times.values())] for name in times["warm"]]
    caption = (
        "Seconds for a plain Python function and its constraint, with 100 members and 200 "
        f"generations, on one core of {speed['cpu']}. Medians of {speed['rounds']} runs, made in "
        "turns. A first run is in a new process, with importing and all compiling. pymoo's "
        "NSGA-II is at its defaults."
    )
    return Table(title, caption, ["", *times], rows)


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
        f"DTLZ1 at M = 10 for {speed['scaling_generations']} generations, from N = 275 members "
        "and D = 14 variables. Quadratic growth in N would be 100×, linear growth in D 10×. Memory "
        "is the whole process's peak."
    )
    header = ["", "seconds", "time at 10 N", "time at 10 D", "MB", "MB at 10 N", "MB at 10 D"]
    return Table(title, caption, header, rows)


def protocol_time() -> Prose:
    """What the paper's whole protocol took."""
    took = measured("protocol")
    shared = ", which other work shared" if took.get("shared") else ""
    used = (
        f" They used {took['cpu_seconds'] / 60:.0f} minutes of CPU time."
        if "cpu_seconds" in took
        else ""
    )
    return Prose(
        f"The paper's {took['runs']:,} runs took **{took['seconds'] / 60:.0f} minutes** on "
        f"{took['workers']} cores of {plain(took['cpu'])}{shared}.{used}"
    )
