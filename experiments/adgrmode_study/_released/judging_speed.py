"""The released speed targets, which no page shows any more."""

from typing import Any, NamedTuple

from adgrmode_study.judging.speed import NSGA2, OURS, PYMOO
from adgrmode_study.protocol import PLUS, RIVALS


class Target(NamedTuple):
    """A measurement, the bound that it must keep, and the one that we aim for."""

    what: str
    value: float
    must: float
    aim: float
    unit: str = "×"
    more: bool = False
    """Whether larger is better."""

    def reaches(self, bound: float) -> bool:
        """Whether the measurement is as good as ``bound``."""
        return self.value >= bound if self.more else self.value <= bound


def targets(speed: dict[str, Any], protocol: dict[str, Any]) -> list[Target]:
    """The project's speed targets, from the figures of the two benchmarks."""
    found: list[tuple[Any, ...]] = []
    for m, t in speed["run_seconds"].items():
        bounds = (25, 50) if m == "3" else (12, 25)
        ours, nsga3 = t[PYMOO] / t[OURS], t[PYMOO] / t["NSGA-III"]
        slowest = max(t[rival] for rival in RIVALS) / t[OURS]
        found += [
            (f"{OURS}'s speed over pymoo's NSGA-III, M = {m}", ours, *bounds, "×", True),
            (f"our NSGA-III's speed over pymoo's, M = {m}", nsga3, 12, 30, "×", True),
            (f"the slowest rival's time over {OURS}'s, M = {m}", slowest, 3, 1.5),
            (f"{PLUS}'s time over {OURS}'s, M = {m}", t[PLUS] / t[OURS], 2, 2),
        ]
    one, two = speed["campaign_seconds"].values()
    found += [
        ("HV, IGD and IGD+ of one result, M = 10", 1000 * speed["scoring_seconds"], 80, 30, " ms"),
        ("import and a first small run", speed["first_run_seconds"], 2, 1, " s"),
        ("the paper's protocol from nothing", protocol["seconds"] / 60, 90, 45, " min"),
        ("a campaign's speed on two workers over one", one / two, 1.8, 1.8, "×", True),
    ]
    example = speed.get("example_seconds")
    if example:  # older files lack it
        warm, first = (t[PLUS] / t[NSGA2] for t in (example["warm"], example["first"]))
        found += [
            ("the README example's speed over pymoo's NSGA-II", 1 / warm, 8, 15, "×", True),
            ("its first run's time over pymoo's, with nothing compiled", first, 4, 1),
        ]
    return [Target(*each) for each in found]
