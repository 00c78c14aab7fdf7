"""The released tables of stored measurements, and of the speed targets."""

from adgrmode_study._released.judging_speed import targets
from adgrmode_study.judging.speed import PYMOO, measured
from adgrmode_study.labels import shown
from adgrmode_study.showing.display import Entry, Prose, Table, plain


def targets_table(title: str) -> Table:
    """The project's speed targets against the measurements."""
    rows = []
    for target in targets(measured(), measured("protocol")):
        what, value, must, aim, unit, more = target
        state = "aim met" if target.reaches(aim) else "met" if target.reaches(must) else "missed"
        limits = (f"{'≥' if more else '≤'} {bound:g}{unit}" for bound in (must, aim))
        outcome = Entry(state, agrees=target.reaches(must) and None)
        rows.append([what, f"{value:.3g}{unit}", *limits, outcome])
    header = ["", "measured", "required", "aim", ""]
    return Table(title, "What this project asks of itself.", header, rows, wrap=True)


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
    times = speed.get("example_seconds")
    if not times:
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
