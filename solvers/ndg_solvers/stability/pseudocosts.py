"""Choosing the column to branch on, by pseudo-costs (Bénichou et al., 1971) and the product rule (Achterberg, 2007)."""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.costs import affine_parts, edge_costs
from ndg_solvers.stability.model import Model

LEAST_DISTANCE = 0.05
"""A column that had to move less counts as having moved this far, or its gain per unit would be inflated."""
LEAST_SHARE = 1e-3
"""Keeps a free edge, and a side that promises nothing, from scoring 0."""
PRIOR = 1e-9
"""The weight of the first guess of the rate, which counts only until a branch has been tried."""


class Branch(NamedTuple):
    column: int
    side: int  # the value, 0 or 1, that it is fixed at
    distance: float  # how far it has to move


class PseudoCosts:
    """How much branching on a column has raised the bound per unit. The cost that it decides on is the first guess."""

    def __init__(self, model: Model) -> None:
        network = model.region.network
        columns = len(model.problem.cost)
        self._gains = np.zeros((2, columns))  # by side
        self._tries = np.zeros((2, columns))
        if network.costs.affine:
            _, cost = affine_parts(network.costs)
        else:
            cost = edge_costs(network.costs, np.full(network.n_edges, network.weight.mean()))
        cost = cost + LEAST_SHARE * (cost.mean() or 1.0)
        guess = np.zeros(columns + 1)  # the last entry takes what is written to column -1
        guess[model.flow] = np.outer(network.weight / network.weight.sum(), np.repeat(cost, 2))
        guess[model.built] = cost
        self._guess = guess[:-1]

    def learn(self, branch: Branch | None, gain: float) -> None:
        if branch is not None:
            self._gains[branch.side, branch.column] += max(gain, 0) / branch.distance
            self._tries[branch.side, branch.column] += 1

    def choose(self, values: Floats, choices: Ints, bound: float) -> list[Branch]:
        """The two branches on the best of the columns `choices`, the likelier one last."""
        gained = self._gains.sum(axis=1) + PRIOR * bound
        guessed = self._tries @ self._guess + PRIOR * self._guess.max()
        first_guess = np.outer(gained / guessed, self._guess[choices])
        per_unit = (self._gains[:, choices] + first_guess) / (self._tries[:, choices] + 1)
        expected = per_unit * (values[choices], 1 - values[choices])
        score = (expected / (expected.max() or 1.0) + LEAST_SHARE).prod(axis=0)
        column = int(choices[np.argmax(score)])
        sides = (0, 1) if values[column] > 0.5 else (1, 0)
        return [Branch(column, side, max(abs(side - values[column]), LEAST_DISTANCE)) for side in sides]
