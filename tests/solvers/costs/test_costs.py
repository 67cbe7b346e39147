"""Costs and price ranges, in kernels and on arrays, against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest

import ndg
from checks import near, seeds
from ndg_solvers.costs import edge_costs, unit_prices
from ndg_solvers.costs.kernels import edge_cost, unit_price, unit_price_ranges
from oracle import curved_game


def some_loads(oracle):
    return [sum(oracle.weight) * Fraction(step, 24) for step in range(1, 31)]


@seeds
def test_kernels_and_arrays_give_the_exact_costs(seed):
    game, oracle = curved_game(seed)
    costs = game._network.costs
    for load in some_loads(oracle)[::3]:
        x = float(load)
        prices, totals = unit_prices(costs, x), edge_costs(costs, np.full(game.n_edges, x))
        for edge in range(game.n_edges):
            truth = oracle.unit_price(edge, load)
            assert (unit_price(costs, edge, x), prices[edge]) == (near(truth), near(truth))
            assert (edge_cost(costs, edge, x), totals[edge]) == (near(truth * load), near(truth * load))
    assert not edge_costs(costs, np.zeros(game.n_edges)).any()


@seeds
def test_price_ranges_hold_every_price_and_close_on_one_load(seed):
    game, oracle = curved_game(seed)
    loads = some_loads(oracle)
    prices = np.array([[float(oracle.unit_price(edge, x)) for edge in range(game.n_edges)] for x in loads])
    for low, high in ((0, 29), (3, 11), (10, 23), (7, 7)):
        least, greatest = unit_price_ranges(game._network.costs, loads[low], loads[high])
        assert (least <= prices[low : high + 1].min(axis=0) * (1 + 1e-12)).all()
        assert (greatest >= prices[low : high + 1].max(axis=0) * (1 - 1e-12)).all()
    assert least == pytest.approx(greatest, rel=1e-12, abs=0)


def test_the_least_price_is_found_between_the_ends():
    game = ndg.Game([ndg.Edge("s", "t", b=9, terms=[(1, 2)])], [("s", "t")])  # 9 / x + x
    least, greatest = unit_price_ranges(game._network.costs, 1, 18)
    assert 6 * (1 - 1e-6) <= least[0] <= 6 and greatest[0] == 18.5


def test_rounding_does_not_carry_a_load_past_a_kink():
    costs = ndg.Game([ndg.Edge("s", "t", points=[(0.3, 0), (1, 5)])], [("s", "t")])._network.costs
    assert edge_cost(costs, 0, 0.1 + 0.2) == edge_costs(costs, np.array([0.1 + 0.2]))[0] == 0


@seeds
def test_selecting_and_scaling_edges(seed):
    costs = curved_game(seed)[0]._network.costs
    rng = np.random.default_rng(seed)
    edges = rng.permutation(len(costs.fixed))[:3]
    factor = rng.random(len(costs.fixed))
    expected = (unit_prices(costs, 1.7) * factor)[edges]
    assert unit_prices(costs.scaled(factor).of_edges(edges), 1.7) == pytest.approx(expected, rel=1e-12, abs=0)
