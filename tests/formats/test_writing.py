"""Writing a game over a file that it was read from."""

import pytest

from ndg.formats import convert, read, write

PLAYERS = "from,to,demand\ns,t,1\ns,t,2"


def test_convert_keeps_every_original_and_says_so(pair, cli, tmp_path):
    edges = pair(players=PLAYERS)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    code, _, err = cli("convert", edges, "--top", 1, "-o", f"{tmp_path}/", "--quiet")
    assert code == 0 and read(tmp_path).n_players == 1
    for name, content in before.items():
        assert (tmp_path / f"{name}.orig").read_bytes() == content and f"{name}.orig" in err


def test_the_library_never_replaces_an_earlier_copy(pair, tmp_path, caplog):
    path = tmp_path / "g.json"
    write(read(pair(players=PLAYERS)), path)
    assert not list(tmp_path.glob("*.orig"))
    convert(path, path, top=1)
    write(read(path), path)
    assert [read(tmp_path / name).n_players for name in ("g.json.orig", "g.json.2.orig", "g.json")] == [2, 1, 1]
    assert "g.json.2.orig" in caplog.text


@pytest.mark.parametrize("given", [True, False])
def test_the_players_file_is_kept(pair, tmp_path, given):
    edges, players = pair(players=PLAYERS), tmp_path / "players.csv"
    convert(edges, players, format="json", players=players if given else None)
    assert (tmp_path / "players.csv.orig").read_text() == PLAYERS
