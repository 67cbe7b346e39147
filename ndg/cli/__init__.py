"""The command line: parse, call the library, print. Commands import the library only when they run."""

import gc
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Annotated

import typer

from ndg.errors import InputError, SolverError
from ndg.version import __version__

COMMANDS: dict[str, list[str]] = {
    # module: its commands. The function of `some-name` is `some_name`.
    "analyze": ["analyze"],
    "questions": ["optimum", "dynamics", "equilibria", "frontier", "subsidize"],
    "verify": ["verify"],
    "convert": ["convert"],
    "generate": ["generate"],
    "experiment": ["experiment"],
    "report": ["report"],
}

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ndg {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Equilibria, optima and the price of stability of weighted Shapley network design games.

    Start with: ndg analyze GAME
    """


for _module, _names in COMMANDS.items():
    for _name in _names:
        app.command(_name)(getattr(import_module(f"ndg.cli.{_module}"), _name.replace("-", "_")))


def run(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        app(arguments, prog_name="ndg")
    except SystemExit as stop:
        return int(stop.code or 0)
    except (InputError, SolverError) as error:
        print(f"ndg: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    except KeyboardInterrupt:
        return 130
    return 0


def main() -> None:
    """The ``ndg`` program."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that temporary files are removed
    gc.set_threshold(100_000)  # imports and large results make many objects and little garbage
    code = run()
    gc.freeze()
    if any(thread.name == "ndg-work" for thread in threading.enumerate()):
        # A solver is running past the deadline. The result is written, so do not wait for it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
