"""Bounds and searches for the optimum, against exhaustive search."""

import numpy as np
import pytest

import ndg
from checks import seeds
from ndg_solvers.bounds.cheap import cost_step
from ndg_solvers.bounds.flows import build_flows, usable_arcs
from ndg_solvers.bounds.lagrangian import Lagrangian
from ndg_solvers.budget import Budget
from ndg_solvers.design import search as design_search
from oracle import small_game


@seeds
def test_bounds_on_the_optimum(seed, monkeypatch):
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
    monkeypatch.setattr("ndg_solvers.flow_model.MAX_PLAYER_EDGES", 0)
    too_large = ndg.optimum(game).optimum
    assert too_large.bound <= optimum * (1 + 1e-9) and too_large.cost >= optimum * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_the_subset_search_equals_the_milp_on_steiner_problems(seed, monkeypatch):
    game = ndg.generate("grid", nodes=49, players=9, kind="multicast", directed=seed % 3 == 0, seed=seed)
    game = game.replace(unit_cost=game.unit_cost * (seed % 2) / 30, fixed_cost=np.ceil(game.fixed_cost * 6))
    monkeypatch.setattr(design_search.DesignSearch, "_construct", lambda *_: None)
    by_subsets = ndg.optimum(game, solver="highs").optimum
    monkeypatch.setattr(design_search.DesignSearch, "_start_rooted", lambda *_: None)
    assert by_subsets.proven and by_subsets.cost == pytest.approx(
        ndg.optimum(game, solver="highs").optimum.cost, rel=1e-9
    )
