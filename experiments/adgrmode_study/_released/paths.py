"""Where the study's released names now live."""

import sys
from functools import partial
from pathlib import Path

from adgrmode._released.paths import Forwarder

# Released modules that are gone, and those that now hold their names.
MOVED = {
    "campaign": "running.campaign running.published",
    "executors": "running.executors",
    "fingerprint": "running.fingerprint",
    "progress": "running.progress",
    "provenance": "running.provenance",
    "store": "running.store",
    "records": "_released.records",
    "verify": "running.verify _released.leads",
    "worker": "running.worker",
    "runs": "running.cells",
    "grids": "running.planning",
    "ledger": "_released.ledger",
    "fronts": "running.solutions",
    "paper": "judging.paper",
    "statistics": "judging.statistics",
    "claims": "judging.claims showing.tables.verdicts",
    "leads": "_released.leads judging.oddities showing.tables.verdicts",
    "display": "showing.display",
    "style": "showing.figures.style",
    "tables": "showing.tables.comparisons judging.tallies",
    "rank_tables": "showing.tables.ranks judging.ranks",
    "setup_tables": "showing.tables.setup",
    "figures": "showing.figures.comparisons",
    "front_figures": "showing.figures.fronts",
    "narrative": "showing.narrative",
    "headline": "showing.headline adgrmode_book.publishing",
    "timings": "showing.tables.speed judging.speed",
    "ablations": "showing.tables.variants",
    "schedules": "showing.tables.schedules",
    "designs": "showing.tables.designs",
    "judging.curve_store": "running.curve_store",
    "judging.floor_store": "running.floor_store",
    "judging.floors": "running.floors",
    "judging.reach": "running.reach",
    "building": "adgrmode_book",
    "notebooks": "adgrmode_book.notebooks",
    "expected": "adgrmode_book.expected",
}
_WITH_STRAYS = (
    "judging.speed",
    "showing.headline",
    "showing.peers",
    "showing.tables.schedules",
    "showing.tables.speed",
    "showing.walkthrough",
)
_FILES = {path.stem for path in Path(__file__).parent.glob("*.py")}


def _homes(name: str) -> list[str]:
    package, _, path = name.partition(".")
    if package != "adgrmode_study" or path.startswith("_"):
        return []
    homes = MOVED.get(path, "").split()
    file = path.replace(".", "_")
    if not homes and "." in path and file in _FILES:
        homes = [f"_released.{file}"]
    if path in _WITH_STRAYS:
        homes.append("_released.strays")
    return [home if home.startswith("adgrmode_") else f"{package}.{home}" for home in homes]


_FORWARDER = Forwarder(_homes)
sys.meta_path.insert(0, _FORWARDER)
moved_module = partial(_FORWARDER.moved_module, "adgrmode_study")
