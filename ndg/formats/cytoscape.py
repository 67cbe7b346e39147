"""Cytoscape JSON, as Cytoscape, Cytoscape.js and NetworkX write it."""

from typing import Any

from ndg.errors import InputError
from ndg.formats.options import Options
from ndg.formats.tables import graphs
from ndg.formats.tables.draft import Draft

FORMAT = "Cytoscape JSON"
_BOOKKEEPING = ("SUID", "selected", "shared_name", "shared_interaction", "value", "key")


def recognises(data: Any) -> bool:
    """The elements may stand alone, as a list or by group."""
    if isinstance(data, dict) and "elements" in data:
        return True
    items = data.get("edges") if isinstance(data, dict) else data
    first = items[0] if isinstance(items, list) and items else None
    return isinstance(first, dict) and isinstance(first.get("data"), dict) and "source" not in first


def draft(data: Any, file: str, options: Options) -> Draft:
    whole = data if isinstance(data, dict) and "elements" in data else {"elements": data}
    elements = whole["elements"]
    groups = [elements.get(key, []) for key in ("nodes", "edges")] if isinstance(elements, dict) else [elements]
    nodes, edges = [], []
    for group in groups:
        for item in group if isinstance(group, list) else [None]:
            if not isinstance(item, dict) or not isinstance(item.get("data"), dict):
                raise InputError(f'{file}: the element {item!r:.60} has no "data". Export the network again.')
            row = item["data"]
            if {"source", "target"} <= row.keys() or item.get("group") == "edges":
                edges.append(row)
            else:
                nodes.append(row | ({"pos": item["position"]} if "position" in item else {}))
    graphs.match_ends(nodes, edges, str)  # NetworkX turns the ids into text, but not the ends
    result = graphs.draft(
        FORMAT,
        file,
        _attributes(whole.get("data")),
        (nodes, lambda row: f"nodes[{row}]"),
        (edges, lambda row: f"edges[{row}]"),
        directed=graphs.is_directed(whole["directed"], file) if "directed" in whole else None,
        own_players=options.players is None,
    )
    result.all_nodes_listed = bool(nodes)
    for table in filter(None, (result.nodes, result.edges)):
        table.unreported = _BOOKKEEPING
    return result


def _attributes(data: Any) -> dict[str, Any]:
    """NetworkX gives them as a list of pairs."""
    if isinstance(data, list):
        return {str(pair[0]): pair[1] for pair in data if isinstance(pair, list) and len(pair) == 2}
    return {key: value for key, value in data.items() if key not in _BOOKKEEPING} if isinstance(data, dict) else {}
