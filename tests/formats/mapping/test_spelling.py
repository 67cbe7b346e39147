import pytest

from ndg.formats import describe_reading, read


@pytest.mark.parametrize(("usual", "other"), [("100000", "1e+05"), ("1500000", "1.5E+06"), ("7", "7.0")])
def test_one_number_in_two_spellings_is_one_node(pair, usual, other):
    game = read(pair(f"from,to,cost\ns,{other},1\n{usual},t,1\ns,t,9", f"from,to\n{other},t"))
    assert game.nodes == ("s", int(usual), "t") and game.players[0].source == int(usual)
    assert "taken as one node" in str(describe_reading(game))


def test_players_may_spell_a_number_otherwise(pair):
    assert read(pair("from,to,cost\n1,1e+05,1", "from,to\n1,100000")).n_nodes == 2


@pytest.mark.parametrize("names", [("7", "007"), ("1", "1.0", "1.1"), ("1.1", "1.10")])
def test_names_that_only_resemble_numbers_stay_apart(pair, names):
    assert read(pair("from,to,cost\ns,t,1\n" + "".join(f"s,{name},1\n" for name in names))).n_nodes == 2 + len(names)


@pytest.mark.parametrize(
    "names",
    [("St John", "St John."), ("Tokyo", "Ｔｏｋｙｏ"), ("A", "Ａ"), ("12", "１２"), ("3", "3."), ("Oslo", "OSLO")],
)
def test_look_alikes_get_a_note(pair, save, names):
    path = pair("from,to,cost\ns,t,1\n{},{},1".format(*names))
    assert "are two nodes" in str(describe_reading(read(path)))
    save("id,x,y\ns,0,0\nt,0,0\n{},0,0\n{},0,0".format(*names), "nodes.csv")
    assert "are two nodes" in str(describe_reading(read(path)))


def test_ids_that_a_spreadsheet_has_rounded(pair, refusal):
    assert "line 3, field 'to': a spreadsheet has rounded" in refusal(pair("from,to,cost\ns,t,1\nt,1.23457E+11,1"))
