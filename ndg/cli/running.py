"""What the commands that solve a game do alike: check the outputs first, show progress, then print and save."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from ndg.errors import InputError
from ndg.files import check_writable

if TYPE_CHECKING:
    from ndg.game import Game
    from ndg.profile import Profile
    from ndg.results.answers import Result


def check_outputs(inputs: list[str], output: Path | None, report: Path | None = None) -> None:
    for path in filter(None, (output, report)):
        check_writable(path)
        if any(path.resolve() == Path(source).resolve() for source in inputs):
            raise InputError(f"{path}: this is also an input, which would be lost. Choose another name.")
    if report is not None:
        from ndg.reporting import check_report_path

        check_report_path(report)


def read_start(game: Game, start: str) -> str | Profile:
    from ndg.results.reading import read_profile
    from ndg_solvers.dynamics.starts import STARTS

    if start not in STARTS and not Path(start).exists():
        raise InputError(f"--start is {start!r}. Give {', '.join(STARTS)} or a file with a profile.")
    return start if start in STARTS else read_profile(game, start)


def solve(question: Callable[..., Result], game: Game, quiet: bool, **options: Any) -> Result:
    from ndg.reporting.progress import live_progress

    with live_progress(game.name, quiet) as progress:
        result = question(game, progress=progress, **options)
    for note in () if quiet else result.notes:
        print(f"ndg: {note}", file=sys.stderr)
    return result


def write_report(result: Result, report: Path | None, quiet: bool) -> None:
    if report is not None:
        from ndg import reporting

        files = reporting.report(result, report)
        if not quiet:
            print(f"Wrote {', '.join(map(str, files))}", file=sys.stderr)


def show(text: str, output: Path | None, json: Callable[[], str]) -> None:
    """Save before printing, since a closed pipe ends the program; but print even if saving fails."""
    from ndg.files import write_atomically

    try:
        if output is not None:
            write_atomically(output, json())
    finally:
        print(text.rstrip("\n"), flush=True)


def deliver(result: Result, json: bool, output: Path | None, report: Path | None, quiet: bool) -> None:
    text = result.to_json() if json else result.summary()
    show(text, output, lambda: text if json else result.to_json())
    write_report(result, report, quiet)
    if result.stopped == "interrupt":
        raise typer.Exit(130)
