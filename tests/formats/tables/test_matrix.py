import pandas as pd
import pytest

from ndg.formats import read

EDGES = "from,to,cost\n1,2,1\n2,3,1\n3,4,1"
PLAYERS = [(1, 3, 2.5), (2, 4, 1)]


def players(game):
    return [player[:3] for player in game.players]


@pytest.mark.parametrize(
    "text",
    [
        ",1,2,3,4\n1,0,0,2.5,0\n2,0,0,0,1\n3,0,0,0,0\n4,0,0,0,0",
        "O/D,1,2,3,4\n1,,,2.5\n2,-,NA,,1\n3,,,,\n4",
        "zone;4;3;2;1\n1;0;2,5;0;0\n2;1;0,0;0;0\n3;0;0;0;0\n4;0;0;0;0",
        "Trips in May\n\n,1,2,3,4,Total\n1,7,0,2.5,0,9.5\n2,0,0,0,1,1\nTotal,7,0,2.5,1,10.5",
        '"1" "2" "3" "4"\n"1" 0 0 2.5 0\n"2" 0 0 0 1\n"3" 0 0 0 0\n"4" 0 0 0 0',
        '"","X1","X2","X3","X4"\n"1",0,0,2.5,0\n"2",0,0,0,1\n"3",0,0,0,0\n"4",0,0,0,0',
        '"","V1","V2","V3","V4"\n"1",0,0,2.5,0\n"2",0,0,0,1\n"3",0,0,0,0\n"4",0,0,0,0',
        "\t3\t4\n1\t2.5\t0\n2\t0\t1",
        "0 0 2.5e+00 0\n0 0 0 1\n0 0 0 0\n0 0 0 0",
        "2,1,3,4\n0,0,0,1\n0,0,2.5,0\n0,0,0,0\n0,0,0,0",
        pd.DataFrame(PLAYERS, columns=["origin", "to", "x"]).pivot(index="origin", columns="to", values="x").to_csv(),
    ],
    ids=range(11),
)
def test_matrices(pair, text):
    assert sorted(players(read(pair(EDGES, text)))) == PLAYERS


def test_labels_that_are_also_headers(pair, tmp_path):
    path = pair("from,to,cost\nA,B,1\nB,C,1", ",A,B,C\nA,0,1,2\nB,0,0,0\nC,,,")
    assert players(read(path)) == [("A", "B", 1), ("A", "C", 2)]
    path.rename(tmp_path / "2.csv")
    (tmp_path / "players.csv").rename(tmp_path / "1.csv")
    assert read(tmp_path).n_players == 2


def test_a_matrix_with_labels_only_above(pair):
    path = pair("from,to,cost\nA,B,1\nB,C,1", "A,B,C\n0,1,2\n0,0,3\n0,0,0")
    assert players(read(path)) == [("A", "B", 1), ("A", "C", 2), ("B", "C", 3)]


def test_a_matrix_without_labels_needs_numbered_nodes(pair, refusal):
    assert players(read(pair("from,to,cost\n0,1,1", "0,5\n0,0"))) == [(0, 1, 5)]
    assert "does not say which nodes" in refusal(pair(players="0,5\n0,0"))
    assert "may be labels or demands" in refusal(pair(EDGES, "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0"))


def test_what_is_left_out_and_what_is_wrong(pair, refusal):
    assert "1 demand on the diagonal" in str(read(pair(EDGES, ",1,2\n1,4,1\n2,0,0")).origin["ignored"])
    assert "line 3, to 1, field 'demand': 'x' is not a number" in refusal(pair(EDGES, ",1,2\n1,0,1\n2,x,0"))
    assert "line 2, to 2, field 'demand': 'x' is not a number" in refusal(pair(EDGES, ",1,2\n1,0,x\n2,1,0"))


def test_a_list_is_no_matrix(pair):
    game = read(pair("from,to,cost\ndepot,1,1\n1,2,1\n2,3,1", "from,to,demand\ndepot,1,2\n1,3,5\n2,3,1"))
    assert players(game) == [("depot", 1, 2), (1, 3, 5), (2, 3, 1)]
