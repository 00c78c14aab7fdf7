"""The sentences that the chapter of recorded runs now writes for itself."""

import numpy as np

from adgrmode_study.labels import shown
from adgrmode_study.showing.display import Prose, plain
from adgrmode_study.showing.interactive.watch import Film
from adgrmode_study.showing.narrative import count


def outcome(runs: list[Film]) -> Prose:
    """Which run ended best, and how each did."""
    cell, top = runs[0].cell, max(run.hv for run in runs)
    best = [plain(shown(run.cell.algorithm.label)) for run in runs if run.hv == top]
    lead = f"**With this one seed, on {plain(cell.problem.name)} with {cell.n_obj} objectives, "
    lead += f"{best[0] if len(best) == 1 else 'no single run'} ends with the best HV.**\n"
    lines = [lead] if len(runs) > 1 else []
    for run in runs:
        hv = f"HV of {run.hv:.4f}" if run.hv else "[HV of 0](glossary.md#hv-of-0)"
        line = f"- **{plain(shown(run.cell.algorithm.label))}** ends with an {hv} "
        line += f"after {count(run.cell.generations, 'generation')}."
        if run.frames[0].leader is not None:
            share = np.mean([frame.alone for frame in run.frames]) / run.cell.pop_size
            line += f" On average, {share:.1%} of its members were alone in their cells."
        lines.append(line)
    return Prose("\n".join(lines))
