import json

import networkx as nx
import pytest

from ndg import Game
from ndg.formats import read

WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "edges": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
    "links": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, save, writer, kind):
    graph = kind()
    graph.add_node("Kraków & co", x=1.5, y=2.0)
    for u, v, km in [("Kraków & co", 1, 3.5), (1, "007", 1e-9), (1, "007", 5.0)]:
        graph.add_edge(u, v, km=km, toll=2 * km)
    WRITERS[writer](graph, tmp_path / "graph")
    game = read(tmp_path / "graph", players=save("from,to,demand\nKraków & co,1,2\n1,007,3"), a="toll")
    expected = [(str(u), str(v), data["km"], data["toll"]) for u, v, data in graph.edges(data=True)]
    assert [(str(e.source), str(e.target), e.b, e.a) for e in game.edges] == expected
    assert [(str(p.source), p.weight) for p in game.players] == [("Kraków & co", 2), ("1", 3)]
    assert game.directed == graph.is_directed()
    assert game.node_rows[0].pos == (1.5, 2)


@pytest.mark.parametrize("name", ["towns.graphml", "towns.gml"])
def test_samples(samples, towns, name):
    assert read(samples / name, players=samples / "towns_players.csv") == towns


@pytest.mark.parametrize("writer", ["gml", "edges"])
@pytest.mark.parametrize("count", [1, 2])
def test_players_in_the_file(tmp_path, writer, count):
    graph = nx.DiGraph(players=[{"source": "s", "target": "t", "weight": 2}] * count)
    graph.add_node("s", pos=(1, 2))
    graph.add_edge("s", "t", b=1)
    WRITERS[writer](graph, tmp_path / "graph")
    game = read(tmp_path / "graph")
    assert game == Game([("s", "t", 1)], [("s", "t", 2)] * count)
    assert game.node_rows[0].pos == (1, 2)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("towns.graphml", ">900<", ">x<", "line 11, field 'cost': 'x' is not a number"),
        ("towns.graphml", 'target="007"', 'target="07"', "line 12, field 'target': unknown node '07'"),
        ("towns.graphml", 'target="007"', 'target="007" directed="maybe"', "line 12, field 'directed'"),
        ("towns.graphml", "</graph>", "<hyperedge/></graph>", "line 14: a game has no hyperedges"),
        ("towns.graphml", "</graph>", "</graph><graph/>", "2 graphs"),
        ("towns.graphml", "</graph>", "", "line 15, column 3: broken XML"),
        ("towns.gml", "cost 900", "cost -9", "line 9, field 'cost': -9 is negative"),
        ("towns.gml", "cost 900", "", "line 9, field 'cost': no cost"),
        ("towns.gml", "a 0.75", "a", "line 9: broken GML"),
    ],
)
def test_errors(samples, save, refusal, name, old, new, expected):
    path = save((samples / name).read_text("utf-8").replace(old, new))
    assert expected in refusal(path, players=samples / "towns_players.csv")
