import json

import networkx as nx
import pytest

from ndg import Game
from ndg.formats import read

NODES = [{"data": {"id": "61", "name": "s"}, "position": {"x": 1, "y": 2}}, {"data": {"id": "62", "name": "t"}}]
EDGES = [{"data": {"id": "70", "source": "61", "target": "62", "cost": 4, "selected": False}}]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_what_networkx_writes(save, kind):
    graph = kind([(1, 2, {"weight": 4})], players=[[1, 2, 3]])
    game = read(save(json.dumps(nx.cytoscape_data(graph))))
    assert game == Game([("1", "2", 4)], [("1", "2", 3)], directed=graph.is_directed())


@pytest.mark.parametrize(
    "data",
    [
        {"format_version": "1.0", "data": {"SUID": 5, "name": "x"}, "elements": {"nodes": NODES, "edges": EDGES}},
        {"elements": EDGES + NODES},
        {"nodes": NODES, "edges": EDGES},
        NODES + EDGES,
    ],
)
def test_what_cytoscape_writes(save, data):
    game = read(save(json.dumps(data)), players=save("from,to\ns,t", "p.csv"))
    assert game == Game([("61", "62", 4, 0, "70")], [("61", "62")])
    assert game.node_rows[0].pos == (1, 2) and game.origin["ignored"] == []


def test_an_element_without_data(save, refusal):
    assert 'has no "data"' in refusal(save('{"elements": [{"id": 1}]}'))
