import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from papermill.translators import translate_parameters
from traitlets.config import Config

from adgrmode import AdGrMODE, checks
from adgrmode_study import parameters, planned, protocol, read_parameters

CELL = 'algorithms = "compared"\nn_obj = [3]\nruns = 30\nF = None\nCR = None\ndiv = None\nNs = None'


def read(cell=CELL, **injected):
    """The namespace after the parameters cell, papermill's cell and the check."""
    cells = [cell, *([translate_parameters("python3", "python", injected)] if injected else [])]
    space = {"_ih": ["", *cells]}
    exec("\n".join(cells), space)
    read_parameters(space)
    return space


def labels(space):
    return [algorithm.label for algorithm in parameters.algorithm_list(space["algorithms"])]


def test_values_are_parsed_once(monkeypatch):
    cell = f"{CELL}\nproblems = 'dtlz2, wfg_unit'\nreading = None"
    space = read(cell, n_obj="3,5", runs="6")
    assert (space["problems"], space["n_obj"], space["runs"]) == (["DTLZ2", "WFG-unit"], [3, 5], 6)
    as_text = planned("compared", "dtlz2, wfg_unit", "3,5")
    monkeypatch.delattr(checks, "find_name")
    assert planned(space["algorithms"], space["problems"], space["n_obj"]) == as_text
    assert labels({"algorithms": [AdGrMODE(20), space["algorithms"]]})[1:] == [*protocol.COMPARED]


def test_a_later_cell_gets_the_readers_file_as_it_is_then(tmp_path):
    file = tmp_path / "mine.py"
    text = "import adgrmode as ag\nclass Mine(ag.AdGrMODE):\n    title = '{}'"
    file.write_text(text.format("First"))
    space = read(algorithms=f"{file}:Mine, sra")
    file.write_text(text.format("Second"))
    assert labels(space) == ["Second", "SRA"]


def test_other_spellings_set_the_parameter():
    space = read(RUNS="12", nobj="[3,5]", cr=0.5, PAPERMILL_INPUT_PATH="a.ipynb")
    assert space["runs"] == 12 and space["CR"] == 0.5
    assert parameters.objective_counts(space["n_obj"]) == [3, 5]
    assert read(CELL + "\nns = 7")["Ns"] == read(CELL.replace("Ns = None", "NS = 7"))["Ns"] == 7


@pytest.mark.parametrize(
    ("injected", "cause"),
    [
        ({"rnus": 3}, "Unknown parameter 'rnus'. Did you mean 'runs'"),
        ({"reading": "stated"}, "Unknown parameter 'reading'"),
        ({"runs": 3, "Runs": 4}, "runs is given twice"),
        ({"runs": 0}, "nothing to report"),
        ({"f": "high"}, "F must be a number"),
        ({"div": 5, "Ns": 5}, "contradict"),
        ({"algorithms": "rivals", "F": 0.7}, "None of these algorithms has F"),
        ({"algorithms": "compared (F=0.6)", "F": 0.7}, "F is given twice"),
    ],
)
def test_refusals(injected, cause):
    with pytest.raises(ValueError, match=cause):
        read(**injected)


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("rnus = 10", "runs"),
        ("n_runs: int = 10", "runs"),
        ("Nss = 7", "Ns"),
        ("FF = 0.7", "F"),
        ("seeds = 10", "runs"),
        ("M = 5", "n_obj"),
        ("iteration = 5", "generations"),
        ("F, crossover_rate = 0.7, 0.5", "CR"),
        ("scale = 0.7", "F"),
        ("divisions = 5", "div"),
        ("problem = 'dtlz2'", "problems"),
        ("generatoins = 5", "generations"),
        ("population_size = 50", "pop_size"),
        ("F_values = [0.1]\nF_vaules = [0.2]", "F_values"),
    ],
)
def test_a_slip_in_the_parameters_cell_is_refused(line, meant):
    with pytest.raises(ValueError, match=f"Unknown parameter .* Did you mean '{meant}'"):
        read(f"{CELL}\n{line}")


@pytest.mark.parametrize(
    "line",
    [
        "n = 3; x = 1; df = None; dim = 4; rng = 0; seed = 1; title = 'mine'",
        "my_runs = 5; my_problem = 'dtlz2'; metrics = ['hv']; front = []",
        "scale = 2\nruns = 15 * scale",
        "seeds = 10\nruns = seeds",
        "ns = [3, 5]\nn_obj = ns",
    ],
)
def test_a_readers_own_variables_stay(line):
    own = {}
    exec(f"{CELL}\n{line}", own)
    assert read(f"{CELL}\n{line}").items() >= {k: own[k] for k in own if k != "algorithms"}.items()


def test_a_name_that_changes_nothing_gets_a_word(capsys):
    read(f"{CELL}\nhalf = 15\nruns = 2 * half\n_mine = 1")
    assert capsys.readouterr().err == ""
    read(f"{CELL}\nsamples = 15")
    assert capsys.readouterr().err == "Not among the parameters, so left as your own: samples.\n"


def test_problems_that_do_not_scale_bring_their_own_numbers_of_objectives():
    cell = f"{CELL}\nproblems = 'DTLZ'"
    assert read(cell, problems="RCBD")["n_obj"] == [2]
    assert read(cell, problems="RCBD, WFG4")["n_obj"] == [3]
    assert read(cell, problems="RCBD", n_obj=4)["n_obj"] == [4]


def test_each_kind_of_grid_keeps_its_kind():
    def changes(**injected):
        return list(parameters.tweaks(read(**injected)["algorithms"]))

    assert changes(algorithms="grid-settings", Ns=4) == [("ad-GrMODE1*", "ad-GrMODE (divisions=4)")]
    fixed = "ad-GrMODE (divisions=4, adaptive=False)"
    assert changes(algorithms="grid-settings", div=4) == [("ad-GrMODE1", fixed)]
    assert changes(div=4) == [("ad-GrMODE1*", fixed)]  # no fixed grid is among the compared
    both = dict(changes(algorithms="ad-GrMODE5, ad-GrMODE1*", Ns=5, F=0.7))
    assert list(both.values()) == ["ad-GrMODE5 (scale=0.7)", "ad-GrMODE2* (scale=0.7)"]


@pytest.mark.parametrize("injected", [{"F": 0.7}, {"algorithms": "compared (f=0.7)"}])
def test_the_changed_algorithm_follows_the_papers(injected):
    pairs = [name + change for name in protocol.PROPOSED for change in ("", " (scale=0.7)")]
    assert labels(read(**injected)) == [*protocol.RIVALS, *pairs]


def test_ablations_get_no_second_change():
    found = labels(read(algorithms="ad-GrMODE1*, ablations", F=0.7))
    assert found == ["ad-GrMODE1*", "ad-GrMODE1* (scale=0.7)", *protocol.ABLATIONS]


def test_running_the_cell_again_starts_from_what_was_typed():
    space = read(algorithms="ad-GrMODE1*", F=0.7)
    space |= {"F": 0.9}
    read_parameters(space)
    assert labels(space) == ["ad-GrMODE1*", "ad-GrMODE1* (scale=0.9)"]


@pytest.mark.parametrize("reading", [None, "stated", "fitted"])
@pytest.mark.parametrize(
    "injected",
    [
        {"F": 0.7},
        {"F": 0.7, "algorithms": "ad-GrMODE1*"},
        {"F": 0.7, "algorithms": "compared, ad-GrMODE1*"},
        {"algorithms": "ad-GrMODE1* (F=0.7)"},
        {"algorithms": "compared, ad-GrMODE1* (F=0.7)"},
        {"algorithms": "ad-GrMODE1* (F=0.7, schedule=geometric)"},
    ],
)
def test_both_run_under_one_reading(injected, reading):
    algorithms = read(**injected)["algorithms"]
    ran = {f.printed.algorithm.label: f.ran for f in planned(algorithms, "DTLZ", 3, reading)}
    pairs = parameters.tweaks(algorithms)
    assert pairs
    for base, changed in pairs:
        assert ran[changed][1:] == ran[base][1:]
        assert vars(ran[changed].algorithm) == vars(ran[base].algorithm) | {"scale": 0.7}
    if injected.get("algorithms", "compared") in ("compared", "compared, ad-GrMODE1* (F=0.7)"):
        assert (ran["ad-GrMODE1*"].algorithm.schedule == "linear") == (reading == "stated")


@pytest.fixture
def shell(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    yield InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    InteractiveShell.clear_instance()


def test_only_refusals_and_interrupts_lose_their_traceback(shell, capsys):
    def shown(cell):
        assert not shell.run_cell(cell, store_history=True).success
        return capsys.readouterr().out.strip().splitlines()

    shell.run_cell(CELL.replace("30", "0"), store_history=True)
    (line,) = shown("from adgrmode_study import *\nread_parameters(globals())")
    assert line.startswith("runs must be at least 1")
    assert len(shown("make_cells('vaea', 'dtlz2', pop_size=1)")) == 1
    assert shown("raise KeyboardInterrupt")[0].startswith("Interrupted.")
    assert "Traceback" in "".join(shown("int('a fault of the reader')"))


def test_a_slip_in_a_kernel_that_has_run_the_cell_before(shell, capsys):
    def passes(cell):
        shell.run_cell(cell, store_history=True)
        check = "from adgrmode_study import *\nread_parameters(globals())"
        return shell.run_cell(check, store_history=True).success

    assert passes(CELL) and not passes(CELL.replace("runs = 30", "rnus = 10"))
    (line,) = capsys.readouterr().out.strip().splitlines()
    assert line.startswith("Unknown parameter 'rnus'. Did you mean 'runs'?")
    assert passes(CELL.replace("30", "10")) and shell.user_ns["runs"] == 10


READ = "from adgrmode_study import read_parameters\nread_parameters(globals())"
# A chapter's later cells may use any name that it does not declare.
LATER = "problem, reading, seeds, M = object(), object(), [1], 3\nF, CR = 0.5, 0.15"


def error_in(shell, *cells):
    """The first error of these cells, or None."""
    errors = (shell.run_cell(cell, store_history=True).error_in_exec for cell in cells)
    return next((error for error in errors if error), None)


@pytest.mark.parametrize("corrected_alone", [True, False])
def test_only_the_slip_that_is_there_now_is_named(shell, corrected_alone):
    assert "'n_objs'" in str(error_in(shell, CELL.replace("n_obj", "n_objs"), READ))
    if corrected_alone:
        assert error_in(shell, CELL, READ) is None
    assert "'run'" in str(error_in(shell, CELL.replace("runs", "run"), READ))
    assert error_in(shell, CELL, READ) is None
    assert error_in(shell, "runs = 5\nseeds = 1", CELL, READ) is None


def test_a_slip_is_found_though_another_cell_has_changed_a_parameter_since(shell):
    assert "'FF'" in str(error_in(shell, f"{CELL}\nFF = 0.7", "runs = 5", READ))
    assert error_in(shell, CELL, "runs = 5\ncr = 0.5", READ) is None
    assert shell.user_ns["CR"] == 0.5


@pytest.mark.parametrize("heading", ["", "# Parameters\n# as I like them\n"])
def test_the_tenth_run_is_as_the_first(shell, heading):
    for tenths in range(1, 11):
        cell = heading + CELL.replace("F = None", f"F = {tenths / 10}\nnote = 'mine'")
        assert error_in(shell, cell, READ) is None
        changes = list(parameters.tweaks(shell.user_ns["algorithms"]).values())
        assert changes == [{"F": tenths / 10}] * 2
        assert error_in(shell, LATER) is None
        assert "'FF'" in str(error_in(shell, f"{cell}\nFF = 0.7", READ))
        assert "'FF'" in str(error_in(shell, READ))


def test_parameters_set_in_several_cells_all_count(shell):
    own = (
        "import adgrmode as ag\nclass Mine(ag.AdGrMODE): pass\n"
        "algorithms = [Mine(), 'SRA']\nruns = 5"
    )
    assert error_in(shell, CELL, READ, LATER, CELL, own, "F = 0.9", READ) is None
    assert labels(shell.user_ns) == ["Mine", "Mine (scale=0.9)", "SRA"]
    assert error_in(shell, "F = None", READ) is None
    assert labels(shell.user_ns) == ["Mine", "SRA"]


def test_what_follows_the_call_in_its_cell_is_no_parameter(shell):
    assert error_in(shell, *[f"{CELL}\n{READ}\n{LATER}"] * 2) is None


def test_papermills_values_go_when_its_cell_does(shell):
    injected = translate_parameters("python3", "python", {"cr": 0.5, "runs": 3})
    assert error_in(shell, CELL, injected, READ) is None
    assert shell.user_ns["CR"] == 0.5
    assert error_in(shell, CELL, READ) is None
    assert shell.user_ns["CR"] is None
