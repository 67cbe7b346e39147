import networkx as nx
import numpy as np
import pytest

from ndg import Game
from ndg.formats import read

WRITERS = {
    "attributes": nx.write_edgelist,
    "commas": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "weights": nx.write_weighted_edgelist,
    "multiline": nx.write_multiline_adjlist,
    "pajek": nx.write_pajek,
}


def edges(game):
    return sorted((str(edge.source), str(edge.target), edge.b) for edge in game.edges)


@pytest.mark.filterwarnings("ignore:.*not processed")
@pytest.mark.parametrize("ending", ["", ".gz", ".bz2"])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_networkx_writes(tmp_path, save, writer, ending):
    graph = nx.MultiDiGraph()
    graph.add_edge("a", "Łódź", weight=np.float64(1.5), road="A1, north", speed=float("nan"))
    graph.add_weighted_edges_from([("Łódź", 7, 2), ("Łódź", 7, 1e-7)])
    WRITERS[writer](graph, str(tmp_path / f"g{ending}"))
    game = read(tmp_path / f"g{ending}", players=save("from,to\na,7"))
    assert edges(game) == [("a", "Łódź", 1.5), ("Łódź", "7", 1e-7), ("Łódź", "7", 2)]


@pytest.mark.parametrize("writer", [nx.write_adjlist, nx.write_edgelist, nx.write_multiline_adjlist])
def test_a_grid_without_weights(tmp_path, save, writer):
    graph = nx.grid_2d_graph(2, 3)
    writer(graph, tmp_path / "g")
    game = read(tmp_path / "g", players=save('from,to\n"(0, 0)","(1, 2)"'), b=1)
    assert edges(game) == sorted((str(u), str(v), 1) for u, v in graph.edges)


def test_lgl(pair):
    expected = Game([("s", "m", 1.5), ("s", "t", 9), ("m", "t", 2)], [("s", "t")])
    assert read(pair("# s\nm 1.5\nt 9\n# m\nt 2\n# t\n")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("New York t {'weight': 1}", "line 1: cannot tell the two ends"),
        ("s t {'weight': 1}\ns t {'weight': len('x')}", "line 2: cannot read these attributes"),
        ("s t {'weight': 1}\ns t {}", "line 2, field 'weight': no cost"),
    ],
)
def test_errors(pair, refusal, text, expected):
    assert expected in refusal(pair(text))
