"""The forest layer, against every design."""

import numpy as np
import pytest

from checks import seed_range
from designs import design_game
from ndg_solvers.backends import get_backend
from ndg_solvers.bounds.flows import build_flows, usable_arcs
from ndg_solvers.budget import Budget
from ndg_solvers.flow_model import build_flow_model
from ndg_solvers.forest_model import with_forest_layer
from ndg_solvers.milp import Problem, no_rows, number_columns


def solve(problem, relaxed=False):
    return get_backend("highs").open(problem, Budget()).solve(relaxed=relaxed)


@pytest.mark.parametrize("seed", seed_range(10, 100))
def test_the_forest_model_holds_exactly_the_designs_that_connect_the_trips(seed):
    game, costs = design_game("forest", seed)
    network = game._network
    paid = game.fixed_cost > 0
    columns = number_columns(paid, 0)
    cost = game.fixed_cost[paid] * 100 / costs.min()
    edges_alone = Problem(cost, np.zeros(len(cost)), np.ones(len(cost)), np.ones(len(cost), bool), no_rows())
    layered = with_forest_layer(edges_alone, network, np.ones(game.n_edges, bool), columns)
    session = get_backend("highs").open(layered, Budget())
    assert not network.through.all() or session.solve().bound == pytest.approx(100)
    for design in np.random.default_rng(seed).integers(len(costs), size=30):
        built = (design >> np.arange(game.n_edges) & 1) | ~paid
        session.set_bounds(columns[paid], built[paid] * 1.0, built[paid] * 1.0)
        held = session.solve(relaxed=True).values is not None
        connects = costs[built @ 2 ** np.arange(game.n_edges)] < np.inf
        assert held == connects or (held and not network.through.all())


@pytest.mark.parametrize("most_columns", [300, 10**6])
def test_the_layer_raises_the_flow_models_bound_but_not_past_the_optimum(most_columns):
    raised = 0
    for seed in seed_range(10, 100):
        game, costs = design_game("affine", seed)
        network = game._network
        flows = build_flows(network, np.ones(game.n_players, bool))
        plain = build_flow_model(network, flows, usable_arcs(network, flows), 100 / costs.min())
        layered = with_forest_layer(plain.problem, network, np.ones(game.n_edges, bool), plain.built, most_columns)
        assert solve(layered).bound == pytest.approx(100)
        raised += solve(layered, relaxed=True).bound > solve(plain.problem, relaxed=True).bound + 0.1
    assert raised >= 3
