"""``ndg compare``."""

from dataclasses import replace
from typing import Annotated, Any

from typer import Argument, Option

import ndg
from ndg.cli.options import Search, Subsidies, Worst, with_groups
from ndg.cli.reading import Reader, with_reader
from ndg.cli.running import Delivery


@with_reader
@with_groups
def compare(
    before: Annotated[str, Argument(metavar="A", help="The game as it is, or a saved result.", show_default=False)],
    after: Annotated[str, Argument(metavar="B", help="The changed game, or a saved result.", show_default=False)],
    *,
    alpha: Annotated[
        str | None, Option(metavar="X", help="Compare α-equilibria: paper, tight or a number. Default 1.")
    ] = None,
    worst: Worst = False,
    subsidies: Subsidies = False,
    search: Search,
    delivery: Delivery,
    read_game: Reader,
) -> None:
    """Say what changes from one game to another.

    It compares prices, links, routes and payments. Two games are analysed, with the same import options. A saved
    result is not solved again, and a game beside it is asked the same question.
    """
    from ndg.exact.compare import open_side

    delivery.check(before, after)
    first, second = (open_side(file, read_game) for file in (before, after))
    delivery.check(*(side if isinstance(side, ndg.Game) else side.game for side in (first, second)))
    options: dict[str, Any] = {"alpha": alpha, "worst": worst, "subsidies": subsidies} | vars(search)
    with delivery.progress("compare") as progress:
        result = ndg.compare(first, second, progress=progress, **options)
    delivery.show_notes(result)
    delivery.deliver(replace(result, names=(before, after), options={"files": [before, after]}))
