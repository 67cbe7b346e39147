"""Raising a block's Lagrangian bound and excluding arcs by it, until that stalls."""

import numpy as np

from ndg_solvers.arrays import Floats
from ndg_solvers.bounds.flows import build_flows, edges_in, usable_arcs
from ndg_solvers.bounds.lagrangian import ROUND, Lagrangian
from ndg_solvers.budget import Budget
from ndg_solvers.costs import affine_parts
from ndg_solvers.design.heuristics import UNGUIDED, Heuristics
from ndg_solvers.design.incumbent import Incumbent
from ndg_solvers.milp import MAX_COLUMNS

BACK_OFF = 0.9
"""At the dual ascent's own tolls every step goes downhill, so the volume algorithm starts at this share of them."""
STEP_WORK = 300_000_000
"""A round that takes more work is made in several steps."""
ROUND_END = 5
"""The construction and the exclusion that end a round take about as long as so many iterations."""
WORTH_SHRINKING = 500
"""A network with more edges is rebuilt without the excluded ones, once they are half of all."""
STALLED = 0.85
"""The bound has stalled when several rounds have left more than this share of the gap."""
PATIENCE = ((2000, 2), (MAX_COLUMNS, 4), (np.inf, 20))
"""Up to so many allowed arcs, so many rounds. The larger the search that waits, the longer it pays to go on."""


class Tightening:
    """The network of `relaxation` has the block's `edges`. `toll` is from a dual ascent, if there was one."""

    def __init__(self, incumbent: Incumbent, heuristics: Heuristics, toll: Floats | None) -> None:
        network = incumbent.network
        _, fixed_cost = affine_parts(network.costs)
        flows = build_flows(network, np.ones(network.n_players, bool))
        allowed = usable_arcs(network, flows) & np.repeat(fixed_cost <= incumbent.cap, 2)
        self.relaxation = Lagrangian(network, flows, allowed, toll)
        incumbent.raise_bound(self.relaxation.bound)
        if toll is not None:
            self.relaxation = Lagrangian(network, flows, allowed, BACK_OFF * toll)
        self.edges = np.arange(network.n_edges)
        self._incumbent = incumbent
        self._heuristics = heuristics
        self._iterations = 0  # in this round
        self._gaps: list[float] = []  # after each round

    @property
    def stalled(self) -> bool:
        size = np.count_nonzero(self.relaxation.allowed)
        patience = next(rounds for most, rounds in PATIENCE if size <= most)
        return len(self._gaps) > patience and self._gaps[-1] > STALLED * self._gaps[-1 - patience]

    def step(self, budget: Budget) -> int:
        """Returns the work done."""
        relaxation = self.relaxation
        iterations = min(ROUND - self._iterations, 1 + STEP_WORK // relaxation.step_work)
        relaxation.ascend(self._incumbent.cost, budget, iterations)
        self._iterations += iterations
        self._incumbent.raise_bound(relaxation.bound)
        if self._iterations == ROUND and not self._incumbent.closed:
            self._end_round(budget)
            iterations += ROUND_END
        return iterations * relaxation.step_work

    def _end_round(self, budget: Budget) -> None:
        """Build a design along the mean solution, and exclude the arcs that no better design uses."""
        incumbent = self._incumbent
        relaxation = self.relaxation
        _, fixed_cost = affine_parts(relaxation.network.costs)
        incumbent.guide_by(self.edges, relaxation.built)
        self._heuristics.construct(relaxation.network, self.edges, fixed_cost * (UNGUIDED - relaxation.built), budget)
        relaxation.exclude(incumbent.cap)
        incumbent.raise_bound(relaxation.bound)
        self._gaps.append(incumbent.cost - relaxation.bound)
        self._iterations = 0
        left = np.flatnonzero(edges_in(relaxation.allowed))
        if not incumbent.closed and len(self.edges) > WORTH_SHRINKING and 2 * len(left) < len(self.edges):
            self.relaxation = relaxation.on_edges(left)
            self.edges = self.edges[left]
