"""Released figures that no page shows."""

from adgrmode_study._released.showing_figures_claims import verdicts
from adgrmode_study._released.showing_figures_fronts import median_fronts

__all__ = ["median_fronts", "verdicts"]
