"""``ndg verify``."""

from typing import Annotated

from typer import Argument, Exit, Option

import ndg
from ndg.cli import running
from ndg.cli.options import GameFile, Json, Output, Quiet
from ndg.cli.reading import Reader, with_reader


@with_reader
def verify(
    game: GameFile,
    result: Annotated[str, Argument(metavar="RESULT", help="A saved result, or a bare profile.", show_default=False)],
    exhaustive: Annotated[
        bool, Option("--exhaustive", help="Also prove the bounds, by going through up to 100 million profiles.")
    ] = False,
    json: Json = False,
    output: Output = None,
    quiet: Quiet = False,
    *,
    read_game: Reader,
) -> None:
    """Recheck a result in exact arithmetic.

    It checks paths, costs and α, and with --exhaustive the solver's bounds. The exit code is 1 if a claim is false.
    """
    from ndg.reporting.progress import live_progress

    loaded = read_game(game)
    running.check_outputs([game, loaded, result], output)
    with live_progress(loaded.name, quiet or not exhaustive) as progress:
        verdict = ndg.verify(loaded, result, exhaustive=exhaustive, progress=progress)
    running.show(verdict.to_json() if json else verdict.summary(), output, verdict.to_json)
    if not verdict.ok:
        raise Exit(1)
