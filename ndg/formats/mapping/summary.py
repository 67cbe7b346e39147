"""How a game was read, in words."""

from ndg.formats import native
from ndg.formats.tables.draft import counted
from ndg.game import Game


def describe_reading(game: Game) -> list[str]:
    """Lines that say how the game's file was mapped and what was ignored. A plain ndg file needs none."""
    origin = game.origin
    if "mapping" not in origin:
        return []
    notes = [f"  note: {note}" for note in origin["notes"]]
    if origin["format"] == native.FORMAT and not (origin["options"] or origin["ignored"] or notes):
        return []
    sizes = map(counted, (game.n_nodes, game.n_edges, game.n_players), ("node", "edge", "player"))
    kind = "directed" if game.directed else "undirected"
    return [
        f"Read {origin['file']} as {origin['format']}: {kind}, {', '.join(sizes)}",
        *(f"  {table} from {file}" for table, file in origin["files"].items() if file != origin["file"]),
        "  " + ", ".join(f"{role} = {origin['mapping'][role]}" for role in ("b", "a", "weight")),
        *(f"  ignored: {item}" for item in origin["ignored"]),
        *notes,
    ]


def files_read(game: Game) -> list[str]:
    """Every file that was opened to read the game, or the game that it was generated from: given or found."""
    origin = game.origin
    files = list(origin.get("inputs", ()))
    while origin := origin.get("from"):
        files += origin.get("inputs", ())
    return files
