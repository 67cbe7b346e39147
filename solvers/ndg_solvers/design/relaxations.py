"""The two ways in which the tree bounds a node: by cuts and by tolls."""

from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.bounds.cut_model import build_cut_model
from ndg_solvers.bounds.cut_program import CutProgram
from ndg_solvers.bounds.flows import edges_in
from ndg_solvers.bounds.lagrangian import Lagrangian
from ndg_solvers.budget import Budget
from ndg_solvers.costs import affine_parts
from ndg_solvers.design.nodes import Node, Relaxed
from ndg_solvers.milp import Backend
from ndg_solvers.network import Network

ROOT_TAIL, NODE_TAIL = 0.002, 0.12
"""At the root and below it, cuts go on until they close less than this share of the gap."""
NODE_WORK = 500_000_000
"""A node that takes more work goes back into the queue, so that bounds are shown and heuristics get a turn."""
SOLVER_ROWS = 2000
"""With more rows than this in the forest layer, a solver is quicker at the root than the dense simplex method."""
TOLL_TAIL = 0.25
"""A node's ascent ends when a round closes less than this share of the gap."""


class ByCuts:
    """Branch and cut on the cut model. The root of a large model is left to the `backend`, if there is one."""

    def __init__(self, network: Network, allowed: Mask, ceiling: float, backend: Backend | None = None) -> None:
        self._network = network
        self._model = build_cut_model(network, allowed, ceiling)
        self._idle_programs: SimpleQueue[CutProgram] = SimpleQueue()
        problem = self._model.problem
        binary = slice(self._model.n_binary)
        self.n_edges = network.n_edges
        self.root = Node(0.0, problem.lower[binary] > 0, problem.upper[binary] > 0)
        self.stakes = problem.cost[binary] / self._model.scale
        self.stakes[self.n_edges :] = self.stakes.max()  # a component's choice of tree counts like the dearest edge
        self.stakes[~problem.integer[binary]] = 0.0
        self._root_program: CutProgram | None = None
        if backend is not None and len(problem.rows.lower) > SOLVER_ROWS:
            self._root_program = CutProgram(network, self._model, backend)
            self._root_program.load(None, Budget())

    def relax(self, node: Node, cutoff: float, budget: Budget) -> Relaxed:
        if self._root_program is not None:
            relaxed = _cut(self._root_program, node, cutoff, budget)
            if relaxed.finished:
                self._root_program = None
            return relaxed
        try:
            program = self._idle_programs.get_nowait()
        except Empty:
            program = CutProgram(self._network, self._model)
        program.load(node.start, budget)
        program.restrict(node.must, node.may)
        relaxed = _cut(program, node, cutoff, budget)
        self._idle_programs.put(program)
        return relaxed


def _cut(program: CutProgram, node: Node, cutoff: float, budget: Budget) -> Relaxed:
    work = program.work
    bound, finished = program.solve(cutoff, budget, NODE_TAIL if node.depth else ROOT_TAIL, NODE_WORK)
    start = program.save(lean=finished) if bound <= cutoff else None
    better = Node(max(node.bound, bound), *program.bounds, start, node.depth)
    return Relaxed(better, program.values.copy(), finished, program.work - work)


class _Tolls(NamedTuple):
    toll: Floats  # (links, arcs) in single precision
    allowed: Mask  # (commodities, arcs)

    @property
    def nbytes(self) -> int:
        return self.toll.nbytes + self.allowed.nbytes


class ByTolls:
    """Branch and bound on the Lagrangian bound. An edge that must be built is paid for, and then costs nothing."""

    def __init__(self, relaxation: Lagrangian) -> None:
        self._root = relaxation
        _, self.stakes = affine_parts(relaxation.network.costs)
        self.n_edges = len(self.stakes)
        start = _Tolls(relaxation.toll, relaxation.allowed)
        self.root = Node(relaxation.bound, self.stakes == 0, np.ones(self.n_edges, bool), start)

    def relax(self, node: Node, cutoff: float, budget: Budget) -> Relaxed:
        paid = float(self.stakes[node.must].sum())
        allowed = node.start.allowed & np.repeat(node.may, 2)
        relaxation = self._root.with_paid(node.must, allowed, node.start.toll)
        goal = cutoff - paid
        gap = np.inf
        while 0 <= goal - relaxation.bound < (1 - TOLL_TAIL) * gap and not budget.spent:
            gap = goal - relaxation.bound
            relaxation.ascend(goal, budget)
        relaxation.exclude(goal)
        must = node.must | relaxation.needed_edges(goal)
        may = node.may & (must | edges_in(allowed))
        start = _Tolls(relaxation.toll.astype(np.float32), allowed)
        better = Node(max(node.bound, relaxation.bound + paid), must, may, start, node.depth)
        return Relaxed(better, relaxation.built.clip(must, may), not budget.spent, relaxation.work)
