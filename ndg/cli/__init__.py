"""The command line: parse, call the library, print. Commands import the library only when they run."""

import gc
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Annotated

import typer

from ndg.cli.help import PlainCommand
from ndg.cli.streams import abandon, emit, say, spell_what_cannot_be_encoded
from ndg.errors import InputError, SolverError
from ndg.version import __version__

COMMANDS: dict[str, list[str]] = {
    # module: its commands. The function of `some-name` is `some_name`.
    "analyze": ["analyze"],
    "questions": ["optimum", "dynamics", "equilibria", "frontier", "subsidize"],
    "compare": ["compare"],
    "worst_case": ["worst-case"],
    "verify": ["verify"],
    "convert": ["convert"],
    "generate": ["generate"],
    "experiment": ["experiment"],
    "report": ["report"],
    "precompile": ["precompile"],
}

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        emit(f"ndg {__version__}")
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
        app.command(_name, cls=PlainCommand)(getattr(import_module(f"ndg.cli.{_module}"), _name.replace("-", "_")))


def run(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        code = _dispatch(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
    except (InputError, SolverError) as error:
        say(f"ndg: {error}")
        return 2 if isinstance(error, InputError) else 3
    except OSError as error:
        if error.filename is None:  # a failed write names no file, and the commands' own files raise InputError
            abandon(sys.stdout)
        say(f"ndg: {error.filename or 'cannot write the output'}: {error.strerror or error}.")
        return 2
    except KeyboardInterrupt:
        return 130
    return code


def _dispatch(arguments: list[str] | None) -> int:
    try:
        app(arguments, prog_name="ndg")
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def main() -> None:
    """The ``ndg`` program."""
    spell_what_cannot_be_encoded()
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
