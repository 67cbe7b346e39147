from fractions import Fraction

import pytest

from ndg import Profile
from ndg.formats import describe_reading, read, reading_arguments, write

NET = "<NUMBER OF NODES> 2\n<END OF METADATA>\n1 2 {} 9 {} {} {} 0 0 1 ;\n"
TRIPS = "Origin 1\n2 : 30;\n"


@pytest.fixture
def link(save):
    """A TNTP network of one link with a flow of 30."""

    def link(capacity, time, factor, power):
        save(TRIPS, "x_trips.tntp")
        return save(NET.format(capacity, time, factor, power), "x_net.tntp")

    return link


def cost(game):
    return Profile(game, [[0]] * game.n_players).cost


@pytest.mark.parametrize(
    ("parameters", "time"),
    [
        ((20, 2, 0.15, 4), 2 * (1 + 0.15 * 1.5**4)),
        ((20, 2, 0.15, 4.734), 2 * (1 + 0.15 * 1.5**4.734)),
        ((1, 2, 2e-25, 16.83), 2 * (1 + 2e-25 * 30**16.83)),
        ((20, 2, 1, 1), 5),
        ((20, 2, 0, 4), 2),
        ((20, 2, 0.5, 0), 3),
        ((0, 2, 0.5, 0), 3),
        ((0, 2, 0, 4), 2),
        ((0, 0, 0.15, 4), 0),
    ],
)
def test_a_link_costs_flow_times_time(link, parameters, time):
    game = read(link(*parameters), bpr=True)
    assert cost(game) == pytest.approx(30 * time, rel=1e-12)
    assert game.edges[0].b == 0 and "capacity 0" not in str(game.origin["notes"])


def test_a_link_without_capacity_is_constant_and_says_so(link):
    game = read(link(0, 2, 0.15, 4), bpr=True)
    assert game.affine and cost(game) == 60
    assert "1 link of capacity 0 (first: line 3)" in str(describe_reading(game))


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ((-1, 2, 1, 4), "line 3, field 'capacity': -1 is negative"),
        ((1, 2, "x", 4), "line 3, field 'b': 'x' is not a number"),
        ((1, 2, 1, -4), "line 3, field 'power': -4 is negative"),
        ((1e9, 2, 1, 400), "line 3, field 'power': capacity^power is beyond"),
        ((1, 2, 1, 400), "overflows at the total weight 30"),
    ],
)
def test_bad_parameters(link, refusal, parameters, expected):
    assert expected in refusal(link(*parameters), bpr=True)


@pytest.mark.parametrize(
    "table",
    [
        "init_node,term_node,capacity,length,free_flow_time,b,power\n1,2,20,9,2,0.5,2",
        "tail.node,head.node,capacity..veh.h.,length..miles.,fftt.min.,B,Power\n1,2,20,9,2,0.5,2",
        "From;To;Capacity (veh/h);Free Flow Time (min);Alpha;Beta\n1;2;20;2;0,5;2",
        "from_node_id,to_node_id,lanes,capacity,VDF_fftt1,VDF_cap1,VDF_alpha1,VDF_beta1\n1,2,4,7,2,20,0.5,2",
        "from_node_id,to_node_id,lanes,capacity,vdf_fftt,vdf_alpha,vdf_beta\n1,2,4,5,2,0.5,2",
        "a_node,b_node,direction,capacity_ab,capacity_ba,free_flow_time,b,power\n2,1,-1,,20,2,0.5,2",
        "LINK,A,B,a0,a1,a2\n0,1,2,2,0,0.0025",
    ],
)
def test_tables_with_its_columns(pair, table):
    assert cost(read(pair(table, "from,to,demand\n1,2,30"), bpr=True)) == pytest.approx(30 * 2 * (1 + 0.5 * 1.5**2))


def test_what_it_cannot_be_combined_with(pair, link, refusal):
    assert "--bpr needs the fields 'free_flow_time', 'capacity', 'b', 'power'" in refusal(pair(), bpr=True)
    assert "Leave out --power or --bpr" in refusal(link(1, 1, 1, 1), bpr=True, power=2)


def test_a_and_b_still_choose_and_scale(link):
    game = read(link(30, 2, 1, 2), bpr=True, b="length", a_scale="1/60")
    assert cost(game) == pytest.approx(9 + 30 * 4 / 60) and game.edges[0].a == Fraction(1, 30)


def test_the_origin_reproduces_it(link, cli, tmp_path):
    game = read(link(20, 2, 0.15, 4.5), bpr=True, split=7)
    assert reading_arguments(game.origin) == ["--bpr", "--split", "7"]
    write(game, tmp_path / "library.json")
    code, out, err = cli("convert", game.origin["file"], *reading_arguments(game.origin))
    assert (code, out) == (0, (tmp_path / "library.json").read_text())
    assert "cost at load x = x * free_flow_time * (1 + B * (x / capacity)^power)" in err


def test_published_flows_give_the_published_total(data):
    game = read(data / "tntp" / "SiouxFalls_net.tntp", bpr=True, split=10)
    rows = [line.split() for line in (data / "tntp" / "SiouxFalls_flow.tntp").read_text().splitlines()[1:]]
    flows = [float(row[2]) for row in rows if row]
    total = sum(e.a * x + sum(c * x**p for c, p in e.terms) for e, x in zip(game.edges, flows, strict=True))
    assert (game.n_players, round(total)) == (36_060, 7_480_225)


@pytest.mark.parametrize("name", ["Anaheim", "Braess", "berlin-tiergarten", "munich"])
def test_published_networks_open(data, name):
    assert not read(data / "tntp" / f"{name}_net.tntp", bpr=True).affine
