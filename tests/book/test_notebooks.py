import ast
import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr

import nbformat
import papermill
import pytest

from adgrmode_book import expected, layout, notebooks
from adgrmode_study.running import progress

CHANGED = {"runs": 3, "n_obj": "4", "algorithms": "vaea,adgrmode2*", "problems": "wfg4-unit"}


EXECUTE_EACH = f"""
import pathlib, sys
from concurrent.futures import ThreadPoolExecutor
from adgrmode_book import jupyter_kernels, notebooks

def execute(name):
    changed = {CHANGED | {"generations": 20}}
    notebooks.execute(name, changed, pathlib.Path(sys.argv[1]), kernel_manager_class=manager)

with jupyter_kernels.forking(2) as manager, ThreadPoolExecutor(2) as pool:
    list(pool.map(execute, notebooks.names()))
"""


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """The folder of every notebook, run with changed parameters from an empty cache."""
    folder = tmp_path_factory.mktemp("changed")
    env = os.environ | {"ADGRMODE_STORE": str(folder / "store")}
    command = [sys.executable, "-c", EXECUTE_EACH, folder]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return folder


@pytest.mark.parametrize("name", notebooks.names())
def test_changed_parameters(name, changed):
    cells = nbformat.read(changed / f"{name}.ipynb", as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    printed = {"tutorial": "count as failed", "compare": "Saved in"}  # for the reader to see
    if name in printed:
        outputs = [output for output in outputs if printed[name] not in output.get("text", "")]
    assert outputs and all(output.output_type != "stream" for output in outputs)
    text = "\n".join(output.data["text/plain"] for output in outputs)
    claimed = ["means agree with print", "| holds", "does not hold |", "confirmed"]
    claimed += [] if name == "setup" else ["✓ |", "≠ |", "✓\n", "≠\n"]
    assert not [words for words in claimed if words in text]


@pytest.mark.parametrize("name", notebooks.names())
def test_committed_without_outputs_and_with_parameters(name):
    cells = nbformat.read(notebooks.SOURCES / f"{name}.ipynb", as_version=4).cells
    assert not any(cell.get("outputs") for cell in cells)
    (source,) = (cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert code[0] == source and "\nread_parameters(globals())\n" in code[1]
    assigned = {line.targets[0].id for line in ast.parse(source).body}
    assert set(papermill.inspect_notebook(notebooks.SOURCES / f"{name}.ipynb")) == assigned


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["NB=dtlz", "rnus=3"], "Did you mean 'runs'"),
        (["NB=dtlz", "OLD_RUNS=1", "FRESH=1"], "give one"),
        (["NB=dtlz", "runs=$(shell echo 3)`echo 3`"], "not '$(shell echo 3)`echo 3`'"),
    ],
)
def test_make_refuses_bad_settings(settings, cause):
    command = ["make", "--old-file=.venv/installed-book", "notebook", *settings]
    done = subprocess.run(command, cwd=notebooks.ROOT, capture_output=True, text=True)
    assert done.returncode and cause in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"runs": "0"}, "nothing to report"),
        ({"F": "0.7", "CR": "5"}, "CR must be a number from 0 to 1"),
        ({"F": "0.7", "algorithms": "vaea"}, "^None of these algorithms has F"),
        ({"n_obj": "1"}, "two objectives"),
    ],
)
def test_a_chapter_refuses_bad_values(changed, cause, page):
    with pytest.raises(ValueError, match=cause):
        page("dtlz", **changed)


def test_a_misspelt_chapter_is_refused():
    with pytest.raises(ValueError, match="Did you mean 'dtlz'"):
        notebooks.execute("dtzl", {})


def test_a_page_of_old_runs_runs_anywhere_says_so_and_cannot_be_recorded(tmp_path, monkeypatch):
    long = tmp_path / ("x" * 120)  # too long for the kernel's sockets
    long.mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
    monkeypatch.setattr("tempfile.tempdir", None)
    monkeypatch.setenv("ADGRMODE_OLD_RUNS", "1")
    monkeypatch.setattr(notebooks, "SOURCES", tmp_path)
    monkeypatch.setattr(expected, "BOOK", tmp_path / "book")
    page = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Title\n\nText.")])
    page.cells.append(nbformat.v4.new_code_cell("6 * 7"))
    page.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": "Python"}
    nbformat.write(page, tmp_path / "tiny.ipynb")
    done = nbformat.read(notebooks.execute("tiny", {}, tmp_path / "book"), as_version=4)
    assert done.cells[1].outputs[0].data["text/plain"] == "42"
    title, notice, text = done.cells[0].source.split("\n\n")
    assert (title, text) == ("# Title", "Text.") and "runs from other code" in notice
    with pytest.raises(ValueError, match="OLD_RUNS"):
        expected.record("tiny")


def test_printed_text_that_arrives_in_pieces_is_one_output():
    def printed(text, name="stdout"):
        return nbformat.v4.new_output("stream", name=name, text=text)

    shown = nbformat.v4.new_output("display_data", {"text/plain": "a table"})
    pieces = [printed("one"), printed("a bar", "stderr"), printed("\n"), shown, printed("two\n")]
    page = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("", outputs=pieces)])
    layout.arrange(page, old_runs=False)
    assert page.cells[0].outputs == [printed("one\n"), shown, printed("two\n")]


def test_ci_refuses_old_runs():
    env = os.environ | {"ADGRMODE_OLD_RUNS": "1"}
    guard = (notebooks.ROOT / ".ci" / "run").read_text(encoding="utf-8").partition("if ! command")
    done = subprocess.run(["bash", "-c", guard[0]], env=env, capture_output=True, text=True)
    assert guard[1] and done.returncode and "Unset ADGRMODE_OLD_RUNS" in done.stdout


@pytest.mark.parametrize(
    ("prefix", "marked", "used"),
    [("/c/envs/adgrmode", "", True), ("/c/envs/mine", "1", True), ("/c/base", "", False)],
)
def test_make_uses_only_the_projects_conda_environment(prefix, marked, used):
    env = os.environ | {"CONDA_PREFIX": prefix, "ADGRMODE_CONDA": marked}
    plan = subprocess.check_output(
        ["make", "-Bn", "verify"], cwd=notebooks.ROOT, env=env, text=True
    )
    assert (prefix in plan, "touch .venv" in plan) == (used, not used)


def test_nbval_fails_on_a_changed_number():
    path = expected.graft("setup", notebooks.ROOT / "build" / "altered")
    text = path.read_text(encoding="utf-8")
    assert "126 at M = 5" in text
    path.write_text(text.replace("126 at M = 5", "127 at M = 5"), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", path]
    done = subprocess.run(command, cwd=notebooks.ROOT, capture_output=True, text=True)
    assert "1 failed" in done.stdout and "127 at M = 5" in done.stdout


def test_the_readme_leads_with_the_front_pages_verdict():
    outputs = json.loads((expected.EXPECTED / "index.json").read_text(encoding="utf-8"))
    verdict = "\n".join(next(iter(outputs.values()))[0]["lines"])
    readme = (notebooks.ROOT / "README.md").read_text(encoding="utf-8")
    assert verdict in readme.replace("](experiments/", "](")


def test_graft_removes_and_replaces_no_file_that_it_did_not_write(tmp_path, monkeypatch):
    monkeypatch.setattr(expected, "names", lambda: ["dtlz", "wfg"])
    (tmp_path / "thesis.ipynb").write_text("{}")
    for _ in range(2):
        expected.graft_all(tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == {"dtlz", "wfg", "thesis"}
    (tmp_path / "wfg.ipynb").write_text("{}")
    with pytest.raises(ValueError, match="in the way"):
        expected.graft_all(tmp_path)
    assert (tmp_path / "wfg.ipynb").read_text() == "{}"


def test_the_book_passes_on_warnings_and_a_line_for_each_long_bar(capsys, monkeypatch):
    monkeypatch.delenv("ADGRMODE_QUIET", raising=False)
    with redirect_stderr(io.StringIO()) as chapter:
        progress.say("8,400 runs: all cached.")
        with progress.bar(90, "computing") as bar:
            bar.start_t -= 5
            bar.refresh()
            bar.refresh()
        progress.bar(1, "short work").close()
    notebooks._Brief("method").write(chapter.getvalue() + "\na.py:3: StoreWarning: damaged\n")
    lines = ["a.py:3: StoreWarning: damaged", "method: computing 90 run(s)"]
    assert capsys.readouterr().err.splitlines() == lines


def test_a_mistake_in_a_file_where_make_was_typed_gives_its_line(tmp_path):
    (tmp_path / "my idea.py").write_text("import adgrmode as ag\nclass Knee(ag.Nothing): ...\n")
    command = ["make", "-C", notebooks.ROOT, "--old-file=.venv/installed-book", "notebook"]
    command += ["NB=dtlz", "algorithms=my idea.py:Knee,compared"]
    env = os.environ | {"PWD": str(tmp_path)}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode and "line 2" in done.stderr and "class Knee(ag.Nothing)" in done.stderr
    assert "Traceback" not in done.stderr and "adgrmode_study" not in done.stderr


def test_papermill_refuses_a_misspelt_parameter(tmp_path):
    with pytest.raises(papermill.PapermillExecutionError) as caught:
        papermill.execute_notebook(
            notebooks.SOURCES / "wfg.ipynb", tmp_path / "out.ipynb", {"rnus": 3}
        )
    (line,) = caught.value.traceback
    assert line.startswith("Unknown parameter 'rnus'. Did you mean 'runs'?")
