"""Sentences computed from runs, so that a page never claims more than its data shows."""

from collections.abc import Sequence

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import _fairness, paper, scores, statistics, tallies, variants
from adgrmode_study.judging.claims import DESCRIBED, unfit
from adgrmode_study.judging.ranks import left_out, position
from adgrmode_study.labels import (
    METRIC_NAMES,
    budget,
    in_words,
    ran_otherwise_note,
    reading_of,
    shown,
    span,
)
from adgrmode_study.protocol import RIVALS, RUNS
from adgrmode_study.showing.display import (
    RECONSTRUCTION_NOTE,
    TOO_FEW,
    Prose,
    listing,
    number,
    plain,
)

FITTED_TO_HV = "The fitted reading was chosen to match the printed HV."


def names(labels: Sequence[str]) -> str:
    """Algorithms in a sentence."""
    return listing([shown(label) for label in labels])


def rivals(labels: Sequence[str], notes: dict[str, str] | None = None) -> str:
    """Algorithms in a sentence, each with any note. Reconstructions come last, so called."""
    made = [label for label in labels if shown(label) != label]
    texts = {label: shown(label) + (notes or {}).get(label, "") for label in labels}
    if not made:
        return listing(list(texts.values()))
    noun = "reconstruction" if len(made) == 1 else "reconstructions"
    ours = f"our {noun} of {listing([texts.pop(label) for label in made])}"
    return f"{', '.join(map(plain, texts.values()))} and {ours}" if texts else ours


def count(n: int, noun: str) -> str:
    """``1 run``, ``2,000 runs``."""
    return f"1 {noun}" if n == 1 else f"{n:,} {noun}s"


def place(ranks: pd.Series, subject: str) -> str:
    """``1st of 10``: where ``subject`` comes among mean ranks. Equal ranks share a place."""
    n = position(ranks, subject)
    ending = "th" if n % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
    return f"{n}{ending} of {len(ranks)}"


def reading(name: str, departing: Sequence[str] = ()) -> str:
    """Which reading a page shows, and whether any of its cells is ``departing`` from it."""
    text = f"This page shows the [{name} reading](glossary.md#{name}-reading)"
    if not any(departing):
        return f"{text}."
    return (
        f"{text} in part: **names outside the paper's groups ran as you named them.** Set "
        f"`reading` to `{name}` to swap them too."
    )


def reading_shown(runs: pd.DataFrame) -> str:
    """For a page: its :func:`reading`, and all that ran under another's name."""
    read, text = reading_of(runs), ""
    if read:
        text = f" {reading('fitted', runs['departs']) if 'fitted' in read else reading(read)}"
    note = ran_otherwise_note(runs)
    return f"{text} {plain(note)}" if note else text


def scope(runs: pd.DataFrame) -> Prose:
    """What a page rests on, and whether that is the paper's protocol."""
    runs = scores.filled(runs)
    cells = paper.summarize(runs, "hv")
    sizes = [
        count(runs["algorithm"].nunique(), "algorithm"),
        count(len(runs[INSTANCE].drop_duplicates()), "instance"),
        count(runs["seed"].nunique(), "seed"),
    ]
    text = f"*From {count(len(runs), 'run')}: {', '.join(sizes)}.*"
    text += reading_shown(runs)
    if not cells["protocol"].all():
        text += (
            f" **Some are off the paper's protocol** (under {RUNS} seeds, another budget or your "
            "own code), and are not compared with print."
        )
    return Prose(text)


def problems_run(runs: pd.DataFrame) -> pd.Series:
    """By the name on the rows, the problem that ran there for most algorithms."""
    column = "ran_problem" if "ran_problem" in runs else "problem"
    ran = runs[column].fillna(runs["problem"])
    return ran.groupby(runs["problem"], sort=False).agg(lambda names: names.mode()[0])


def where(runs: pd.DataFrame) -> str:
    """``DTLZ2 and WFG4 with 3 to 5 objectives``: what a finding is about, and any other budget."""
    ran = problems_run(runs)
    suites = ran.index.map(paper.suite).value_counts(sort=False)
    parts = [in_words(name, "the ") for name in ran]
    if len(parts) > 3:
        parts = [count(n, f"{name} problem") for name, n in suites.items()]
    text = f"{listing(parts)} with {span(runs['n_obj'])} objectives"
    changed = budget(runs)
    return f"{text}, in runs of {changed}" if changed else text


def _conditions(runs: pd.DataFrame) -> str:
    """``That is as fitted, on ...``. It names a reading only if that is what ran."""
    read = reading_of(runs)
    how = "partly as fitted" if read == "partly fitted" else f"as {read}"
    return f"That is {how}, on {where(runs)}." if read else f"That is on {where(runs)}."


def finding(runs: pd.DataFrame, metrics: Sequence[str] = ("hv", "igd")) -> Prose:
    """What a comparison under one reading finds: who leads, and whether print agrees.

    If a reader brought algorithms of their own, it is about those.
    """
    own = scores.own_algorithms(runs)
    if own:
        return Prose("\n\n".join(_own_finding(runs, label, metrics) for label in own))
    leads: list[str] = []
    agreeing = []
    for metric in metrics:
        led = _rivals_led(runs, metric)
        if len(led):
            share = _share(int(led.sum()), len(led), first=not leads)
            leads.append(f"{share} on {METRIC_NAMES[metric]} ({led.sum()} of {len(led)})")
        agrees = paper.against_print(runs, metric)["agrees"].dropna()
        if len(agrees):
            agreeing.append(
                f"{agrees.sum()} of {count(len(agrees), 'case')} on {METRIC_NAMES[metric]}"
            )
    tested = statistics.subjects(runs)
    verb = "both lead" if len(tested) > 1 else "leads"
    text = (
        f"**{names(tested)} {verb} {', and '.join(leads)}.** {_conditions(runs)} "
        "A lead means more instances won than lost; a narrow one can be chance."
        if leads
        else f"**No lead over the paper's rivals can be judged** from these runs, on {where(runs)}."
    )
    text += _cautions(runs)
    if agreeing:
        text += "\n\nOur means [agree](glossary.md#agreement) with the paper's in "
        text += f"{listing(agreeing)}."
        if "fitted" in reading_of(runs):
            text += f" {FITTED_TO_HV}"
    return Prose(text)


def _cautions(runs: pd.DataFrame) -> str:
    notes = plain(_fairness.caption_notes(runs, paired=True))
    return f" {notes}" if notes else ""


def _rivals_led(runs: pd.DataFrame, metric: str) -> pd.Series:
    """For each rival that can be judged, whether every subject wins more than it loses."""
    whole = paper.instances("DTLZ", "WFG")  # a reconstruction is judged on nothing less
    judged = {r for r in RIVALS if r in DESCRIBED or paper.covers(runs, (r,), whole)}
    tests = statistics._compare(runs, metric)
    tests = tests[tests["algorithm"].isin(judged - {*unfit(runs, metric)})]
    net = tests["sign"].map({"+": 1, "=": 0, "-": -1})
    nets = net.groupby([tests["algorithm"], tests["subject"]]).sum(min_count=1).unstack()
    decided = nets.notna().all(axis=1) | (nets <= 0).any(axis=1)  # one that does not lead is enough
    return (nets[decided] > 0).all(axis=1)


def _share(n: int, rivals: int, first: bool) -> str:
    """``n`` of so many rivals in words. The ``first`` mention says of what."""
    if rivals == 1:
        share = "the one rival" if n else "no rival"
        return f"{share} that we can judge" if first else share
    if n == rivals:
        share = "all"
    elif n == 0:
        share = "none"
    elif 2 * n == rivals:
        share = "half"
    else:
        share = "most" if 2 * n > rivals else "a minority"
    return f"{share} of the rivals that we can judge" if first else share


def _own_finding(runs: pd.DataFrame, label: str, metrics: Sequence[str]) -> str:
    """Whom a reader's algorithm beats and who beats it; and where, on the first metric."""
    name = names([label])
    if runs["algorithm"].nunique() == 1:
        return f"**{name} has no rival here.** Add `compared` to `algorithms`."
    if not statistics.testable(runs):
        return f"**{name} cannot be tested on these runs.** {TOO_FEW}"
    tests = [statistics._compare(runs, metric, [label]) for metric in metrics]
    first, *others = (
        f"On {METRIC_NAMES[metric]}, {name} {_outcome(each)}."
        for metric, each in zip(metrics, tests, strict=True)
    )
    conditions = (
        f"{_conditions(runs)} To beat is to win more instances than one loses, by the "
        f"signed-rank test at 5%; a narrow lead can be chance.{_cautions(runs)}"
    )
    if any(shown(each) != each for each in runs["algorithm"].unique()):
        conditions += f" {RECONSTRUCTION_NOTE}"
    ran = problems_run(runs[runs["algorithm"] == label])
    lines = [
        f"- Against {names([str(rival)])}, {name} {_places(rows, ran)}."
        for rival, rows in tests[0].groupby("algorithm", sort=False)
    ]
    opening = " ".join([f"**{first}**", *others, conditions])
    return f"{opening}\n\nWhere, on {METRIC_NAMES[metrics[0]]}:\n\n" + "\n".join(lines)


def _outcome(tests: pd.DataFrame) -> str:
    """``beats A and B; it is beaten by C``, from one subject's rows of ``compare``."""
    beaten, ahead, level, in_part, untested = [], [], [], [], []
    for rival, signs in tests.groupby("algorithm", sort=False)["sign"]:
        wins, ties, losses = statistics.tally(signs)
        if wins > losses:
            beaten.append(str(rival))
        elif wins < losses:
            ahead.append(str(rival))
        elif wins + ties + losses == len(signs):
            level.append(str(rival))
        elif wins or ties:
            in_part.append(str(rival))
        else:
            untested.append(str(rival))
    groups = {
        "beats": beaten,
        "is beaten by": ahead,
        "neither beats nor is beaten by": level,
        "can be tested on only some instances, where it neither beats nor is beaten by": in_part,
        "differs on too few runs to be tested against": untested,
    }
    return "; it ".join(f"{verb} {names(labels)}" for verb, labels in groups.items() if labels)


def _places(tests: pd.DataFrame, ran: pd.Series) -> str:
    """``wins on DTLZ1 (M = 3, 5); it loses on DTLZ4 (M = 5)``, against one rival.

    It names the problems that ``ran``, and not the rows that they ran in.
    """
    parts = []
    for sign, verb in (("+", "wins"), ("-", "loses"), (statistics.NO_TEST, "cannot be tested")):
        rows = tests[tests["sign"] == sign]
        places = []
        for row, counts in rows.groupby("problem", sort=False)["n_obj"]:
            problem = in_words(ran.get(row, row), "the ")
            sizes = ", ".join(map(str, counts))
            places.append(f"{problem} (M = {sizes})" if tests["n_obj"].nunique() > 1 else problem)
        if len(rows) == len(tests) and len(rows) > 3:
            parts.append(f"{verb} on all {len(tests)} instances")
        elif places:
            parts.append(f"{verb} on {listing(places)}")
    return "; it ".join(parts) or "shows no significant difference"


def agreement(runs: pd.DataFrame, metric: str, source: str = "comparison") -> Prose:
    """How many means agree with print, and where the widest gaps are."""
    cells = paper.against_print(runs, metric, source)
    data = cells.dropna(subset="agrees")
    if data.empty:
        return Prose(f"No printed {METRIC_NAMES[metric]} is comparable with these runs.")
    if len(data) == 1:
        verb = "agrees with" if data["agrees"].item() else "differs from"
        text = f"The one comparable {METRIC_NAMES[metric]} mean {verb} print."
    else:
        text = (
            f"{data['agrees'].sum()} of {len(data)} {METRIC_NAMES[metric]} means agree with print."
        )
    misprints = int(cells["printed_note"].count())
    if misprints:
        text += f" That leaves out {count(misprints, 'misprint')}."
    off = data[~data["agrees"]]
    if len(off):
        most = off["algorithm"].value_counts().nlargest(3, keep="all")
        parts = [f"{shown(str(label))} ({n})" for label, n in most.items()]
        how = "differ most often" if len(off) > 1 else "differs"
        text += f" Ours {how} for {listing(parts)}."
    own = data[data["algorithm"].str.startswith("ad-GrMODE")]
    if len(own):
        worst = own.loc[paper.errors(own).idxmax()]
        text += (
            f" The widest gap for the paper's own method is {plain(worst['algorithm'])} on "
            f"{worst['problem']} with {worst['n_obj']} objectives: "
            f"{number(worst['mean'], metric)} here, {number(worst['printed_mean'], metric)} "
            "in print"
        )
        text += ", which the rule still counts as agreeing." if worst["agrees"] else "."
    return Prose(text)


def duels(runs: pd.DataFrame, metric: str) -> Prose:
    """Against which rivals the first featured algorithm wins more instances than it loses."""
    poor = _not_judged(runs, metric)
    subject = statistics.featured(runs)[0]
    if not statistics.testable(runs):
        return Prose(f"**{METRIC_NAMES[metric]}.** {TOO_FEW}")
    one = runs.groupby(INSTANCE).ngroups == 1
    phrases = [
        "wins against" if one else "wins more instances than it loses against",
        "loses against" if one else "loses more than it wins against",
        "wins as many as it loses against",
        "shows no significant difference from",
        "can be tested on only some instances, where it shows no significant difference from",
        "differs on too few runs to be tested against",
    ]
    groups: dict[str, list[str]] = {phrase: [] for phrase in phrases}
    found = tallies.against_each(runs[~runs["algorithm"].isin(list(poor))], metric, subject)
    notes = {rival: f" ({w} to {n})" for rival, (w, _, n) in found.items() if w + n and not one}
    sizes = runs.drop_duplicates([*INSTANCE, "algorithm"])["algorithm"].value_counts()
    for rival, (wins, ties, losses) in found.items():
        outcomes = [wins > losses, wins < losses, wins > 0, ties == sizes[rival], ties > 0, True]
        groups[phrases[outcomes.index(True)]].append(rival)
    parts = [f"{verb} {rivals(labels, notes)}" for verb, labels in groups.items() if labels]
    summary = "; it ".join(parts) or ("has no other rival here" if poor else "has no rival here")
    aside = "".join(
        f" This leaves out {names([r for r in poor if poor[r] == why])}: {why}."
        for why in dict.fromkeys(poor.values())
    )
    return Prose(f"On {METRIC_NAMES[metric]}, {names([subject])} {summary}.{aside}")


def _not_judged(runs: pd.DataFrame, metric: str) -> dict[str, str]:
    """The reconstructions that no claim of the paper is judged by, each with the reason."""
    scores.require(runs, metric)
    if scores.own_algorithms(runs):  # a reader's algorithm makes no claim of the paper's
        return {}
    poor = {rival: f"it {fit}" for rival, fit in unfit(runs, metric).items()}
    whole = paper.instances("DTLZ", "WFG")
    for rival in paper.summarize(runs, metric).query("protocol")["algorithm"].unique():
        if rival not in DESCRIBED and rival in RIVALS and not paper.covers(runs, (rival,), whole):
            poor[rival] = "a reconstruction is judged only on the whole comparison"
    return poor


def standing(runs: pd.DataFrame, metric: str, subject: str) -> str:
    """Where ``subject`` comes by Friedman rank, and who is first."""
    ranks = statistics.mean_ranks(runs, metric).dropna().sort_values(kind="stable")
    best = f"{names([ranks.index[0]])} ({ranks.iloc[0]:.2f})"
    if subject not in ranks or len(ranks) == 1:
        return f"On {METRIC_NAMES[metric]}, the best mean rank is that of {best}."
    others = ranks.drop(subject)
    rival = f"{names([others.index[0]])} ({others.iloc[0]:.2f})"
    instances = scores.shared(runs, metric).groupby(INSTANCE).ngroups
    least = statistics.critical_difference(len(ranks), instances)
    rest = "the best of the others" if len(others) > 1 else "the other"
    gap = ""
    if least >= len(ranks) - 1:  # the widest gap that there can be
        gap = ", on too few instances to test that gap"
    elif abs(ranks[subject] - others.iloc[0]) < least:
        gap = ", and by Nemenyi's test that gap could be chance"
    return (
        f"On {METRIC_NAMES[metric]}, {names([subject])} ranks {place(ranks, subject)} (mean rank "
        f"{ranks[subject]:.2f}); {rest} is {rival}{gap}.{left_out(runs, metric)}"
    )


def effects(runs: pd.DataFrame, base: str, titles: dict[str, str]) -> Prose:
    """Which variants beat ``base`` on HV on most instances, which lose on most, and the rest."""
    if not statistics.testable(runs):
        return Prose(TOO_FEW)
    found: dict[str, list[str]] = {"-": [], "+": [], "=": [], statistics.NO_TEST: []}
    for label, sign in variants.usual_signs(runs, base).items():
        found[sign].append(plain(titles.get(label, shown(label))))
    better, worse, neither, untested = map("; ".join, found.values())
    instances = runs.groupby(INSTANCE).ngroups
    first = f"most of the {instances:,} instances" if instances > 1 else "the one instance"
    again = "on most" if instances > 1 else "there"
    lines = [
        f"- A significantly better HV than {names([base])} on {first}: {better or 'none'}.",
        f"- Significantly worse {again}: {worse or 'none'}.",
        f"- Neither, which does not show that they make no difference: {neither or 'none'}.",
    ]
    if untested:
        lines.append(f"- Too few runs differ for a test to tell: {untested}.")
    return Prose("\n".join(lines))
