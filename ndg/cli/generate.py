"""``ndg generate``."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ndg.cli.options import Quiet, Seed

FAMILIES = "grid, layered, random, geometric, scale-free; harmonic, doubling, two-links; smooth (with --game)."


def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=FAMILIES, show_default=False)],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the game instead of printing it.")
    ] = None,
    nodes: Annotated[int | None, Option(help="Default 25.")] = None,
    edges: Annotated[int | None, Option(help="Not for grids and layers. Default: two links per node.")] = None,
    width: Annotated[int | None, Option(help="Nodes per row or layer. Default: the root of --nodes.")] = None,
    players: Annotated[int | None, Option(help="Default 5.")] = None,
    kind: Annotated[str | None, Option(metavar="NAME", help="general (default), multicast or broadcast.")] = None,
    weights: Annotated[str | None, Option(metavar="NAME", help="uniform (default), heavy-tailed or equal.")] = None,
    max_weight: Annotated[float | None, Option(help="Default 10, or 100 if heavy-tailed.")] = None,
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Default: only layers are directed.", show_default=False)
    ] = None,
    costs: Annotated[
        str | None, Option(metavar="NAME", help="uniform (default): on [0, 1/φ]; length: b around the link's length.")
    ] = None,
    delta: Annotated[
        float | None, Option(help="harmonic, doubling: the shared link costs 1 + δ. Default 0.01.")
    ] = None,
    phi: Annotated[float | None, Option(help="The costs' density φ: each is drawn from a window of width 1/φ.")] = None,
    perturb: Annotated[str | None, Option(metavar="NAME", help="both (default), or b to add no noise to a.")] = None,
    game: Annotated[str | None, Option(metavar="FILE", help="The game that smooth perturbs.")] = None,
    seed: Seed = 0,
    quiet: Quiet = False,
) -> None:
    """Make a seeded game, or smooth the costs of a given one."""
    given = {name: value for name, value in locals().items() if name not in ("output", "game", "quiet")}
    from ndg.formats import native, read, write
    from ndg.generators import generate as generators
    from ndg.results.sentences import count

    made = generators.generate(**given, game=None if game is None else read(game))
    if output is None:
        sys.stdout.write(native.to_text(made))
        return
    write(made, output)
    if not quiet:
        sizes = map(count, (made.n_nodes, made.n_edges, made.n_players), ("node", "edge", "player"))
        print(f"Wrote {output}: {', '.join(sizes)}.", file=sys.stderr)
