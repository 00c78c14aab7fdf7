"""Released sentences on the peers that no page shows."""

from adgrmode_study.judging import peers
from adgrmode_study.showing.peers import Figures, _places


def held_out_place(figures: Figures) -> str:
    """Its place among the peers on the held-out problems, to follow "it ranks"."""
    return _places(peers.mean_ranks(peers.means(figures)).loc[True])
