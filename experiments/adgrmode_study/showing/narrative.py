"""Sentences computed from runs, so that a page never claims more than its data shows."""

from collections.abc import Sequence

import pandas as pd

from adgrmode_study.judging import paper, scores, statistics, tallies
from adgrmode_study.judging.claims import DESCRIBED, FAILS, HOLDS, PARTLY, Claim, unfit
from adgrmode_study.judging.ranks import left_out, position
from adgrmode_study.judging.variants import usual_signs
from adgrmode_study.labels import METRIC_NAMES, shown, span
from adgrmode_study.protocol import RIVALS, RUNS
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Prose, in_words, listing, number, plain
from adgrmode_study.showing.tables.comparisons import TOO_FEW

FITTED_TO_HV = "The fitted reading was chosen to match the printed HV."


def names(labels: Sequence[str]) -> str:
    """Algorithms in a sentence."""
    return listing([shown(label) for label in labels])


def rivals(labels: Sequence[str], notes: dict[str, str] | None = None) -> str:
    """Algorithms in a sentence, each with any note. Reconstructions come last, so called."""
    made = [label for label in labels if shown(label) != label]
    texts = {label: shown(label) + (notes or {}).get(label, "") for label in labels}
    ours = f"our reconstruction{'s' * (len(made) > 1)} of {listing([texts.pop(m) for m in made])}"
    if not made:
        return listing(list(texts.values()))
    return f"{', '.join(map(plain, texts.values()))} and {ours}" if texts else ours


def count(n: int, noun: str) -> str:
    """``1 run``, ``2,000 runs``."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def place(ranks: pd.Series, subject: str) -> str:
    """``1st of 10``: where ``subject`` comes among mean ranks. Equal ranks share a place."""
    n = position(ranks, subject)
    ending = "th" if n % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
    return f"{n}{ending} of {len(ranks)}"


def reading(name: str, departing: Sequence[str] = ()) -> str:
    """Which reading a page shows, and the names on it that depart from that reading."""
    text = f"This page shows the {{term}}`{name} reading`."
    if own := [each for each in departing if each]:
        text += (
            f" **Run as you named them, and not as that reading has them: {names(own)}.** Set "
            f"`reading` to `{name}` to swap them."
        )
    return text


def scope(runs: pd.DataFrame) -> Prose:
    """What a page rests on, and whether that is the paper's protocol."""
    cells = paper.summarize(runs := scores.filled(runs), "hv")
    sizes = [
        count(runs["algorithm"].nunique(), "algorithm"),
        count(len(runs[INSTANCE].drop_duplicates()), "instance"),
        count(runs["seed"].nunique(), "seed"),
    ]
    text = f"*From {count(len(runs), 'run')}: {', '.join(sizes)}.*"
    if "reading" in runs and runs["reading"].nunique() == 1:
        text += f" {reading(runs['reading'].iloc[0], runs['departs'].unique())}"
    if not cells["protocol"].all():
        text += (
            f" **Some are off the paper's protocol** (under {RUNS} seeds, another budget or your "
            "own code), and are not compared with print."
        )
    return Prose(text)


def where(runs: pd.DataFrame) -> str:
    """``DTLZ2 and WFG4 with 3 to 5 objectives``: what a finding is about, and any other budget."""
    ran = runs.groupby("problem", sort=False)["ran_problem"].agg(lambda names: names.mode()[0])
    suites = ran.index.map(paper.suite).value_counts(sort=False)
    parts = [in_words(name, "the ") for name in ran]
    if len(parts) > 3:
        parts = [count(n, f"{name} problem") for name, n in suites.items()]
    text = f"{listing(parts)} with {span(runs['n_obj'])} objectives"
    if not runs["full_budget"].all():
        text += f", in runs of {span(runs['pop_size'])} members and {span(runs['generations'])} "
        text += "generations"
    return text


def finding(runs: pd.DataFrame, metrics: Sequence[str] = ("hv", "igd")) -> Prose:
    """What a comparison under one reading finds: who leads, and whether print agrees."""
    tested, agreeing = statistics.subjects(runs), []
    leads: list[str] = []
    whole = paper.instances("DTLZ", "WFG")  # a reconstruction is judged on nothing less
    judged = {r for r in RIVALS if r in DESCRIBED or paper.covers(runs, (r,), whole)}
    for metric in metrics:
        name, tests = METRIC_NAMES[metric], statistics.compare(runs, metric)
        tests = tests[tests["algorithm"].isin(judged - {*unfit(runs, metric)})]
        if (tests["sign"] != statistics.NO_TEST).any():
            net = tests["sign"].map({"+": 1, "-": -1}).fillna(0)
            nets = net.groupby([tests["algorithm"], tests["subject"]]).sum()
            led = (nets > 0).groupby("algorithm").all()
            n, size = int(led.sum()), len(led)
            shares = {"all": n == size, "none": n == 0, "most": n > size / 2, "half": n == size / 2}
            share = next((word for word, fits in shares.items() if fits), "a minority")
            rest = " of the rivals that we can judge" * (not leads)
            leads.append(f"{share}{rest} on {name} ({n} of {size})")
        if len(agrees := paper.against_print(runs, metric)["agrees"].dropna()):
            agreeing.append(f"{agrees.sum()} of {len(agrees)} cases on {name}")
    read, verb = runs["reading"].iloc[0], "both lead" if len(tested) > 1 else "leads"
    text = (
        f"**{names(tested)} {verb} {', and '.join(leads)}.** That is as {read}, on {where(runs)}. "
        "A lead means more instances won than lost; a narrow one can be chance."
        if leads
        else f"**No lead over the paper's rivals can be judged** from these runs, on {where(runs)}."
    )
    if agreeing:
        text += (
            f"\n\nOur means {{term}}`agree <agreement>` with the paper's in {listing(agreeing)}."
        )
        text += f" {FITTED_TO_HV}" * (read == "fitted")
    return Prose(text)


def verdict_counts(by_reading: dict[str, list[Claim]]) -> Prose:
    """How many claims hold under each reading, and which depend on it."""
    lines = []
    for name, claims in by_reading.items():
        hold, partly, fail = (sum(c.verdict == v for c in claims) for v in (HOLDS, PARTLY, FAILS))
        if tested := hold + partly + fail:
            lines.append(
                f"- **As {name},** {count(tested, 'row')} of the table can be tested: {hold} hold, "
                f"{partly} hold in part and {fail} do not."
            )
    if not lines:
        return Prose("There is no verdict: these runs are not the paper's whole comparison.")
    moved = [
        plain(row[0].text)
        for row in zip(*by_reading.values(), strict=True)
        if len({claim.verdict for claim in row} & {HOLDS, PARTLY, FAILS}) > 1
    ]
    return Prose("\n".join([*lines, f"- **The reading decides:** {'; '.join(moved) or 'none'}."]))


def agreement(runs: pd.DataFrame, metric: str, source: str = "comparison") -> Prose:
    """How many means agree with print, and where the widest gaps are."""
    cells = paper.against_print(runs, metric, source)
    if (data := cells.dropna(subset="agrees")).empty:
        return Prose(f"No printed {METRIC_NAMES[metric]} is comparable with these runs.")
    text = f"{data['agrees'].sum()} of {len(data)} {METRIC_NAMES[metric]} means agree with print."
    if misprints := int(cells["printed_note"].count()):
        text += f" That leaves out {count(misprints, 'misprint')}."
    if len(off := data[~data["agrees"]]):
        most = off["algorithm"].value_counts().nlargest(3, keep="all")
        parts = [f"{shown(str(label))} ({n})" for label, n in most.items()]
        text += f" Ours differ most often for {listing(parts)}."
    if len(own := data[data["algorithm"].str.startswith("ad-GrMODE")]):
        worst = own.loc[paper.errors(own).idxmax()]
        text += (
            f" The widest gap for the paper's own method is {plain(worst['algorithm'])} on "
            f"{worst['problem']} with {worst['n_obj']} objectives: "
            f"{number(worst['mean'], metric)} here, {number(worst['printed_mean'], metric)} "
            f"in print{', which the rule still counts as agreeing' * bool(worst['agrees'])}."
        )
    return Prose(text)


def duels(runs: pd.DataFrame, metric: str) -> Prose:
    """Which rivals the first subject wins more instances against than it loses."""
    poor, subject = unfit(runs, metric), statistics.subjects(runs)[0]
    if not statistics.testable(runs):
        return Prose(f"**{METRIC_NAMES[metric]}.** {TOO_FEW}")
    phrases = [
        "wins more instances than it loses against",
        "loses more than it wins against",
        "wins as many as it loses against",
        "shows no significant difference from",
        "differs on too few runs to be tested against",
    ]
    groups: dict[str, list[str]] = {phrase: [] for phrase in phrases}
    poor = {rival: f"it {fit}" for rival, fit in poor.items()}
    for _, rival in paper.agreement_counts(runs, metric).index:
        whole = paper.instances("DTLZ", "WFG")
        if rival not in DESCRIBED and rival in RIVALS and not paper.covers(runs, (rival,), whole):
            poor[rival] = "a reconstruction is judged only on the whole comparison"
    found = tallies.against_each(runs[~runs["algorithm"].isin(list(poor))], metric, subject)
    notes = {rival: f" ({w} to {n})" for rival, (w, _, n) in found.items() if w + n}
    for rival, (wins, ties, losses) in found.items():
        outcome = [wins > losses, wins < losses, wins > 0, ties > 0, True].index(True)
        groups[phrases[outcome]].append(rival)
    parts = [f"{verb} {rivals(labels, notes)}" for verb, labels in groups.items() if labels]
    summary = "; it ".join(parts) or f"has no {'other ' * bool(poor)}rival here"
    aside = "".join(
        f" This leaves out {names([r for r in poor if poor[r] == why])}: {why}."
        for why in dict.fromkeys(poor.values())
    )
    return Prose(f"On {METRIC_NAMES[metric]}, {names([subject])} {summary}.{aside}")


def standing(runs: pd.DataFrame, metric: str, subject: str) -> str:
    """Where ``subject`` comes by Friedman rank, and who is first."""
    ranks = statistics.mean_ranks(runs, metric).dropna().sort_values(kind="stable")
    best = f"{names([ranks.index[0]])} ({ranks.iloc[0]:.2f})"
    if subject not in ranks or len(ranks) == 1:
        return f"On {METRIC_NAMES[metric]}, the best mean rank is that of {best}."
    others = ranks.drop(subject)
    rival = f"{names([others.index[0]])} ({others.iloc[0]:.2f})"
    instances = scores.shared(runs, metric).groupby(INSTANCE).ngroups
    near = abs(ranks[subject] - others.iloc[0]) < statistics.critical_difference(
        len(ranks), instances
    )
    gap = ", and by Nemenyi's test that gap could be chance" * bool(near)
    return (
        f"On {METRIC_NAMES[metric]}, {names([subject])} ranks {place(ranks, subject)} (mean rank "
        f"{ranks[subject]:.2f}); the best of the others is {rival}{gap}.{left_out(runs, metric)}"
    )


def effects(runs: pd.DataFrame, base: str, titles: dict[str, str]) -> Prose:
    """Which variants beat ``base`` on HV on most instances, which lose on most, and the rest."""
    if not statistics.testable(runs):
        return Prose(TOO_FEW)
    found: dict[str, list[str]] = {"-": [], "+": [], "=": []}
    for label, sign in usual_signs(runs, base).items():
        found[sign].append(plain(titles.get(label, shown(label))))
    better, worse, neither = ("; ".join(variants) or "none" for variants in found.values())
    return Prose(
        f"- A significantly better HV than {names([base])} on most of the "
        f"{count(runs.groupby(INSTANCE).ngroups, 'instance')}: {better}.\n"
        f"- Significantly worse on most: {worse}.\n"
        f"- Neither, which does not show that they make no difference: {neither}."
    )
