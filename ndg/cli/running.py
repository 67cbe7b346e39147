"""What the commands that solve a game do alike: check the outputs first, show progress, then print and save."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from ndg.cli.options import Abrd, Json, Output, Quiet, Report
from ndg.errors import InputError
from ndg.files import PathLike, check_writable, write_atomically

if TYPE_CHECKING:
    from ndg.game import Game
    from ndg.results.result import Result


@dataclass(frozen=True)
class Delivery:
    """The options that say where a result goes."""

    json: Json = False
    output: Output = None
    report: Report = None
    quiet: Quiet = False

    def check(self, *inputs: Game | PathLike) -> None:
        """Fail now if an output cannot be written, or would replace one of these files or a file of these games."""
        names: list[Any] = [item if isinstance(item, str | Path) else item.origin.get("file", "") for item in inputs]  # type: ignore[union-attr]
        check_outputs(names, self.output, self.report)

    def solve(self, question: Callable[..., Result], game: Game, **options: Any) -> Result:
        """Ask the library, with live progress."""
        from ndg.reporting.progress import live_progress

        with live_progress(game.name, self.quiet) as progress:
            result = question(game, progress=progress, **options)
        for note in () if self.quiet else result.notes:
            print(f"ndg: {note}", file=sys.stderr)
        return result

    def deliver(self, result: Result) -> None:
        """Save, print and report the result."""
        text = result.to_json() if self.json else result.summary()
        show(text, self.output, lambda: text if self.json else result.to_json())
        write_report(result, self.report, self.quiet)
        if result.stopped == "interrupt":
            raise typer.Exit(130)

    def answer(self, question: Callable[..., Result], game: Game, **options: Any) -> None:
        """`check`, `solve` and `deliver`."""
        self.check(game)
        self.deliver(self.solve(question, game, **options))


def check_outputs(inputs: list[str], output: Path | None, report: Path | None = None) -> None:
    for path in filter(None, (output, report)):
        check_writable(path)
        if any(path.resolve() == Path(source).resolve() for source in inputs):
            raise InputError(f"{path}: this is also an input, which would be lost. Choose another name.")
    if report is not None:
        from ndg.reporting import check_report_path

        check_report_path(report)


def abrd_options(game: Game, abrd: Abrd) -> dict[str, Any]:
    """The options as the library takes them: the file of a start becomes its profile."""
    from ndg.results.reading import read_profile
    from ndg_solvers.dynamics.starts import STARTS

    if abrd.start in STARTS:
        return vars(abrd)
    if not Path(abrd.start).exists():
        raise InputError(f"--start is {abrd.start!r}. Give {', '.join(STARTS)} or a file with a profile.")
    return vars(abrd) | {"start": read_profile(game, abrd.start)}


def write_report(result: Result, report: Path | None, quiet: bool) -> None:
    if report is not None:
        from ndg import reporting

        files = reporting.report(result, report)
        if not quiet:
            print(f"Wrote {', '.join(map(str, files))}", file=sys.stderr)


def show(text: str, output: Path | None, json: Callable[[], str]) -> None:
    """Save before printing, since a closed pipe ends the program; but print even if saving fails."""
    try:
        if output is not None:
            write_atomically(output, json())
    finally:
        print(text.rstrip("\n"), flush=True)
