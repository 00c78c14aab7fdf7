"""The commands behind the Makefile: ``python -m adgrmode_book --help``."""

import argparse
import io
import os
import re
import sys
from contextlib import nullcontext
from pathlib import Path

from adgrmode_study._matplotlibrc import ignore_matplotlibrc
from adgrmode_study.running.verify import verify

_FILE = re.compile(r"""[^,;'"()\[\]]+?\.py(?=:)""")  # and any words before it


def _load_sphinx() -> None:
    from adgrmode_book import site

    site.load()


def _book(arguments: argparse.Namespace) -> None:
    """Execute every notebook into the book."""
    from adgrmode_book import jupyter_kernels

    with jupyter_kernels.forking(jupyter_kernels.AT_ONCE) as manager:
        from adgrmode_book import notebooks

        with notebooks.fresh() if arguments.fresh else nullcontext():
            meanwhile = _load_sphinx if arguments.html else None
            notebooks.execute_all(meanwhile, kernel_manager_class=manager)
    if arguments.html:
        from adgrmode_book import site

        print(f"Open {os.path.relpath(site.build_book())}")


def _go_to_files(folder: str, typed: dict[str, str]) -> None:
    """``make -C`` has left the folder where it was typed. Go back, if a file named is there."""
    named = [text.strip() for value in typed.values() for text in _FILE.findall(value)]
    named += [text.split()[-1] for text in named]
    if any(Path(folder, name).is_file() for name in named):
        for place in ("ADGRMODE_STORE", "ADGRMODE_DATA"):
            if os.environ.get(place):
                os.environ[place] = str(Path(os.environ[place]).expanduser().absolute())
        os.chdir(folder)


def _notebook(arguments: argparse.Namespace) -> None:
    """Execute one notebook with changed parameters, and print what it finds."""
    from adgrmode_book import jupyter_kernels

    typed = {}
    for setting in arguments.settings:
        key, equals, value = setting.partition("=")
        typed[key] = value if equals else os.environ.get(key, "")
    if arguments.typed_in:
        _go_to_files(arguments.typed_in, typed)
    command = f"notebook {arguments.name} {sorted(typed.items())}"
    with jupyter_kernels.forking(at_once=1) as manager:
        from adgrmode_book import notebooks  # while the kernel does its own imports

        if arguments.html:
            _load_sphinx()
        with notebooks.fresh(command) if arguments.fresh else nullcontext():
            executed = notebooks.execute(arguments.name, typed, kernel_manager_class=manager)
    print(f"\n{notebooks.answer(executed)}\n", flush=True)
    if arguments.html:
        from adgrmode_book import site

        page = os.path.relpath(site.build_chapter(executed.stem))
        print(f"make book builds every chapter with the default parameters.\nOpen {page}")


def _verify(arguments: argparse.Namespace) -> None:
    """Recompute a random sample of the published runs."""
    outcome = verify(arguments.seconds, arguments.seed)
    print(outcome.report)
    print("The sample matches." if outcome.matches else "The sample does NOT match.")
    sys.exit(0 if outcome.matches else 1)


def _publish(_: argparse.Namespace) -> None:
    """Replace the published results with the book's runs under today's code."""
    from adgrmode_book import publishing
    from adgrmode_study.running import floor_store

    runs, fronts = publishing.publish_runs()
    publishing.publish_curves()
    floor_store.publish()
    print(f"Published {runs:,} runs and {fronts} fronts.")


def _record(_: argparse.Namespace) -> None:
    """Take the executed notebooks' text as expected, and refresh the README's verdict."""
    from adgrmode_book import expected, notebooks, publishing

    for name in notebooks.names():
        expected.record(name)
    ignore_matplotlibrc()
    publishing.update_readme(notebooks.ROOT)


def _graft(arguments: argparse.Namespace) -> None:
    """Write the notebooks with their expected text, for nbval."""
    from adgrmode_book import expected

    expected.graft_all(arguments.folder)


def main() -> None:
    """Run the command on the command line."""
    parser = argparse.ArgumentParser(prog="python -m adgrmode_book")
    choices, commands = parser.add_subparsers(required=True), {}
    for command in (_book, _notebook, _verify, _publish, _record, _graft):
        commands[command] = choices.add_parser(command.__name__[1:], help=command.__doc__)
        commands[command].set_defaults(command=command)
    for command in (_book, _notebook):
        commands[command].add_argument("--fresh", action="store_true", help="recompute every run")
        commands[command].add_argument("--html", action="store_true", help="then build the pages")
    commands[_notebook].add_argument("--typed-in", help="the folder of a relative FILE.py:Name")
    commands[_notebook].add_argument("name")
    commands[_notebook].add_argument(
        "settings", nargs="*", help="key=value, or just a key to read from the environment"
    )
    commands[_verify].add_argument("--seconds", type=float, default=45)
    commands[_verify].add_argument("--seed", type=int, help="fixes the sample")
    commands[_graft].add_argument("folder", type=Path)
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every locale has the findings' † and −
    try:
        arguments.command(arguments)
    except (ValueError, OSError, RuntimeError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Finished runs are stored; the same command resumes.")
    except Exception as error:
        shown = getattr(error, "traceback", None)
        if shown is None:  # not from inside a notebook
            raise
        if getattr(error, "ename", "") == "CampaignError":  # it names the line that failed
            sys.exit(f"error: {vars(error)['evalue']}")
        sys.exit(f"error: {shown[0]}" if len(shown) == 1 else str(error))


if __name__ == "__main__":
    main()
