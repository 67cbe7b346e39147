"""Families with equal edges or with congestion, and curved costs."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import ndg
from oracle import Oracle, curved_game


def ends(game):
    return [player[:2] for player in game.players]


def test_complete_graphs_and_rings_default_to_broadcast_games_with_unit_costs():
    complete, ring = ndg.generate("complete"), ndg.generate("ring", nodes=5)
    assert [edge[:2] for edge in complete.edges] == [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    assert [edge[:2] for edge in ring.edges] == [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
    for game in (complete, ring):
        assert not game.directed and {(edge.a, edge.b) for edge in game.edges} == {(0, 1)} and set(game.weight) == {1}
        assert ends(game) == [(node, 0) for node in range(1, game.n_nodes)]
        assert np.hypot(*game.pos.T) == pytest.approx(1)
    assert ndg.generate("complete", directed=True).n_edges == 12


def test_their_players_can_be_chosen():
    assert ends(ndg.generate("complete", nodes=3, kind="multicast", players=3)) == [(1, 0), (2, 0), (1, 0)]
    assert len({target for _, target in ends(ndg.generate("ring", nodes=9, players=8))}) > 1
    game = ndg.generate("complete", trips="0-1, 2-3 4-1", weights="2,0.5,4")
    assert (game.n_nodes, ends(game), game.weight.tolist()) == (5, [(0, 1), (2, 3), (4, 1)], [2, 0.5, 4])


@pytest.mark.parametrize(
    ("options", "shape"),
    [
        ("--a 0.1 --b 0.9", (0.1, 0.9, ())),
        ("--a 2", (2, 0, ())),
        ("--power 0.5", (0, 0, ((1, 0.5),))),
        ("--a 3 --b 1 --power 2", (0, 1, ((3, 2),))),
        ("--power 1", (1, 0, ())),
    ],
)
def test_their_edges_share_one_cost_shape(cli, tmp_path, options, shape):
    assert cli("generate", "complete", *options.split(), "-o", tmp_path / "g.json")[0] == 0
    assert {(edge.a, edge.b, edge.terms) for edge in ndg.read(tmp_path / "g.json").edges} == {shape}


@pytest.mark.parametrize("family", ["pigou", "braess"])
@pytest.mark.parametrize("players", [2, 4])
def test_pigou_and_braess_have_a_price_of_anarchy_of_four_thirds(family, players):
    oracle = Oracle(ndg.generate(family, players=players))
    assert max(oracle.equilibria().values()) / oracle.optimum == Fraction(4, 3)


def test_a_higher_power_makes_pigou_worse():
    oracle = Oracle(ndg.generate("pigou", players=3, power=4))
    assert (oracle.optimum, max(oracle.equilibria().values())) == (27 + 2**4, 3**4)


def test_a_power_moves_each_a_into_a_term():
    plain, curved = ndg.generate("grid", seed=2), ndg.generate("grid", seed=2, power=3)
    assert curved.terms == tuple(((a, 3),) for a in plain.unit_cost) and not curved.unit_cost.any()
    assert curved.players == plain.players and np.array_equal(curved.fixed_cost, plain.fixed_cost)


@pytest.mark.parametrize("seed", range(8))
def test_faint_noise_keeps_a_curved_games_ratios(seed):
    base = curved_game(seed)[0]
    base = base.replace(weight=3 * base.weight)
    profile = ndg.dynamics(base, start="random", max_moves=0).dynamics.profile
    smoothed = ndg.Profile(ndg.generate("smooth", game=base, phi=1e12), profile)
    assert smoothed.player_costs * profile.cost == pytest.approx(profile.player_costs * smoothed.cost, 1e-6, 1e-6)


def test_smoothing_multiplies_a_curve_by_a_factor_of_density_phi():
    edge = ndg.Edge("s", "t", 0, terms=[(2, 2)], points=[(4, 4)])
    base = ndg.Game([edge] * 1000, [("s", "t", 2)])  # the curve costs 10 at the least weight
    game = ndg.generate("smooth", game=base, phi=5)
    factors = np.array([terms[0].coefficient for terms in game.terms]) / 0.8
    assert stats.kstest(factors, "uniform", (0.9, 0.2)).pvalue > 0.001
    assert np.array(game.points)[:, 0] == pytest.approx(np.column_stack((np.full(1000, 2), 0.4 * factors)))
    assert set(ndg.generate("smooth", game=base, phi=5, perturb="b").terms) == {((0.8, 2),)}
