"""``ndg analyze``."""

import sys
from typing import Annotated, Any

from typer import Argument, Exit, Option

import ndg
from ndg.cli import running
from ndg.cli.options import Abrd, Alpha, Search, with_groups
from ndg.cli.reading import Reader, with_reader
from ndg.cli.running import Delivery, abrd_options


@with_reader
@with_groups
def analyze(
    games: Annotated[list[str], Argument(metavar="GAME", help="One game, or several to compare.", show_default=False)],
    *,
    alpha: Alpha = "1",
    worst: Annotated[
        bool, Option("--worst", help="Also find the dearest equilibrium and the price of anarchy.")
    ] = False,
    frontier: Annotated[bool, Option("--frontier", help="Also find the stability frontier.")] = False,
    subsidies: Annotated[
        bool, Option("--subsidies", help="Also find the subsidies that make the optimum stable.")
    ] = False,
    abrd_alpha: Annotated[str, Option(metavar="A", help="The α of ε-ABRD: paper, tight or a number.")] = "paper",
    abrd: Abrd,
    search: Search,
    delivery: Delivery,
    read_game: Reader,
) -> None:
    """Prove the price of stability, and run ε-ABRD.

    Finds the optimum and the cheapest equilibrium. With several games it prints one table; --json and -o then give a
    list of results, and --report FILE.html writes FILE-1.html and so on.
    """
    delivery.check(*games, abrd.start)
    options = {"alpha": alpha, "worst": worst, "frontier": frontier, "subsidies": subsidies, "abrd_alpha": abrd_alpha}
    tasks = [(game, abrd_options(game, abrd)) for game in map(read_game, games)]
    results: list[Any] = []
    try:
        for game, of_abrd in tasks:
            results.append(delivery.solve(ndg.analyze, game, **options, **of_abrd, **vars(search)))
            if results[-1].stopped == "interrupt":
                break
    except ndg.SolverError:
        if results:
            print(f"ndg: stopped at {games[len(results)]}; the games before it follow.", file=sys.stderr)
            _deliver_several(games, results, delivery)
        raise
    if len(games) == 1:
        delivery.deliver(results[0])
    else:
        _deliver_several(games, results, delivery)


def _deliver_several(files: list[str], results: list[Any], delivery: Delivery) -> None:
    from ndg.reporting.comparison import comparison

    def as_json() -> str:
        return "[\n" + ",\n".join(result.to_json().rstrip() for result in results) + "\n]\n"

    report = delivery.report
    running.show(as_json() if delivery.json else comparison(files, results), delivery.output, as_json)
    for number, result in enumerate(results, 1):
        running.write_report(result, report and report.with_stem(f"{report.stem}-{number}"), delivery.quiet)
    if results[-1].stopped == "interrupt":
        raise Exit(130)
