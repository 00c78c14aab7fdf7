"""What the method chapter's walk through one generation starts from."""

from adgrmode_study.running.recording import LastGeneration
from adgrmode_study.showing.display import Prose, plain


class Walk(LastGeneration):
    """The generation that the chapter walks through."""

    def introduction(self) -> Prose:
        """Which generation of which run this is."""
        cell, algorithm = self.cell, self.algorithm
        text = (
            f"This is generation {cell.generations} of {cell.generations} of "
            f"{plain(algorithm.label)} on {plain(self.problem.name)}, with {cell.n_obj} "
            f"objectives, {cell.pop_size} members, seed {self.seed}, F = {algorithm.scale:g} and "
            f"CR = {algorithm.crossover_rate:g}."
        )
        if self.left_out:
            text += " The page follows one algorithm on one instance, and leaves out your others."
        if not self.as_asked:
            text += (
                " That is the nearest to what you chose: the code below has only the paper's "
                "steps, and runs on the package's problems."
            )
        if cell.n_obj > 2:
            text += (
                " The pictures show the first two objectives. The steps use them all, so one "
                "square holds several cells, and a point that looks dominated may not be."
            )
        return Prose(text)
