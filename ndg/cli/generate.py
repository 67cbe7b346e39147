"""``ndg generate``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ndg.cli.options import Quiet, Seed
from ndg.cli.streams import emit, say

FAMILIES = (
    "Random costs: grid, layered, random, geometric, scale-free. Equal edges: complete, ring. "
    "Known answers: harmonic, doubling, two-links, pigou, braess. Or smooth, with --game."
)


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=FAMILIES, show_default=False)],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the game instead of printing it.")
    ] = None,
    nodes: Annotated[int | None, _option("N", "Default 25, or 4 for complete and ring.")] = None,
    edges: Annotated[int | None, _option("N", "random, geometric, scale-free. Default: two links per node.")] = None,
    width: Annotated[int | None, _option("N", "Nodes per row or layer. Default: the root of --nodes.")] = None,
    players: Annotated[int | None, _option("N", "Default 5, or 4 for pigou and braess.")] = None,
    kind: Annotated[
        str | None, _option("NAME", "general (default), multicast or broadcast (default for complete and ring).")
    ] = None,
    trips: Annotated[str | None, _option("LIST", 'complete, ring: the players\' ends, as in "0-1 2-3".')] = None,
    weights: Annotated[
        str | None, _option("NAME", "uniform (default), heavy-tailed, equal (default for complete and ring) or 1,2,4.")
    ] = None,
    max_weight: Annotated[float | None, _option("W", "Default 10, or 100 if heavy-tailed.")] = None,
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Default: only layers are directed.", show_default=False)
    ] = None,
    costs: Annotated[
        str | None, _option("NAME", "uniform (default): on [0, 1/φ]; length: b around the link's length.")
    ] = None,
    a: Annotated[float | None, Option("--a", metavar="X", help="complete, ring: every edge's cost per unit.")] = None,
    b: Annotated[
        float | None, Option("--b", metavar="X", help="complete, ring: every edge's fixed cost. Without either, b = 1.")
    ] = None,
    delta: Annotated[
        float | None, _option("X", "harmonic, doubling: the shared link costs 1 + δ. Default 0.01.")
    ] = None,
    phi: Annotated[
        float | None, _option("X", "The costs' density φ: each is drawn from a window of width 1/φ.")
    ] = None,
    perturb: Annotated[str | None, _option("NAME", "both (default), or b to add no noise to a.")] = None,
    power: Annotated[
        float | None, _option("P", "a·x becomes a·x^P. pigou, braess: the narrow links' power, by default 2.")
    ] = None,
    game: Annotated[str | None, _option("FILE", "The game that smooth perturbs.")] = None,
    seed: Seed = 0,
    quiet: Quiet = False,
) -> None:
    """Make a seeded game, or smooth the costs of a given one."""
    given = {name: value for name, value in locals().items() if name not in ("output", "game", "quiet")}
    from ndg.formats import native, read
    from ndg.formats.writing import write_files
    from ndg.generators import generate as generators
    from ndg.results.sentences import count

    made = generators.generate(**given, game=None if game is None else read(game))
    if output is None:
        emit(native.to_text(made).encode("utf-8", "backslashreplace"))
        return
    for note in write_files(made, output).notes:
        say(note)
    if not quiet:
        sizes = map(count, (made.n_nodes, made.n_edges, made.n_players), ("node", "edge", "player"))
        say(f"Wrote {output}: {', '.join(sizes)}.")
