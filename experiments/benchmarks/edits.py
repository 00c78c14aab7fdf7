"""Seeded one-token edits to a copy of the package: is a stale run ever served after one?

``python -m experiments.benchmarks.edits`` stores small runs, makes each edit, and compares
what ``run_grid`` then serves with runs made afresh. It asks twice: as the cheap request that
it is, and with one replay a cell as the only check. A stale run in the first is a failure;
those in the second measure what replays can miss.
"""

import argparse
import ast
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple

import adgrmode as ag
from adgrmode.kernels import jit
from adgrmode.study import CampaignError, Store, protocol, run_grid
from adgrmode.study.running import executors, worker
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.store import KEY, differences
from adgrmode.study.running.validity import evidence, request

PACKAGE = Path(ag.__file__).parent
AREAS = {
    "algorithms": ["algorithms/*.py"],
    "problems": ["problems/*.py"],
    "metrics": ["metrics.py", "kernels/volume.py"],
    "kernels": ["kernels/*.py"],
}
ALGORITHMS = [*protocol.RIVALS, "ad-GrMODE3*", protocol.PLUS]
PROBLEMS = ["DTLZ2", "DTLZ3", "GTD"]  # DTLZ3's HV is 0 at this size, and GTD is full of ties
FAMILIES = {"dtlz": protocol.DTLZ, "wfg": protocol.WFG, "real_world": protocol.REAL_WORLD}
SIZES: dict[str, Any] = {"n_obj": [3, 6], "pop_size": 12, "generations": 8, "hv_samples": 2000}
SWAPS = {ast.Lt: ("<", "<="), ast.LtE: ("<=", "<"), ast.Gt: (">", ">="), ast.GtE: (">=", ">")}


class Edit(NamedTuple):
    file: Path
    line: int
    start: int
    end: int
    new: str
    within: str

    def applied(self) -> bytes:
        lines = (PACKAGE / self.file).read_bytes().splitlines(keepends=True)
        old = lines[self.line - 1]
        lines[self.line - 1] = old[: self.start] + self.new.encode() + old[self.end :]
        return b"".join(lines)


def sites(file: Path, factor: float = 1.1) -> Iterator[Edit]:
    """A float made larger by ``factor``, or a comparison that treats ties the other way."""
    for top in ast.parse((PACKAGE / file).read_bytes()).body:
        nodes: list[Any] = list(ast.walk(top))
        loops = {n for loop in nodes if isinstance(loop, ast.While) for n in ast.walk(loop.test)}
        name = getattr(top, "name", "")
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, float):
                span: Any = node.lineno, node.col_offset, node.end_col_offset
                yield Edit(file, *span, f"{node.value * factor or 0.01:#.12g}", name)  # type: ignore[call-arg]
            elif isinstance(node, ast.Compare) and node not in loops and type(node.ops[0]) in SWAPS:
                old, new = SWAPS[type(node.ops[0])]
                left: Any = node.left
                if node.comparators[0].col_offset == left.end_col_offset + len(old) + 2:
                    start = left.end_col_offset + 1
                    yield Edit(file, left.end_lineno, start, start + len(old), new, name)


def draw(count: int, rng: random.Random, only: str) -> list[Edit]:
    """The areas take turns. No site is drawn twice, and none is screened for its effect."""
    pools: list[list[Edit]] = []
    for patterns in AREAS.values():
        files = sorted(path.relative_to(PACKAGE) for p in patterns for path in PACKAGE.glob(p))
        pool = [edit for file in files if re.search(only, file.name) for edit in sites(file)]
        pools.append([edit for edit in pool if not any(edit in other for other in pools)])
    for pool in pools:
        rng.shuffle(pool)
    turns = sorted((n, area) for area, pool in enumerate(pools) for n in range(len(pool)))
    return [pools[area][n] for n, area in turns[:count]]


def draw_rare(count: int, rng: random.Random, only: str) -> list[Edit]:
    """Probabilities raised by one part in 5,000, which turns a coin in few runs."""
    pool = []
    for path in sorted(PACKAGE.glob("algorithms/*.py")):
        lines = path.read_text(encoding="utf-8").splitlines()
        for edit in sites(path.relative_to(PACKAGE), 1.0002):
            chance = re.search(r"rate|binomial|uniform", lines[edit.line - 1], re.IGNORECASE)
            probable = chance and edit.new.startswith("0.") and float(edit.new) > 0.01
            if probable and re.search(only, path.name):
                pool.append(edit)
    return rng.sample(pool, min(count, len(pool)))


def grid_for(edit: Edit, rng: random.Random) -> dict[str, Any]:
    """Cells that are likely to run the edited line, chosen without the fingerprints' help."""

    def closeness(name: str) -> tuple[bool, bool, bool, float]:
        module = type(ag.ALGORITHMS[name]).__module__
        own = Path(str(sys.modules[module].__file__))
        imports = PACKAGE / edit.file in [source.path for source in jit._sources(module)]
        return own == PACKAGE / edit.file, edit.within in own.read_text(), imports, rng.random()

    scoring = edit.file.parts[0] == "problems" or edit.file.stem in ("metrics", "volume")
    algorithms = ["MODE"] if scoring else sorted(ALGORITHMS, key=closeness)[-2:]
    return {"algorithms": algorithms, "problems": FAMILIES.get(edit.file.stem, PROBLEMS), **SIZES}


def _in_process(_: Any, batch: worker.Batch) -> "Future[worker.Outcome]":
    """Stands in for workers, each of which would take longer to start than all the runs."""
    future: Future[worker.Outcome] = Future()
    future.set_result(worker.compute(batch))
    return future


def ask(grid: dict[str, Any], store: Store) -> dict[tuple[Any, ...], Any]:
    try:
        runs = run_grid(**grid, store=store)
    except CampaignError as error:
        runs = error.results
    return {tuple(row[name] for name in KEY): row for row in runs.to_dict("records")}


def count_stale(grid: dict[str, Any], folder: Path) -> dict[str, int]:
    """In the edited package: how many stored runs have changed, and are served all the same."""
    fresh: dict[tuple[Any, ...], Any] = {}
    for cell in make_cells(**grid):
        batch = worker.Batch(cell, list(range(1, protocol.RUNS + 1)), str(cell.code))
        fresh |= {(*cell.key, row["seed"]): row for row in worker.compute(batch).rows}

    def wrong(runs: dict[tuple[Any, ...], Any]) -> int:
        return sum(key not in fresh or bool(differences(runs[key], fresh[key])) for key in runs)

    before = Store(folder / "before", folder / "none").read().to_dict("records")
    counts = {"runs": len(before), "changed": wrong({tuple(map(r.get, KEY)): r for r in before})}
    counts["cheap"] = wrong(ask(grid, Store(folder / "before", folder / "cheap")))
    request.CHEAP_SECONDS = 0
    evidence.is_retuned = lambda name, old: False  # it would refuse all of these edits unseen
    return counts | {"large": wrong(ask(grid, Store(folder / "before", folder / "large")))}


def trial(edit: Edit, grid: dict[str, Any], scratch: Path) -> dict[str, int] | None:
    """The counts of :func:`count_stale`, or None if the edited package crashes or hangs."""
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        folder, base = Path(name), Store(scratch / "none", scratch / "unedited")
        runs = run_grid(**grid, store=base)
        Store(folder / "before", base.local).publish(runs, {})
        shutil.copytree(PACKAGE, folder / "adgrmode", ignore=lambda *_: ["__pycache__"])
        (folder / "adgrmode" / edit.file).write_bytes(edit.applied())
        for module in [module for module in sys.modules if module.startswith("adgrmode.")]:
            things = list(vars(sys.modules[module]).values())  # hasattr can import a moved name
            if any(hasattr(thing, "py_func") for thing in things):
                cached = Path(str(jit._folder(module)))
                shutil.copytree(cached, folder / "kernels" / cached.name, dirs_exist_ok=True)
        env = os.environ | {
            "PYTHONPATH": os.pathsep.join([name, str(Path(__file__).parents[2])]),
            "NUMBA_CACHE_DIR": str(folder / "kernels"),
            "NUMBA_OPT": "1",  # compiles sooner
        }
        command = [sys.executable, "-m", __spec__.name, "--ask", json.dumps(grid)]
        try:
            done = subprocess.run(command, cwd=folder, env=env, capture_output=True, timeout=600)
        except subprocess.TimeoutExpired:
            return None
        return None if done.returncode else dict(json.loads(done.stdout))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=24)
    parser.add_argument("--rare", type=int, default=6, help="further edits that touch few seeds")
    parser.add_argument("--only", default="", help="a pattern for the names of the files to edit")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--ask", type=json.loads, help=argparse.SUPPRESS)
    asked = parser.parse_args()
    os.environ["ADGRMODE_QUIET"] = "1"
    for name in ("SCHEDULER", "NOT_BEFORE"):
        os.environ.pop(f"ADGRMODE_{name}", None)
    executors.Processes.submit = _in_process  # type: ignore[method-assign,assignment]
    if asked.ask:
        print(json.dumps(count_stale(asked.ask, Path.cwd())))
        return
    rng, total = random.Random(asked.seed), Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        edits = draw(asked.count, rng, asked.only)
        edits += draw_rare(asked.rare, random.Random(asked.seed), asked.only)
        for edit in edits:
            counts = trial(edit, grid_for(edit, rng), Path(scratch))
            print(f"{edit.file}:{edit.line} -> {edit.new}: {counts or 'does not run'}", flush=True)
            if counts:
                total.update(counts, ran=1, effective=counts["changed"] > 0)
                total.update(few=0 < counts["changed"] <= counts["runs"] / 10)
                total.update(missed=counts["large"] > 0)
    print(
        f"{total['ran']} of {len(edits)} edits ran. {total['effective']} changed runs, "
        f"{total['changed']:,} in all; {total['few']} of them a tenth of their runs or fewer.\n"
        f"Stale runs served to a cheap request: {total['cheap']}.\n"
        f"With one replay a cell: {total['large']}, after {total['missed']} of the edits."
    )
    sys.exit(total["cheap"] > 0 or not total["ran"])


if __name__ == "__main__":
    main()
