"""Branch and bound with each relaxation and no heuristic, against every design."""

import numpy as np
import pytest

from checks import near, seed_range
from designs import KINDS, design_game
from ndg_solvers.bounds.flows import build_flows, usable_arcs
from ndg_solvers.bounds.lagrangian import Lagrangian
from ndg_solvers.budget import Budget
from ndg_solvers.design import tree as tree_module
from ndg_solvers.design.nodes import Node
from ndg_solvers.design.players import simplify
from ndg_solvers.design.relaxations import ByCuts, ByTolls
from ndg_solvers.design.tree import Tree


def search(game, costs, method):
    """Returns the least cost met, and the number of nodes. Every bound on the way is checked."""
    network = simplify(game._network)
    flows = build_flows(network, np.ones(network.n_players, bool))
    allowed = usable_arcs(network, flows)
    met = [1.5 * costs.min()]
    if method == "cuts":
        relaxation = ByCuts(network, allowed[: network.n_players], met[0])
    else:
        relaxation = ByTolls(Lagrangian(network, flows, allowed))
    bits = 2 ** np.arange(game.n_edges)
    tree = Tree(relaxation, lambda built: met.append(costs[built @ bits]), lambda: min(met) * (1 - 1e-8))
    while tree.bound < np.inf:
        assert min(tree.bound, *met) <= costs.min() * (1 + 1e-9)
        tree.advance(Budget())
    return min(met), tree.n_nodes


@pytest.mark.parametrize("method", ["cuts", "tolls"])
def test_the_tree_alone_finds_the_optimum(method, monkeypatch):
    branched = 0
    for seed in seed_range(6, 100):
        monkeypatch.setattr(tree_module, "QUEUE_BYTES", (10**9, 0, 3000)[seed % 3])
        for kind in KINDS:
            game, costs = design_game(kind, seed)
            least, n_nodes = search(game, costs, method)
            assert least == near(costs.min()), (kind, seed)
            branched += n_nodes > 1
    assert branched >= 3


def test_a_batch_that_fails_stays_open():
    class Failing:
        root = Node(7.0, np.zeros(1, bool), np.ones(1, bool))
        stakes = np.ones(1)

        def relax(self, *_):
            raise MemoryError

    tree = Tree(Failing(), print, lambda: 9.0)
    with pytest.raises(MemoryError):
        tree.advance(Budget())
    assert tree.bound == 7
