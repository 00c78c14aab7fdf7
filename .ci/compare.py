"""What a reader does with an installed copy, in an empty folder. ``check-wheel`` runs it."""

import sys
import warnings
from pathlib import Path

from adgrmode_study import Store, StoreWarning, load_results, protocol, run_grid
from adgrmode_study.judging import paper
from adgrmode_study.showing import tables

warnings.simplefilter("error", StoreWarning)  # a published run that is missing or out of date
shipped = Store().published.parent
assert shipped.is_relative_to(sys.prefix), shipped
assert (shipped / "benchmarks" / "speed.json").is_file() and not (shipped / "local").exists()
assert len(load_results()) == len(protocol.STATED) * protocol.RUNS

published = run_grid("NSGA-III, ad-GrMODE1*", "DTLZ2", 3)
assert paper.against_print(published, "hv")["printed_mean"].notna().all()
assert not Path("data").exists(), "these should be cached"

new = run_grid("SRA, MODE", "DTLZ2", 3, runs=6, generations=20, workers=1)
assert len(list(Path("data/local").glob("*.csv.gz"))) == 2
print(*(tables.results_table(runs).to_csv() for runs in (published, new)), sep="\n")
