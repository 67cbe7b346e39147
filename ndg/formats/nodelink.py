"""NetworkX's node-link JSON."""

from typing import Any

from ndg.errors import InputError
from ndg.formats.options import Options
from ndg.formats.tables import graphs
from ndg.formats.tables.draft import Draft, Place
from ndg.formats.text.jsontext import line_of

FORMAT = "node-link JSON"


def recognises(data: Any, options: Options) -> bool:
    """Whether parsed JSON is a node-link graph. An ndg file also has ``edges`` and may have ``nodes``."""
    if not isinstance(data, dict) or "format_version" in data or not data.keys() & {"edges", "links"}:
        return False
    if data.keys() & {"links", "graph", "multigraph"}:
        return True
    edges = data["edges"] if isinstance(data["edges"], list) else []
    has_b = any(isinstance(edge, dict) and edge.keys() & {"b", "terms"} for edge in edges[:1])
    return "players" not in data and options.players is not None and not has_b


def draft(data: dict[str, Any], file: str, options: Options, text: str | None = None) -> Draft:
    def places(key: str) -> Place:
        return lambda row: ("" if text is None else f"line {line_of(text, key, row)}, ") + f"{key}[{row}]"

    def records(key: str) -> list[dict[str, Any]]:
        rows = data.get(key, [])
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise InputError(f'{file}: "{key}" is not a list of objects. Save it with networkx.node_link_data.')
        return rows

    if "edges" in data and "links" in data:
        raise InputError(f'{file}: it has both "edges" and "links". Keep one.')
    key = "edges" if "edges" in data else "links"
    nodes, edges = records("nodes"), records(key)
    if not any("id" in node for node in nodes):  # as in d3, where links hold names or positions in the list
        by_name = any(isinstance(edge.get("source"), str) for edge in edges)
        nodes = [node | {"id": node.get("name") if by_name else index} for index, node in enumerate(nodes)]
    known = ("directed", "multigraph", "graph", "nodes", key)
    attributes = {name: value for name, value in data.items() if name not in known}
    attributes |= data["graph"] if isinstance(data.get("graph"), dict) else {}
    # In a file of its own, NetworkX takes a missing key to mean undirected.
    directed = data.get("directed", False if data.keys() & {"graph", "multigraph"} else None)
    return graphs.draft(
        FORMAT,
        file,
        attributes,
        (nodes, places("nodes")),
        (edges, places(key)),
        directed=None if directed is None else graphs.is_directed(directed, file),
        own_players=options.players is None,
    )
