import pytest

from ndg.formats import files_read, read


@pytest.fixture
def copy(samples, save):
    """Save the sample's links, trips or nodes under another name."""
    return lambda kind, name: save((samples / f"roads_{kind}.tntp").read_bytes(), name)


@pytest.mark.parametrize(
    "names",
    [
        ("x_network_2020.tntp", "x_trips_2020.tntp", "x_nodes_2020.tntp"),
        ("x_net_2016_01.tntp", "x_trips_2019_07.tntp", "x_node.tntp"),
        ("x_trips.tntp", "x_net.tntp", "x_node.tntp"),
        ("GoldCoast-net.txt", "GoldCoast-od-am.txt", "GoldCoast-xy.txt"),
    ],
)
def test_either_file_finds_the_others(samples, copy, save, names):
    paths = [copy(kind, name) for kind, name in zip(("net", "trips", "node"), names, strict=True)]
    save("<NUMBER OF LINKS> 1\nFrom To Volume Cost\n1 4 2 3", "x_flow.tntp")
    expected = read(samples / "roads_net.tntp")
    for path in paths[:2]:
        game = read(path)
        assert game == expected and game.node_rows == expected.node_rows
        assert sorted(files_read(game)) == sorted(map(str, paths))


def test_each_year_keeps_its_own_trips(copy, refusal):
    old, new = copy("net", "x_net_2020.tntp"), copy("net", "x_net_2030.tntp")
    trips = copy("trips", "x_trips_2020.tntp")
    assert read(old).origin["files"]["players"] == str(trips)
    assert "no players" in refusal(new)


def test_no_guess_among_several_nor_of_another_town(copy, refusal):
    net = copy("net", "x_net.tntp")
    copy("trips", "y_trips.tntp")
    assert "no players" in refusal(net)
    copy("trips", "x_trips_2020.tntp")
    copy("trips", "x_trips_2030.tntp")
    assert "each of 'x_trips_2020.tntp', 'x_trips_2030.tntp' could hold the players" in refusal(net)
