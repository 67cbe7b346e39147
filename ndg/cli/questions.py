"""``ndg optimum``, ``dynamics``, ``equilibria``, ``frontier`` and ``subsidize``."""

from typing import Annotated

from typer import Option

import ndg
from ndg.cli.options import (
    DEFAULT_TIME_LIMIT,
    Abrd,
    AbrdAlpha,
    Alpha,
    GameFile,
    Search,
    Seed,
    Threads,
    TimeLimit,
    with_groups,
)
from ndg.cli.reading import Reader, with_reader
from ndg.cli.running import Delivery, abrd_options


@with_reader
@with_groups
def optimum(game: GameFile, *, search: Search, delivery: Delivery, read_game: Reader) -> None:
    """Find the cheapest profile, stable or not."""
    delivery.answer(ndg.optimum, read_game(game), **vars(search))


@with_reader
@with_groups
def frontier(game: GameFile, *, search: Search, delivery: Delivery, read_game: Reader) -> None:
    """Find the cheapest cost at each α."""
    delivery.answer(ndg.frontier, read_game(game), **vars(search))


@with_reader
@with_groups
def subsidize(game: GameFile, *, search: Search, delivery: Delivery, read_game: Reader) -> None:
    """Find the least subsidies that make the optimum stable."""
    delivery.answer(ndg.subsidize, read_game(game), **vars(search))


@with_reader
@with_groups
def equilibria(
    game: GameFile,
    *,
    alpha: Alpha = "1",
    limit: Annotated[int | None, Option(metavar="N", help="List at most this many.")] = None,
    merge_equal: Annotated[bool, Option("--merge-equal", help="Do not count swaps of equal players.")] = False,
    search: Search,
    delivery: Delivery,
    read_game: Reader,
) -> None:
    """List the equilibria, cheapest first."""
    delivery.answer(ndg.equilibria, read_game(game), alpha=alpha, limit=limit, merge_equal=merge_equal, **vars(search))


@with_reader
@with_groups
def dynamics(
    game: GameFile,
    *,
    alpha: AbrdAlpha = "auto",
    abrd: Abrd,
    max_moves: Annotated[int | None, Option(metavar="N", help="Stop after this many moves.")] = None,
    trace: Annotated[bool, Option("--trace", help="Record every move.")] = False,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    seed: Seed = 0,
    threads: Threads = None,
    delivery: Delivery,
    read_game: Reader,
) -> None:
    """Run approximate best-response dynamics (ε-ABRD).

    With --alpha 1 --epsilon 0 they seek an exact equilibrium.
    """
    delivery.check(abrd.start)
    loaded = read_game(game)
    options = abrd_options(loaded, abrd) | {"alpha": alpha, "max_moves": max_moves, "trace": trace}
    delivery.answer(ndg.dynamics, loaded, time_limit=time_limit, seed=seed, threads=threads, **options)
