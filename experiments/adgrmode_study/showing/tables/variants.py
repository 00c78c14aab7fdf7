"""Tables for the chapters that take an algorithm apart."""

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import statistics
from adgrmode_study.judging.tallies import Tally
from adgrmode_study.judging.variants import hv_changes, losses
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.showing.display import TOO_FEW, Entry, Prose, Table, Values, number
from adgrmode_study.showing.tables.tallies import tally_entry


def changes_table(runs: pd.DataFrame, base: str, names: dict[str, str], title: str) -> Table:
    """What each variant does to HV and IGD+, against the algorithm ``base``."""
    change = hv_changes(runs, base)
    metrics = ["hv", "igd_plus"] if statistics.testable(runs) else []
    tests = {metric: statistics.compare(runs, metric, [base]) for metric in metrics}
    rows = []
    for label, gains in change.items():
        sizes = gains.mean(), gains.min(), gains.max()
        row: list[str | Entry] = [names.get(label, shown(label))]
        row += [Values("{:+.4f}", {"": size}) for size in sizes]
        for table in tests.values():
            signs = table.loc[table["algorithm"] == label, "sign"]
            # The signs speak for the base, so its wins are the variant's losses.
            lost, tied, won = statistics.tally(signs)
            untested = int((signs == statistics.NO_TEST).sum())
            row.append(tally_entry(Tally((won, tied, lost), untested)))
        rows.append(row)
    instances = "1 instance" if len(change) == 1 else f"{len(change)} instances"
    caption = f"The change in mean HV from {shown(base)} over {instances}. "
    if metrics:
        caption += "Counts are the variant's wins/ties/losses, where enough runs differ for a test."
    else:
        caption += TOO_FEW
    header = ["", "mean change", "worst", "best", *(f"{METRIC_NAMES[m]} +/=/−" for m in metrics)]
    return Table(title, caption, header, rows)


def losses_table(runs: pd.DataFrame, subject: str, title: str, most: int = 10) -> Table | Prose:
    """The instances where another algorithm has a significantly better HV, widest gap first."""
    if not statistics.testable(runs):
        return Prose(TOO_FEW)
    best = losses(runs, subject)
    if best.empty:
        return Prose("No other algorithm has a significantly better HV anywhere in these runs.")
    tried = runs.loc[runs["algorithm"] == subject, INSTANCE].drop_duplicates()
    rows = [
        [
            Entry(r.problem, Values("M = {}", {"n_obj": r.n_obj})),
            number(r.own, "hv"),
            shown(r.algorithm),
            number(r.mean, "hv"),
        ]
        for r in best.itertuples()
    ]
    caption = (
        f"Instances on which another beats {shown(subject)} on HV: {len(best)} of {len(tried)}, "
        "the widest gaps first. The test goes by ranks, so the winner's mean can be the lower."
    )
    if len(best) > most:
        caption += f" The CSV has those beyond the first {most}."
    header = ["", "its HV", "best other", "that one's HV"]
    return Table(title, caption, header, rows[:most], more=rows[most:])
