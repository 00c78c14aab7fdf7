"""Tables for the chapters that take an algorithm apart."""

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import statistics
from adgrmode_study.judging.variants import hv_changes, losses
from adgrmode_study.labels import METRIC_NAMES, score, shown
from adgrmode_study.showing.display import Entry, Prose, Table
from adgrmode_study.showing.tables.comparisons import TOO_FEW


def changes_table(runs: pd.DataFrame, base: str, names: dict[str, str], title: str) -> Table:
    """What each variant does to HV and IGD+, against the algorithm ``base``."""
    change = hv_changes(runs, base)
    metrics = ["hv", "igd_plus"] if statistics.testable(runs) else []
    tests = {metric: statistics.compare(runs, metric, [base]) for metric in metrics}
    rows, records = [], []
    for label, gains in change.items():
        sizes = {"mean_change": gains.mean(), "worst": gains.min(), "best": gains.max()}
        row = [names.get(label, shown(label)), *(f"{size:+.4f}" for size in sizes.values())]
        record = {"algorithm": label, **sizes}
        for metric, signs in tests.items():
            # The signs speak for the base, so its wins are the variant's losses.
            lost, tied, won = statistics.tally(signs.loc[signs["algorithm"] == label, "sign"])
            row.append(score((won, tied, lost)))
            record |= {f"{metric}_wins": won, f"{metric}_ties": tied, f"{metric}_losses": lost}
        rows.append(row)
        records.append(record)
    instances = "1 instance" if len(change) == 1 else f"{len(change)} instances"
    caption = f"The change in mean HV from {shown(base)} over {instances}. "
    if metrics:
        caption += "Counts are the variant's wins/ties/losses, where enough runs differ for a test."
    else:
        caption += TOO_FEW
    header = ["", "mean change", "worst", "best", *(f"{METRIC_NAMES[m]} +/=/−" for m in metrics)]
    return Table(title, caption, header, rows, pd.DataFrame(records))


def losses_table(runs: pd.DataFrame, subject: str, title: str, most: int = 10) -> Table | Prose:
    """The instances where another algorithm has a significantly better HV, widest gap first."""
    if not statistics.testable(runs):
        return Prose(TOO_FEW)
    best = losses(runs, subject)
    if best.empty:
        return Prose("No other algorithm has a significantly better HV anywhere in these runs.")
    tried = runs.loc[runs["algorithm"] == subject, INSTANCE].drop_duplicates()
    rows = [
        [Entry(r.problem, f"M = {r.n_obj}"), f"{r.own:.4f}", shown(r.algorithm), f"{r.mean:.4f}"]
        for r in best[:most].itertuples()
    ]
    caption = (
        f"Instances on which another beats {shown(subject)} on HV: {len(best)} of {len(tried)}, "
        "the widest gaps first. The test goes by ranks, so the winner's mean can be the lower."
    )
    if len(best) > most:
        caption += f" The CSV has those beyond the first {most}."
    return Table(title, caption, ["", "its HV", "best other", "that one's HV"], rows, best)
