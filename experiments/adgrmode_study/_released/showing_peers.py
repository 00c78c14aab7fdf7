"""The released sentences and tables on the peers. Their chapter now works these out itself."""

from typing import Any

import pandas as pd

from adgrmode_study._released.judging_peers import NO_GRID
from adgrmode_study.judging import peers
from adgrmode_study.judging.peers import GROUP, LEVEL, NEAR, TPE, VARIANTS
from adgrmode_study.protocol import PLUS
from adgrmode_study.showing.display import Entry, Prose, Table, listing, number, plain
from adgrmode_study.showing.peers import Figures

_WITHIN = f"within {1 - NEAR:.0%}"


def _half(key: Any) -> str:
    return "held out" if key[0] else "development"


def _group(key: Any) -> str:
    return f"{_half(key)} with{'' if key[1] else 'out'} constraints"


def _method(figures: Figures) -> str:
    return f"Means of {len(figures['seeds'])} runs."


def _places(ranks: pd.DataFrame) -> str:
    """Where ad-GrMODE+ comes by mean rank, without constraints and with them."""
    best = ranks.idxmin(axis=1)
    if (best == PLUS).all() and len(best) == 2:
        return "first, with constraints and without"
    return " and ".join(
        f"{'first' if label == PLUS else f'behind {plain(label)}'} "
        f"{'with' if constrained else 'without'} constraints"
        for constrained, label in best.items()
    )


def summary(figures: Figures) -> Prose:
    """How ad-GrMODE+ stands, on the held-out problems first."""
    hv, lines = peers.means(figures), []
    ranks, shares = peers.mean_ranks(hv), peers.against_best(hv)
    for held_out, part in reversed(list(shares.groupby("held_out"))):
        where = "held-out problems" if held_out else "problems that we developed it on"
        lines.append(
            f"- **On the {where}, ad-GrMODE+ ranks {_places(ranks.loc[held_out])}.** Its HV is "
            f"{_WITHIN} of the best peer's, or above it, on {part['near'].sum()} of {len(part)}."
        )
    lines.append(
        f"- These ranks rest on means of only {len(figures['seeds'])} runs. And the held-out count "
        "flatters it: a suite that it lost on, DAS-CMOP, now counts as a development one."
    )
    unsolved = [key[-1] for key in hv.index if key not in shares.index]
    if unsolved:
        lines.append(f"- The counts leave out {listing(unsolved)}, where all have an HV of 0.")
    return Prose("\n".join(lines))


def ranks_table(figures: Figures, title: str) -> Table:
    """Mean ranks in each group of problems."""
    hv = peers.means(figures)
    ranks, sizes = peers.mean_ranks(hv), peers.field(hv).groupby(GROUP).size()
    rows = [
        [
            Entry(_group(key), f"{sizes[key]} problems"),
            *(Entry("–" if pd.isna(r) else f"{r:.2f}", best=r == row.min()) for r in row),
        ]
        for key, row in ranks[::-1].iterrows()
    ]
    caption = f"Mean rank on HV; 1 is best. {_method(figures)} MOEA/D takes no constraints."
    return Table(title, caption, ["", *ranks], rows)


def losses_table(figures: Figures, title: str) -> Table | Prose:
    """The problems on which it is not near the best peer."""
    shares = peers.against_best(peers.means(figures))
    lost = shares[~shares["near"]].sort_values("share", kind="stable")
    if lost.empty:
        return Prose(f"It is {_WITHIN} of the best peer on every problem.")
    rows = [
        [
            Entry(key[-1], _group(key)),
            f"{r.own:.4f}",
            r.peer,
            f"{r.best:.4f}",
            f"{r.share:.1%}",
        ]
        for key, r in lost.iterrows()
    ]
    caption = f"The problems on which its HV is not {_WITHIN} of the best. {_method(figures)}"
    return Table(title, caption, ["", "its HV", "best peer", "that one's HV", "share"], rows)


def variants_summary(figures: Figures) -> Prose:
    """Which parts earn their place, and whether the grid is one."""
    hv = peers.means(figures)
    signs, changes = peers.variant_signs(hv), peers.variant_changes(hv)
    effects = {"-": "Worse than ad-GrMODE+", "=": "No clear difference", "+": "Better than it"}
    lines = [
        f"- **{effect}:** {'; '.join(VARIANTS[each] for each in signs.index[signs == sign])}."
        for sign, effect in effects.items()
        if (signs == sign).any()
    ]
    verdict = {"-": "helps", "=": "makes no difference that we can measure", "+": "hurts"}
    if signs.get(NO_GRID) in verdict:
        lines.append(
            f"- **The grid {verdict[signs[NO_GRID]]}.** Without it, HV is higher on "
            f"{(changes[NO_GRID] > 0).sum()} of {len(changes)} problems and lower on "
            f"{(changes[NO_GRID] < 0).sum()}."
        )
    return Prose("\n".join(lines))


def variants_table(figures: Figures, title: str) -> Table:
    """What each part is worth on the development problems."""
    hv, rows = peers.means(figures), []
    changes = peers.variant_changes(hv)

    def near(label: str) -> int:
        return int(peers.against_best(hv, label)["near"][changes.index].sum())

    for label, change in changes.items():
        kinds = change.groupby("constrained").mean()
        worst = Entry(f"{change.min():+.4f}", change.idxmin()[-1])
        rows.append([VARIANTS[label], *(f"{v:+.4f}" for v in kinds), worst, near(label)])
    kinds = [f"{'' if each else 'un'}constrained" for each in kinds.index]
    caption = (
        f"The change in HV on {len(changes)} development problems, and on how many the variant "
        f"is {_WITHIN} of the best peer; ad-GrMODE+ is on {near(PLUS)}. {_method(figures)}"
    )
    return Table(title, caption, ["", *kinds, "worst", _WITHIN], rows)


def _hv_table(hv: pd.DataFrame, title: str, caption: str) -> Table:
    rows = [
        [Entry(key[-1], _half(key)), *(Entry(number(v, "hv"), best=0 < v == r.max()) for v in r)]
        for key, r in hv.iterrows()
    ]
    return Table(title, caption, ["", *hv], rows, hv.reset_index())


def problems_table(figures: Figures, title: str) -> Table:
    """Every mean HV."""
    hv = peers.means(figures).drop(columns=list(VARIANTS), errors="ignore")
    caption = (
        f"HV after {figures['evaluations']['full']:,} evaluations, with {figures['peers']}. "
        f"{_method(figures)}"
    )
    return _hv_table(hv, title, caption)


def small_budget_summary(figures: Figures) -> Prose:
    """How often it keeps up with a model-based optimiser."""
    solved = peers.field(peers.means(figures, "small"))
    level = solved[PLUS] >= LEVEL * solved[TPE]
    held_out = level[level.index.get_level_values("held_out")]
    how = "at least half" if level.mean() >= 0.5 else "fewer than half"
    return Prose(
        f"**After {figures['evaluations']['small']} evaluations, ad-GrMODE+ is level with TPE or "
        f"ahead on {how} of the problems:** {level.sum()} of the {len(level)} on which either "
        f"scores, and {held_out.sum()} of the {len(held_out)} held-out ones among them. Level is "
        f"at most {1 - LEVEL:.0%} behind."
    )


def small_budget_table(figures: Figures, title: str) -> Table:
    """Against a model-based optimiser, when evaluations are few."""
    caption = f"HV of all {figures['evaluations']['small']} evaluations. {_method(figures)}"
    return _hv_table(peers.means(figures, "small"), title, caption)


def held_out_place(figures: Figures) -> str:
    """Its place among the peers on the held-out problems, to follow "it ranks"."""
    return _places(peers.mean_ranks(peers.means(figures)).loc[True])
