import json

import networkx as nx

from ndg import Game
from ndg.formats import read


def test_node_link_data_of_a_game_with_tuple_labels(save):
    game = Game([((0, 0), (0, 1), 2, 1)], [((0, 1), (0, 0), 3)], directed=False)
    again = read(save(json.dumps(nx.node_link_data(game.to_networkx(), edges="edges"))))
    assert again == Game([("(0, 0)", "(0, 1)", 2, 1)], [("(0, 1)", "(0, 0)", 3)], directed=False)
