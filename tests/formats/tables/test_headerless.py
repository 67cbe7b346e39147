import pytest

from ndg import Game
from ndg.formats import read

PLAYERS = "from,to\n1,3"


@pytest.mark.parametrize(
    "text",
    [
        "1 2 4.5\n2 3 5",
        "1,2,4.5\n2,3,5\n",
        "1;2;4,5\n2;3;5,0",
        "1 2 4,5\n2 3 5,0",
        "1\t2\t4.5\r\n2\t3\t5",
        "  1   2   4.5  \n\n  2  3  5 # a ferry",
        "# made in May, by us\n% asymmetric\n1 2 4.5\n2 3 5",
        "# source target weight\n1 2 4.5\n2 3 5",
        "3 2\n1 2 4.5\n2 3 5",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4.5\n2 3 5",
        '"from" "to" "weight"\n"1" 1 2 4.5\n"2" 2 3 5',
        '"","V1","V2","weight"\n"1",1,2,4.5\n"2",2,3,5',
        "from,to,cost\nnode,node,EUR\n1,2,4.5\n2,3,5",
    ],
)
def test_lists_of_edges(pair, text):
    assert read(pair(text, PLAYERS)) == Game([(1, 2, 4.5), (2, 3, 5)], [(1, 3)])


def test_nodes_that_are_named_like_headers(pair):
    assert read(pair("a b\nb c", "from,to\na,c"), b=1).n_edges == 2
    assert read(pair("s t 3\nu v 4", "s,t,2")) == Game([("s", "t", 3), ("u", "v", 4)], [("s", "t", 2)])
    assert read(pair("source,target\nsource,s\ns,t\nt,target"), b=1).n_edges == 3
    assert read(pair("from,to,2030\ns,t,4"), b="2030").edges[0].b == 4


def test_lists_of_players(pair):
    assert read(pair("1 2 1\n2 3 1", "1 3\n2 3")).weight.tolist() == [1, 1]
    assert read(pair("1 2 1\n2 3 1", "1 3 2\n2 3 4\n1 2 6")).weight.tolist() == [2, 4, 6]


def test_the_cost_must_be_clear(pair, refusal):
    assert "--b 1" in refusal(pair("1 2\n2 3", PLAYERS))
    assert "'column 3', 'column 4'" in refusal(pair("1 3 4 7", PLAYERS))
    assert read(pair("1 3 4 7", PLAYERS), b="column 4", a="column 3").edges[0][2:4] == (7, 4)
    assert "line 2, field 'weight': no cost" in refusal(pair("1 2 4\n2 3", PLAYERS))
    assert "line 1, field 'weight': no cost" in refusal(pair("1,2,\n2,3,1\n3,4,1", PLAYERS))
    assert "line 2, field 'weight': '#DIV/0!' is not" in refusal(pair("1,2,1\n2,3,#DIV/0!", PLAYERS))
