"""The Lagrangian bound and the cost step, against exhaustive search."""

import numpy as np

from checks import seeds
from ndg_solvers.bounds.cheap import cost_step
from ndg_solvers.bounds.flows import build_flows, usable_arcs
from ndg_solvers.bounds.lagrangian import Lagrangian
from ndg_solvers.budget import Budget
from oracle import small_game


@seeds
def test_bounds_on_the_optimum(seed):
    game, oracle = small_game(seed)
    network, optimum = game._network, float(oracle.optimum)
    step = cost_step(network)
    assert not step or all(cost % int(step) == 0 for cost, _ in oracle.table.values())
    flows = build_flows(network, np.ones(game.n_players, bool))
    relaxation = Lagrangian(network, flows, usable_arcs(network, flows))
    for _ in range(3):
        relaxation.ascend(1.1 * optimum, Budget())
        relaxation.exclude_edges(optimum * (1 + 1e-9), Budget())
    assert 0.8 * optimum <= relaxation.bound <= optimum * (1 + 1e-9)
