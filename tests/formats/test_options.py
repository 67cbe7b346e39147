import dataclasses
import inspect
import json
import shutil
from fractions import Fraction

import pytest

from ndg import Game, InputError
from ndg.formats import convert, read, reading_arguments, write
from ndg.formats.options import Options


def test_scales_are_exact(samples):
    game = read(samples / "version-1.json", a_scale=0.1, b_scale="3/10")
    assert game.fractions("a") == [Fraction(1, 20), 0, Fraction(1, 40), 0]
    assert game.fractions("b") == [Fraction("360.15"), Fraction(1, 10), 750, 0]


def test_top_keeps_the_file_order_and_the_earlier_of_a_tie(tmp_path):
    write(Game([(0, 1, 1)], [(0, 1, w, f"p{i}") for i, w in enumerate([2, 1, "7/3", 2, 9])]), tmp_path / "g.json")
    game = read(tmp_path / "g.json", top=3)
    assert [player[2:] for player in game.players] == [(2, "p0"), (Fraction(7, 3), "p2"), (9, "p4")]
    assert game.origin["ignored"] == ["all but the 3 largest of 5 demands"]
    assert read(tmp_path / "g.json", top=99).n_players == 5


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"top": 0}, "--top 0"),
        ({"a_scale": -1}, "--a-scale -1"),
        ({"b_scale": "nan"}, "--b-scale nan"),
        ({"b": "toll"}, "no field 'toll'. Give --b one of 'from', 'to', 'cost'"),
        ({"power": 0}, "--power 0"),
        ({"power": "x"}, "--power x"),
        ({"split": -1}, "--split -1"),
        ({"weight": 0}, "--weight 0"),
        ({"encoding": "klingon"}, "--encoding klingon"),
        ({"decimal": ";"}, "--decimal ;"),
        ({"edge_sheet": "x"}, "not a workbook"),
        ({"players": "absent.csv"}, "absent.csv: no such file"),
    ],
)
def test_bad_options(samples, refusal, options, expected):
    assert expected in refusal(samples / "towns_edges.csv", **options)


def test_library_and_commands_have_the_same_options(cli):
    names = [field.name for field in dataclasses.fields(Options)]
    assert list(inspect.signature(read).parameters) == ["source", *names]
    words = cli("convert", "--help")[1].replace("/", " ").split()
    assert all("--" + name.replace("_", "-") in words for name in names)


def test_the_origin_reproduces_the_game(cli, samples, tmp_path):
    options = {"players": samples / "towns_players.csv", "b": "capacity", "a_scale": Fraction(1, 3), "top": 1}
    game = convert(samples / "towns_edges.csv", tmp_path / "library.json", directed=False, **options)
    origin = json.loads(json.dumps(game.origin))
    assert origin["mapping"] == {"a": "unit cost * 1/3", "b": "capacity", "weight": "demand"}
    code, out, err = cli("convert", origin["file"], *reading_arguments(origin), "-o", tmp_path / "command.json")
    assert (code, out) == (0, "")
    assert "b = capacity, a = unit cost * 1/3" in err and "ignored: edge fields 'cost'" in err
    assert read(tmp_path / "command.json") == read(tmp_path / "library.json") == game


def test_convert_to_stdout_quietly(cli, samples):
    code, out, err = cli("convert", samples / "star.stp", "--quiet")
    assert (code, err, len(json.loads(out)["edges"])) == (0, "", 3)


@pytest.mark.parametrize("arguments", [["-o", "game.xlsx"], ["--format", "dot"], ["--format", "csv"], ["--top", "0"]])
def test_convert_refuses_with_one_line(cli, samples, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    code, out, err = cli("convert", samples / "version-1.json", *arguments)
    assert (code, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])


def test_a_companion_file_never_replaces_an_input(samples, tmp_path):
    players = shutil.copy(samples / "towns_players.csv", tmp_path)
    with pytest.raises(InputError, match="would also replace"):
        convert(samples / "towns.gml", tmp_path / "towns.csv", players=players, top=1)
    assert not (tmp_path / "towns.csv").exists()
