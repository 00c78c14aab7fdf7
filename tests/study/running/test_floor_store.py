import shutil
from pathlib import Path

import pandas as pd
import pytest

from adgrmode import get_problem
from adgrmode_study import StoreWarning
from adgrmode_study.judging import paper
from adgrmode_study.running import floor_store, floors

SAMPLE = Path(__file__).parents[2] / "formats" / "igd-floors-1.json"


@pytest.fixture
def searches(monkeypatch, tmp_path):
    """The calls made to the searches, which are replaced."""
    calls = []

    def search(*arguments):
        calls.append(arguments)
        return floors.Floor(3.0, 2.0, 1.0)

    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.setattr(floor_store, "_search", search)
    return calls


def ask(problem, n_obj=3, pop_size=120):
    runs = pd.DataFrame({"problem": [problem], "n_obj": n_obj, "pop_size": pop_size})
    return floor_store.floors_of(runs)


def test_the_published_floors_are_those_of_todays_code(searches):
    table = floor_store.floors_of(paper.instances("DTLZ", "WFG").assign(pop_size=105))
    assert not searches, "Run floor_store.publish()."
    assert len(table) == 64 and (table["bound"] <= table["floor"]).all()
    assert set(table["size"]) == {0, 120, 126, 156, 275}


def test_a_new_floor_is_searched_for_once_and_kept_in_the_local_store(searches, tmp_path):
    published = floor_store.published_file().read_bytes()
    for name in ("DTLZ2", "DTLZ2", "DTLZ3"):
        assert ask(name, pop_size=130).loc[0, ["problem", "size", "floor"]].tolist() == [
            name,
            130,
            2,
        ]
    assert len(searches) == len(list(tmp_path.rglob("*.json"))) == 1
    assert floor_store.published_file().read_bytes() == published
    assert ask("WFG4").empty and ask("GTD").empty


@pytest.mark.parametrize("change", ["rounding", "code", "front", "function", "bounds", "fresh"])
def test_a_stale_floor_is_never_served(change, searches, monkeypatch):
    problem = get_problem("WFG4-unit")
    front, evaluate = problem.pareto_front(), problem.evaluate
    monkeypatch.setattr(floor_store, "named_problem", lambda *_: problem)
    if change == "code":
        monkeypatch.setattr(floor_store, "_CODE", "other")
    elif change == "function":
        problem.evaluate = lambda X: evaluate(X) + 1e-4
    elif change == "bounds":
        problem.upper[-1] = 2
    elif change == "fresh":
        monkeypatch.setenv("ADGRMODE_NOT_BEFORE", floor_store.now())
    else:
        problem.pareto_front = lambda: front[::-1] * (1.0001 if change == "front" else 1 + 1e-14)
    for _ in range(2):
        assert (ask("WFG4-unit").loc[0, "floor"] == 2) == (change != "rounding")
    assert len(searches) == (change != "rounding")


@pytest.mark.parametrize(("old", "new"), [('"first": 0', '"first": 1'), ("]}\n", "")])
def test_a_damaged_file_is_named_and_not_used(old, new, searches, monkeypatch, tmp_path):
    damaged = tmp_path / "damaged.json"
    damaged.write_text(floor_store.published_file().read_text().replace(old, new))
    monkeypatch.setattr(floor_store, "published_file", lambda: damaged)
    with pytest.warns(StoreWarning, match="damaged.json"):
        assert ask("DTLZ2").loc[0, "floor"] == 2


def test_format_1_opens_and_a_newer_one_is_refused(tmp_path):
    (row,) = floor_store._RECORDS.read(SAMPLE)
    assert (row["problem"], row["n_obj"], round(row["bound"], 3)) == ("WFG2-unit", 5, 5.536)
    newer = Path(shutil.copy(SAMPLE, tmp_path))
    newer.write_text(newer.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(RuntimeError, match="upgrade"):
        floor_store._RECORDS.read(newer)


def test_a_patched_search_is_refused_and_stores_nothing(monkeypatch, tmp_path):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.setattr(floors, "placed", lambda front, size: floors.Floor(3.0, 2.0, 1.0))
    with pytest.raises(ValueError, match="placed was changed in memory"):
        ask("DTLZ2", pop_size=130)
    assert not list(tmp_path.rglob("*.json"))
