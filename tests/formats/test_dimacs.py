import pytest

from ndg import Game
from ndg.formats import read

GRAPH = "c 9th challenge\nc\np sp 3 2\nc arcs\na 1 2 4\na 2 3 5\n"


def test_graph_queries_and_coordinates(save):
    players, nodes = save("p aux sp p2p 1\nq 1 3", "x.p2p"), save("c\np aux sp co 3\nv 1 -7 4", "x.co")
    game = read(save(GRAPH), players=players, nodes=nodes)
    assert game == Game([(1, 2, 4), (2, 3, 5)], [(1, 3)]) and game.node_rows[0].pos == (-7, 4)


def test_undirected_edges(save):
    game = read(save("p edge 2 1\ne 1 2"), players=save("from,to\n2,1", "p.csv"), b=3)
    assert game == Game([(1, 2, 3)], [(2, 1)], directed=False)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("sp 3 2", "sp 3 4", "line 3: 4 arcs are declared, but the file has 2"),
        ("2 3 5", "2 3", "line 6: cannot read this line"),
        ("1 2 4", "1 9 4", "line 5, field 'target': unknown node 9"),
        ("p sp", "p max", "of the kind 'max'"),
    ],
)
def test_errors(save, refusal, old, new, expected):
    assert expected in refusal(save(GRAPH.replace(old, new)), players=save("from,to\n1,3", "p.csv"))
