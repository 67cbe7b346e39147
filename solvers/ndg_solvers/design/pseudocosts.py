"""What branching on each variable has gained so far.

Achterberg, Koch and Martin, "Branching rules revisited", Operations Research Letters 33 (2005).
"""

import numpy as np

from ndg_solvers.arrays import Floats
from ndg_solvers.design.nodes import LEAST_FRACTION, Branch, Relaxed


class Pseudocosts:
    """Per side and variable, the mean rise of the bound per unit that the variable was moved."""

    def __init__(self, stakes: Floats) -> None:
        self._stakes = stakes
        self._total = np.zeros((2, len(stakes)))
        self._count = np.zeros((2, len(stakes)))

    def record(self, branch: Branch, rise: float) -> None:
        if branch.distance > LEAST_FRACTION:
            self._total[branch.value, branch.variable] += rise / branch.distance
            self._count[branch.value, branch.variable] += 1

    def choose(self, relaxed: Relaxed) -> int:
        """The variable whose two rises promise the greatest product, and a fractional one if there is any.

        A variable's stake, scaled to the rises of all others, counts as one observation.
        """
        free = relaxed.node.may & ~relaxed.node.must & (self._stakes > 0)
        fractional = free & (np.minimum(relaxed.values, 1 - relaxed.values) > LEAST_FRACTION)
        variables = np.flatnonzero(fractional if fractional.any() else free)
        staked = self._count @ self._stakes
        rate = np.divide(self._total.sum(axis=1), staked, out=np.ones(2), where=staked > 0)
        guess = np.maximum(rate, LEAST_FRACTION)[:, None] * self._stakes[variables]
        mean = (self._total[:, variables] + guess) / (self._count[:, variables] + 1)
        distance = np.maximum([relaxed.values[variables], 1 - relaxed.values[variables]], LEAST_FRACTION)
        return int(variables[(mean * distance).prod(axis=0).argmax()])
