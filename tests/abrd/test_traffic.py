import numpy as np
import pytest

import ndg


def test_sioux_falls_comes_close_to_the_published_equilibrium(data):
    game = ndg.read(data / "tntp" / "SiouxFalls_net.tntp", bpr=True, split=10)
    result = ndg.dynamics(game, 1, 0.0001)
    run, (_, _, flow, time) = result.dynamics, np.loadtxt(data / "tntp" / "SiouxFalls_flow.tntp", skiprows=1).T
    assert (game.n_players, run.status) == (36_060, "converged")
    assert run.cost == pytest.approx(flow @ time, rel=0.001)
    assert np.abs(run.profile.loads - flow).sum() < 0.005 * flow.sum()
    verdict = ndg.verify(game, result)
    assert verdict.ok and verdict.exact
