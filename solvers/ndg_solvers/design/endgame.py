"""Settling what the bounds have left of a block: by branch and cut, by branching on tolls, or by the MILP solver."""

import numpy as np

from ndg_solvers.arrays import Ints, Mask
from ndg_solvers.bounds.flows import components
from ndg_solvers.bounds.lagrangian import Lagrangian
from ndg_solvers.budget import Budget, OutOfTime
from ndg_solvers.costs import affine_parts
from ndg_solvers.design.incumbent import Incumbent
from ndg_solvers.design.nodes import Relaxation
from ndg_solvers.design.relaxations import ByCuts, ByTolls
from ndg_solvers.design.tree import Tree
from ndg_solvers.flow_model import build_flow_model, values_at
from ndg_solvers.lp.simplex import Unsolvable
from ndg_solvers.milp import OBJECTIVE_SIZE, Backend, SolverFailure
from ndg_solvers.tolerances import GAP

SMALL_MILP = 5000
"""With at most so many allowed arcs, a solver is quicker than branching on tolls."""
SLACK = GAP / 10
"""A node is closed once its bound is within this share of the best cost. Rounding keeps it from getting much closer."""


class Endgame:
    """Searches the designs that `relaxation` allows. Its network has the block's `edges`.

    The cut model has the forest layer, and the Lagrangian bound an orientation for each origin. So cuts are chosen
    unless the game is undirected, has unit costs and one component, or their root bound turns out to be the weaker.
    """

    def __init__(self, incumbent: Incumbent, relaxation: Lagrangian, edges: Ints, backend: Backend) -> None:
        self._incumbent = incumbent
        self._relaxation = relaxation
        self._edges = edges
        network = relaxation.network
        unit_cost, _ = affine_parts(network.costs)
        self._orientation_matters = not network.directed and bool(unit_cost.any())
        self._several_components = len(components(network.source, network.target)) > 1
        self._cutting = self._several_components or not self._orientation_matters
        self._tree: Tree | None = None
        if self._cutting:
            self._plant(ByCuts(network, relaxation.allowed[: network.n_players], incumbent.cost, backend))

    @property
    def branching(self) -> bool:
        """Whether there are nodes for several threads."""
        return self._tree is not None and self._tree.n_nodes > 0

    def step(self, backend: Backend, budget: Budget) -> int:
        """Returns the work done."""
        if self._tree is None and np.count_nonzero(self._relaxation.allowed) <= SMALL_MILP:
            self._solve_milp(backend, budget)
            return 0
        tree = self._tree or self._plant(ByTolls(self._relaxation))
        work = tree.work
        threads = budget.threads if self.branching else 1
        try:
            tree.advance(budget)
        except Unsolvable:
            self._stop_cutting()
        self._incumbent.raise_bound(tree.bound)
        if tree.guide is not None:
            self._incumbent.guide_by(self._edges, tree.guide)
        if self._cutting and self._orientation_matters and tree.n_nodes == 1 and tree.bound < self._relaxation.bound:
            self._stop_cutting()
        return (tree.work - work) // threads

    def _plant(self, relaxation: Relaxation) -> Tree:
        self._tree = Tree(relaxation, self._offer, self._cutoff)
        return self._tree

    def _stop_cutting(self) -> None:
        self._cutting = False
        self._tree = None

    def _offer(self, built: Mask) -> None:
        self._incumbent.offer(self._edges[built])

    def _cutoff(self) -> float:
        return min(self._incumbent.cap, self._incumbent.cost * (1 - SLACK))

    def _solve_milp(self, backend: Backend, budget: Budget) -> None:
        incumbent = self._incumbent
        relaxation = self._relaxation
        scale = OBJECTIVE_SIZE / incumbent.cost
        model = build_flow_model(relaxation.network, relaxation.flows, relaxation.allowed, scale)
        outcome = backend.open(model.problem, budget).solve(incumbent.cap * scale)
        if outcome.values is not None:
            self._offer(values_at(model.built, outcome.values) > 0.5)
        incumbent.raise_bound(np.inf if outcome.finished and outcome.values is None else outcome.bound / scale)
        if not outcome.finished:
            raise OutOfTime
        if incumbent.bound < incumbent.cost * (1 - GAP):
            raise SolverFailure("the solver's optimum does not stand up to recomputing. Try another --solver.")
        incumbent.raise_bound(np.inf)
