"""φ-smooth costs: independent on [0, 1], each with density φ."""

import numpy as np

from ndg.game import Game

PERTURBED = ("both", "b")


def smooth(game: Game, phi: float, perturb: str, rng: np.random.Generator) -> Game:
    """Draw each cost from a window of width 1/φ around its scaled value, moved inward where it would leave [0, 1].

    The scaling makes the least weight and the largest coefficient 1. It multiplies every profile's cost by one factor.
    """
    least = game.weight.min()
    costs = np.column_stack((game.unit_cost * least, game.fixed_cost))
    costs /= costs.max(initial=0) or 1
    width = 1 / phi
    drawn = np.clip(costs - width / 2, 0, 1 - width) + width * rng.random(costs.shape)
    unit_cost = drawn[:, 0] if perturb == "both" else costs[:, 0]
    return game.replace(unit_cost=unit_cost, fixed_cost=drawn[:, 1], weight=game.weight / least)
