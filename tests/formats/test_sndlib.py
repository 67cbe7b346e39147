import re

import pytest

from ndg import Edge, Game, Player
from ndg.formats import read


@pytest.mark.parametrize("name", ["ring.txt", "ring.xml"])
def test_sndlib(samples, name):
    game = read(samples / name)
    edges = [Edge("A", "B", "0.3", 1.5, "L1"), Edge("B", "A", 7, 0, "L2"), Edge("B", "C", 4, 0, "L3")]
    assert game == Game(edges, [Player("A", "C", 2.5, "D1"), Player("B", "A", 6, "D2")], directed=False)
    assert [node.pos for node in game.node_rows] == [(1, 2), (3, 4), None]
    for part in ("capacities", "hop limits of 1 demand", "admissible paths", "1 demand of 0"):
        assert part in str(game.origin["ignored"])
    other = read(samples / name, directed=True, b="setup_cost")
    assert other.directed and other.fixed_cost.tolist() == [0.1, 0, 4]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("ring.txt", "L3 ( B C )", "L3 ( B X )", "line 14, field 'target': unknown node 'X'"),
        ("ring.txt", "4.00 ( )", "( )", "line 14: not an entry of LINKS"),
        ("ring.txt", "7.00 40", "x 40", "line 13, field 'module_cost'"),
        ("ring.txt", "  )\n)\n", "", "ends inside ADMISSIBLE_PATHS"),
        ("ring.xml", ">6.0<", ">-6<", "line 33, field 'demand': -6 is negative"),
    ],
)
def test_errors(changed, refusal, name, old, new, expected):
    assert expected in refusal(changed(name, old, new))


def test_published_sndlib(published):
    for path in published("sndlib", "*.txt"):
        game, text = read(path), path.read_text()
        sections = [re.search(rf"^{name} \(\n(.*?)^\)", text, re.M | re.S)[1] for name in ("NODES", "LINKS", "DEMANDS")]
        assert [game.n_nodes, game.n_edges, game.n_players] == [section.count("\n") for section in sections], path
    for path in published("sndlib", "*.xml"):
        game, native = read(path), read(path.with_suffix(".txt"))
        assert game == native and game.node_rows == native.node_rows


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("ring.txt", "( A C ) 1 ", "( A C ) 155 "),
        ("ring.xml", "<demandValue>2.5", "<routingUnit>155</routingUnit><demandValue>2.5"),
    ],
)
def test_a_demand_counts_routing_units(changed, name, old, new):
    assert read(changed(name, old, new)).weight.tolist() == [387.5, 6]
    assert read(changed(name, old, new), weight="demand").weight.tolist() == [2.5, 6]
