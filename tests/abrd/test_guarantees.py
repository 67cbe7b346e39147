"""The guarantees on curved costs. Those on affine costs are tested with the dynamics."""

import random

import numpy as np
import pytest

import ndg
from checks import seed_range
from ndg import Edge, Game, Profile

POWERS = [0.1, 0.5, 0.9, 1, 1.001, 1.3, 2, 2.5, 3, 4, 5, 9.7]


def links(*curves, b=0, weights=(1, 2)):
    return Game([Edge("s", "t", b, **curve) for curve in curves], [("s", "t", weight) for weight in weights])


def random_links(rng):
    """Parallel links put the inequality under most strain: each move is one edge left and one joined."""
    powers, with_b = rng.sample(POWERS, rng.choice([1, 1, 2, 3])), rng.random() < 0.3
    edges = [
        Edge("s", "t", with_b * rng.random(), rng.choice([0, 0, 1]), terms=[(rng.expovariate(1), p) for p in powers])
        for _ in range(3)
    ]
    return Game(edges, [("s", "t", rng.lognormvariate(0, rng.choice([0.01, 1]))) for _ in range(rng.randint(1, 6))])


@pytest.mark.parametrize("seed", seed_range(100, 1000))
def test_the_potential_inequality_holds_for_any_move(seed):
    rng = random.Random(seed)
    game = random_links(rng)
    alpha = ndg.tight_alpha(game)
    for _ in range(12):
        paths, mover = [[rng.randrange(3)] for _ in game.players], rng.randrange(game.n_players)
        old = Profile(game, paths)
        paths[mover] = [rng.randrange(3)]
        new, rounding = Profile(game, paths), 1e-12 * old.tight_potential
        rise = new.tight_potential - old.tight_potential
        assert rise <= alpha * new.player_costs[mover] * (1 + 1e-12) - old.player_costs[mover] + rounding


@pytest.mark.parametrize("power", [*POWERS, 1.0001, 60, 1000])
def test_a_terms_alpha_is_just_what_its_potential_needs(power):
    alpha = ndg.tight_alpha(links({"terms": [(1, power)]}, weights=[1]))
    share = np.concatenate([np.geomspace(1e-5, 1, 50_000), np.linspace(0.5, 1, 50_000)])
    rise = (1 - (1 - share) ** power + max(power - 1, 0) * share**power) / (power * share)
    assert alpha == pytest.approx(max(rise.max(), 1) / min(rise.min(), 1), rel=1e-6)
    assert alpha <= max(power, 1 / power)


def test_the_guarantee_by_hand():
    alphas = [ndg.tight_alpha(links({"terms": [(1, power)]})) for power in (0.25, 2, 3, 4, 5)]
    assert alphas == pytest.approx([4, 1, 4 / 3, 1.785, 2.326], abs=3e-4)
    assert ndg.tight_alpha(links({"terms": [(1, 2)]}, b=1)) == ndg.tight_alpha(links({}, b=1)) > 1
    square = Profile(links({"terms": [(4, 2), (3, 0.5)]}, weights=(1, 3)), [[0], [0]])
    assert square.tight_potential == pytest.approx(4 * (16 + 1 + 9) / 2 + 3 * 2 / 0.5) and square.potential is None


def test_the_default_converges_and_its_potential_falls_in_the_trace():
    moved = 0
    for seed in range(100):
        game = random_links(random.Random(seed))
        result = ndg.dynamics(game, epsilon=0, start="random", seed=seed, trace=True)
        run = result.dynamics
        assert (run.status, run.alpha_rule, result.options["alpha"]) == ("converged", "tight", "tight")
        assert run.move_bound is None and run.target_alpha == ndg.tight_alpha(game)
        levels = [move.tight_potential for move in run.trace]
        assert levels == sorted(levels, reverse=True)
        assert levels[-1:] == pytest.approx([run.profile.tight_potential][: run.moves], rel=1e-9)
        moved += run.moves > 0
    assert moved > 60


def test_a_steep_fall_leaves_the_trace_accurate():
    game = links({"terms": [(1, 60)]}, {"terms": [(1, 60)]}, {"terms": [(1, 60)]}, weights=(1, 1, 1))
    run = ndg.dynamics(game, trace=True).dynamics
    assert [move.social_cost for move in run.trace] == pytest.approx([2**60 + 1, 3], rel=1e-12)


@pytest.mark.parametrize(("weights", "rule"), [((1, 2), "no guarantee"), ((2, 2), "equal weights")])
def test_points_default_to_one(weights, rule, tmp_path):
    game = links({"points": [(2, 1), (3, 9)]}, {"terms": [(2, 2)]}, weights=weights)
    result = ndg.dynamics(game, epsilon=0, trace=True)
    run = result.dynamics
    assert (run.target_alpha, run.alpha_rule, result.options["alpha"]) == (1, rule, 1)
    assert run.trace[0][-2:] == (None, None)
    for name in ("paper", "tight"):
        with pytest.raises(ndg.InputError, match="Give a number"):
            ndg.dynamics(game, name)
    result.save(tmp_path / "r.json")
    assert ndg.read_result(tmp_path / "r.json").dynamics == run


def test_the_papers_alpha_is_for_affine_costs_only():
    affine = links({}, b=1)
    assert [ndg.dynamics(affine, *given).dynamics.alpha_rule for given in ([], ["paper"], [2])] == [
        "paper",
        "paper",
        "given",
    ]
    with pytest.raises(ndg.InputError, match="Give tight or a number"):
        ndg.dynamics(links({"terms": [(1, 2)]}), "paper")
