"""The linear relaxation of a cut model, solved by rounds of cuts."""

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.bounds.connectivity_cuts import add_connectivity_cuts, new_residual
from ndg_solvers.bounds.cut_model import CutModel
from ndg_solvers.bounds.routing_cuts import add_routing_cuts, new_routing
from ndg_solvers.budget import Budget
from ndg_solvers.lp.by_solver import SolverProgram
from ndg_solvers.lp.simplex import DualSimplex, Snapshot, first_snapshot
from ndg_solvers.milp import Backend
from ndg_solvers.network import Network

MOST_IDLE = 2
"""A cut goes when it has been slack for more rounds than this."""
INTEGRALITY = 1e-6
LEAST_NUDGE, GREATEST_NUDGE = 1e-4, 0.05
"""Routing cuts are made at capacities above y by the relative gap, within these limits.

Such cuts are nearly tight at y, and stronger around it: Ben-Ameur and Neto, Networks 49 (2007).
"""
SEARCHES_PER_DIJKSTRA = 4
"""The work of one search of a minimum-cost flow, in those of a maximum flow."""
TAIL_ROUNDS = 2
TAIL = 0.03
"""By default, cuts end once `TAIL_ROUNDS` rounds have closed less than this share of the gap."""


class CutProgram:
    """Bounds the cost of the profiles within some bounds on the model's binary columns. One thread may use it.

    Call `load`, and then `solve`. To go deeper, call `restrict` and `solve` again. To come back later, `save` now and
    `load` then, with the same bounds or tighter ones: cuts hold only within the bounds under which they were made.
    All costs are in the game's own unit. With a `backend`, that solves the linear programs.
    """

    def __init__(self, network: Network, model: CutModel, backend: Backend | None = None) -> None:
        self.model = model
        self._n_edges = network.n_edges
        self._lp = DualSimplex(model.problem) if backend is None else SolverProgram(model.problem, backend)
        self._residual = new_residual(network.forward, network.arc_tail, network.arc_head)
        self._routing = new_routing(model.commodities, network.n_nodes)
        self._search_work = 6 * network.n_nodes + 3 * network.n_edges
        self._searches = 0
        self.rounds = 0

    @property
    def work(self) -> int:
        """Roughly the nanoseconds spent, by counting."""
        return self._lp.work + self._searches * self._search_work

    @property
    def values(self) -> Floats:
        """Per binary column, its value in the last solve. The edges come first."""
        return self._lp.values[: self.model.n_binary]

    @property
    def reduced_costs(self) -> Floats:
        """Per binary column, what raising it from 0 adds to the last bound or, if negative, lowering it from 1."""
        return self._lp.reduced_costs[: self.model.n_binary] / self.model.scale

    @property
    def bounds(self) -> tuple[Mask, Mask]:
        """Per binary column, whether it must be 1, and whether it may be."""
        binary = slice(self.model.n_binary)
        return self._lp.lower[binary] > 0, self._lp.upper[binary] > 0

    def load(self, snapshot: Snapshot | None, budget: Budget) -> None:
        """Start from `snapshot`, or from nothing, with the model's own bounds."""
        problem = self.model.problem
        self._lp.lower[:] = problem.lower
        self._lp.upper[:] = problem.upper
        self._lp.load(snapshot or first_snapshot(problem.rows), budget)

    def save(self, *, lean: bool = True) -> Snapshot:
        """A `lean` snapshot has only the tight cuts, so it lacks those that an unfinished solve has just added."""
        if lean:
            self._lp.drop_rows(0)
        return self._lp.save()

    def restrict(self, must: Mask, may: Mask) -> None:
        """Tighten the bounds of the first ``len(must)`` columns. Whatever must be 1 must also be allowed to."""
        self._lp.lower[: len(must)][must] = 1.0
        self._lp.upper[: len(may)][~may] = 0.0

    def solve(self, cutoff: float, budget: Budget, tail: float = TAIL, most_work: float = np.inf) -> tuple[float, bool]:
        """A bound on the profiles that cost at most the finite `cutoff`, and whether cutting came to an end.

        Columns that no such profile can change are fixed on the way. Raises Unsolvable if the program gets too large.
        """
        scale = self.model.scale
        last_work = self.work + most_work
        history: list[float] = []
        while True:
            bound = self._lp.solve(cutoff * scale, budget) / scale
            history.append(bound)
            self.rounds += 1
            if bound > cutoff:
                return bound, True
            if budget.spent:
                return bound, False
            self._fix_columns((cutoff - bound) * scale)
            if self._tails_off(history, cutoff, tail) or not self._add_cuts(1 - bound / cutoff):
                return bound, True
            if self.work > last_work:
                return bound, False

    def _add_cuts(self, gap: float) -> bool:
        """Add cuts that the last solution breaks, and say whether there were any."""
        self._lp.drop_rows(MOST_IDLE)
        nudged = len(self.model.commodities.bundle_column) > 0 and gap > LEAST_NUDGE
        return (nudged and self._separate(min(gap, GREATEST_NUDGE))) or self._separate(LEAST_NUDGE)

    def _fix_columns(self, gap: float) -> None:
        """Reduced cost fixing."""
        binary = slice(self.model.n_binary)
        lower = self._lp.lower[binary]
        upper = self._lp.upper[binary]
        reduced = self._lp.reduced_costs[binary]
        np.copyto(upper, lower, where=reduced > gap)
        np.copyto(lower, upper, where=reduced < -gap)

    def _tails_off(self, history: list[float], cutoff: float, tail: float) -> bool:
        if len(history) <= TAIL_ROUNDS:
            return False
        earlier = history[-1 - TAIL_ROUNDS]
        if history[-1] - earlier >= tail * (cutoff - earlier):
            return False
        built = self.values[: self._n_edges]
        return bool(np.abs(built - np.round(built)).max() > INTEGRALITY)

    def _separate(self, nudge: float) -> bool:
        commodities = self.model.commodities
        lp = self._lp
        n_rows = lp.matrix.n_rows[0]
        n_players = len(commodities.weight)
        n_bundles = len(commodities.bundle_column)
        if n_bundles:
            room = np.where(lp.upper[: self._n_edges] > 0, lp.values[: self._n_edges].clip(0) + nudge, -1.0)
            buffers = (self._residual, self._routing, lp.matrix)
            self._searches += SEARCHES_PER_DIJKSTRA * add_routing_cuts(commodities, lp.values, room, *buffers)
        chosen = np.concatenate((np.flatnonzero(self._routing.stranded), np.arange(n_players, len(commodities.source))))
        self._searches += add_connectivity_cuts(commodities, chosen, lp.values, lp.upper, self._residual, lp.matrix)
        return bool(lp.matrix.n_rows[0] > n_rows)
