import networkx as nx

from ndg import Player
from ndg.formats import read, write


def test_networkx_reads_and_edits_our_graphml(samples, tmp_path):
    path = tmp_path / "game.graphml"
    write(read(samples / "version-1.json"), path)
    graph = nx.read_graphml(path)
    assert sorted(b for *_, b in graph.edges(data="b")) == [0, 1 / 3, 1200.5, 2500]
    for *_, data in graph.edges(data=True):
        data["b"] += 1
    nx.write_graphml(graph, path)
    game = read(path)
    assert sorted(game.fixed_cost) == [1, 1 / 3 + 1, 1201.5, 2501]
    assert game.players[0] == Player("NA", 7, 2.5, "north")


def test_players_may_use_the_labels_that_yed_shows(save):
    nodes = "".join(
        f'<node id="n{i}"><data key="g"><y:ShapeNode><y:Geometry x="{i}" y="5"/>'
        f"<y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"
        for i, label in enumerate(["Oslo", "Bergen"])
    )
    path = save(f'<graphml xmlns:y="y"><graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>')
    game = read(path, players=save("from,to\nOslo,Bergen", "p.csv"), b=1)
    assert (game.players, game.node_rows[1].pos) == ((Player("n0", "n1"),), (1, 5))


def test_a_nested_graph_has_its_own_edge_default(save):
    inner = '<graph edgedefault="undirected"><node id="s"/><node id="m"/><edge source="m" target="s"/></graph>'
    text = (
        f'<graph edgedefault="directed"><node id="g">{inner}</node><node id="t"/><edge source="m" target="t"/></graph>'
    )
    game = read(save(f"<graphml>{text}</graphml>"), players=save("from,to\ns,t", "p.csv"), b=1)
    assert game.directed and [edge[:2] for edge in game.edges] == [("m", "s"), ("m", "t"), ("s", "m")]
