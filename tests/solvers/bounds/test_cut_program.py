"""Connectivity cuts, routing cuts and reduced cost fixing, against every design."""

from collections import Counter

import numpy as np
import pytest

from checks import seed_range
from designs import KINDS, design_game
from ndg_solvers.backends import get_backend
from ndg_solvers.bounds import cut_model
from ndg_solvers.bounds.cut_program import CutProgram
from ndg_solvers.bounds.flows import build_flows, usable_arcs
from ndg_solvers.budget import Budget
from ndg_solvers.flow_model import build_flow_model
from ndg_solvers.forest_model import with_forest_layer


def plain_flows(network):
    flows = build_flows(network, np.zeros(network.n_players, bool), connect=False)
    return flows, usable_arcs(network, flows)


def solved(network, cutoff, backend=None):
    program = CutProgram(network, cut_model.build_cut_model(network, plain_flows(network)[1], cutoff), backend)
    program.load(None, Budget())
    bound, finished = program.solve(cutoff, Budget(), tail=0)
    assert finished
    return program, bound


@pytest.mark.parametrize("seed", seed_range(4, 60))
@pytest.mark.parametrize("kind", KINDS)
def test_the_cuts_reach_the_bound_of_the_flows_and_keep_every_design(kind, seed, monkeypatch):
    monkeypatch.setattr(cut_model, "MAX_BUNDLES", (1, 3, 50)[seed % 3])
    game, costs = design_game(kind, seed)
    network = game._network
    cutoff = 2 * costs[costs < np.inf].max()
    program, bound = solved(network, cutoff, get_backend("highs") if seed % 2 else None)
    model = build_flow_model(network, *plain_flows(network), 1000 / cutoff)
    layered = with_forest_layer(model.problem, network, np.ones(game.n_edges, bool), model.built)
    by_flows = get_backend("highs").open(layered, Budget()).solve(relaxed=True).bound * cutoff / 1000
    assert by_flows * (1 - 1e-3) <= bound <= min(by_flows, costs.min()) * (1 + 1e-7)

    snapshot = program.save()
    program = CutProgram(network, program.model)
    rng = np.random.default_rng(seed)
    for design in (costs.argmin(), *rng.choice(np.flatnonzero(costs < np.inf), 6), *rng.choice(len(costs), 4)):
        built = (design >> np.arange(game.n_edges) & 1).astype(bool) | (game.fixed_cost == 0)
        program.load(snapshot, Budget())
        useful = program.bounds[1][: game.n_edges]
        program.restrict(built & useful, built)
        true_cost = costs[(built & useful) @ 2 ** np.arange(game.n_edges)]
        bound, _ = program.solve(cutoff, Budget())
        assert bound > cutoff if true_cost == np.inf else bound == pytest.approx(true_cost, rel=1e-6, abs=0)


@pytest.mark.parametrize("kind", KINDS)
def test_fixing_by_reduced_cost_keeps_the_optimal_designs(kind):
    fixed = Counter()
    for seed in seed_range(6, 60):
        game, costs = design_game(kind, seed)
        program, _ = solved(game._network, 1.02 * costs.min())
        must, may = (side[: game.n_edges] for side in program.bounds)
        paid = game.fixed_cost > 0
        for design in np.flatnonzero(costs <= costs.min() * (1 + 1e-9)):
            built = (design >> np.arange(game.n_edges) & 1).astype(bool)
            assert built[must & paid].all() and may[built & paid].all()
        fixed["out"] += np.count_nonzero(~may & (program.model.problem.upper[: game.n_edges] > 0))
        fixed["in"] += np.count_nonzero(must & paid)
    assert fixed.total() >= 5, fixed
