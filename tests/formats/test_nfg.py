"""Gambit's table form, as Gambit itself reads and solves it."""

from fractions import Fraction
from itertools import combinations, product
from urllib.parse import unquote

import pytest

import ndg
from checks import seed_range
from ndg.formats import nfg
from oracle import curved_game, small_game

ROADS = ndg.Game([("s", "t", 1, 0, "old"), ("s", "t", 5), ("s", "m", 1), ("m", "t", 0, "1/3")], [("s", "t"), ("m", "t", 2)])


@pytest.fixture
def in_gambit(tmp_path):
    gambit = pytest.importorskip("pygambit")

    def read(game):
        ndg.write(game, tmp_path / "game.nfg")
        return gambit, gambit.read_nfg(str(tmp_path / "game.nfg"))

    return read


def test_the_table_in_full():
    assert nfg.to_text(ROADS).splitlines() == [
        'NFG 1 R "game" { "0" "1" }',
        "{",
        '{ "s > t [old]" "s > t [1]" "s > m > t" }',
        '{ "m > t" }',
        "}",
        '"Each payoff is minus the cost of the player."',
        "",
        "-1 -2/3",
        "-5 -2/3",
        "-4/3 -2/3",
    ]


def test_convert_writes_it(cli, tmp_path):
    ndg.write(ROADS, tmp_path / "roads.json")
    assert cli("convert", tmp_path / "roads.json", "-o", tmp_path / "roads.nfg")[0] == 0
    assert (tmp_path / "roads.nfg").read_text().endswith("-4/3 -2/3\n")


@pytest.mark.parametrize("nodes", [6, 40])
def test_too_large_a_table_is_refused_and_nothing_is_written(tmp_path, nodes):
    game = ndg.Game([(*ends, 1) for ends in combinations(range(nodes), 2)], [(1, 0)] * 4, directed=False)
    with pytest.raises(ndg.InputError, match=r"too large for an \.nfg file.*2,000,000 payoffs"):
        ndg.write(game, tmp_path / "game.nfg")
    assert not list(tmp_path.iterdir())
