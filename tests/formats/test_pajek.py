from ndg import Game
from ndg.formats import read


def test_labels_positions_and_both_kinds_of_link(save):
    players = save("from,to\nNew York,c", "p.csv")
    vertices = '% by Gephi\n*Vertices 3\n1 "New York" 0.1 0.2\n2 "b"\n3 c\n'
    game = read(save(vertices + "*Edges\n1 2 4\n3 2 5"), players=players)
    assert game == Game([("New York", "b", 4), ("c", "b", 5)], [("New York", "c")], directed=False)
    assert game.node_rows[0].pos == (0.1, 0.2)
    mixed = read(save(vertices + "*Arcs\n1 2 4\n*Edges\n3 2 5"), players=players)
    assert mixed.directed and [edge[:2] for edge in mixed.edges] == [("New York", "b"), ("c", "b"), ("b", "c")]


def test_errors(save, refusal):
    options = {"players": save("from,to\n1,2", "p.csv")}
    assert "line 3, field 'target': unknown node 3" in refusal(save("*Vertices 2\n*Arcs\n1 3 1\n1 2 1"), **options)
    assert "line 2: cannot read '*Matrix'" in refusal(save("*Vertices 2\n*Matrix\n0 1\n1 0"), **options)
