"""The cut loop inside one branch-and-bound tree, for a solver that keeps its linear program alive."""

import heapq
from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.bounds.flows import edges_in
from ndg_solvers.budget import OutOfTime
from ndg_solvers.milp import OBJECTIVE_SIZE, LiveSession
from ndg_solvers.network import Paths
from ndg_solvers.stability.model import INTEGRALITY, EquilibriumModel
from ndg_solvers.tolerances import TOLERANCE

ROOT_ROUNDS = 4
"""The root is cut until this many rounds bring little. Other nodes branch at once, since propagation does more."""


class _Node(NamedTuple):
    bound: float
    order: int
    fixed: bytes  # packed bits: the columns at 1, then the columns that may be above 0
    column: int  # the parent's branching column
    side: int
    distance: float  # how far that column had to move


class BranchAndCut:
    def __init__(self, model: EquilibriumModel, session: LiveSession) -> None:
        self.model, self.session, self.region = model, session, model.region
        network, size = model.region.network, len(model.problem.cost)
        self._bounds = np.array([model.problem.lower, model.problem.upper], bool)
        self._order = count(0, -1)
        # Pseudo-costs: how much branching on a column has raised the bound per unit. Its stake is the first guess.
        self._gains, self._tries = np.zeros((2, 2, size))
        stake, cost = np.zeros(size + 1), network.costs.fixed + 1e-3 * (network.costs.fixed.mean() or 1.0)
        stake[model.flow] = np.outer(network.weight / network.weight.sum(), np.repeat(cost, 2))
        stake[model.built] = cost
        self._stake = stake[:-1]

    def run(self) -> Iterator[Paths | None]:
        """Take the node with the least bound, and dive from it while the bound stays near."""
        region = self.region
        queue = [_Node(region.bound, 0, np.packbits(self._bounds).tobytes(), -1, 0, 1.0)]
        stack: list[_Node] = []
        while queue or stack:
            node = stack.pop() if stack else heapq.heappop(queue)
            elsewhere = min((other.bound for other in (*queue[:1], *stack)), default=np.inf)
            region.raise_bound(min(node.bound, elsewhere))
            if region.bound > region.cap:
                return
            children = (yield from self._solve(node, elsewhere)) if node.bound <= region.cap else []
            if region.crowded(len(queue), len(node.fixed)):
                stack += children
            elif children:
                heapq.heappush(queue, children[0])
                if children[1].bound <= region.bound + self._gap(region.bound) / 2:
                    stack.append(children[1])
                else:
                    heapq.heappush(queue, children[1])
            yield None

    def _gap(self, bound: float) -> float:
        return min(self.region.cap - bound, 0.03 * bound)

    def _tighten(self, bounds: Mask) -> bool:
        """Draw the consequences of a node's bounds, in place. Returns False if it holds no equilibrium."""
        model = self.model
        ones, free = np.hstack((bounds, np.zeros((2, 1), bool)))  # column -1 stands for the variables fixed at 0
        allowed, taken = free[model.flow] & np.repeat(free[model.built] | (model.built < 0), 2), ones[model.flow]
        required = taken[:, ::2] | taken[:, 1::2] | self.region.required
        if not self.region.narrow(allowed, required):
            return False
        free[model.flow] = allowed
        free[model.built] &= edges_in(allowed)
        ones[model.built] |= required.any(axis=0)
        bounds[:] = ones[:-1], free[:-1]
        return not (bounds[0] & ~bounds[1]).any()

    def _relax(self, bounds: Mask) -> tuple[float, Floats | None]:
        """The linear program's bound and solution, or no solution if none is within the cap."""
        changed, scale = np.flatnonzero((bounds != self._bounds).any(axis=0)), self.model.scale
        self.session.set_bounds(changed, *bounds[:, changed].astype(float))
        self._bounds = bounds.copy()
        outcome = self.session.solve(self.region.cap * scale, relaxed=True)
        if not outcome.finished:
            raise OutOfTime
        return outcome.bound / scale, outcome.values if outcome.bound / scale <= self.region.cap else None

    def _solve(self, node: _Node, elsewhere: float) -> Generator[Paths | None, None, list[_Node]]:
        """Cut while that pays, and return the node's children. `elsewhere` is the least bound of the other nodes."""
        bounds = np.unpackbits(np.frombuffer(node.fixed, np.uint8), count=self._bounds.size).reshape(2, -1).view(bool)
        self.session.drop_idle_rows(len(self.model.problem.rows.lower))
        history, narrowed, rounds = [node.bound], True, 1 if node.column >= 0 else ROOT_ROUNDS
        while True:
            self.region.budget.check()
            objective, values = self._relax(bounds) if not narrowed or self._tighten(bounds) else (np.inf, None)
            if values is None:
                self._learn(node, history[-1] + self._gap(history[-1]))
                return []
            bound = max(history[-1], objective)
            history.append(bound)
            self.region.raise_bound(min(bound, elsewhere))
            narrowed = self._fix_by_reduced_cost(bounds, values, (self.region.cap - objective) * self.model.scale)
            cuts, paths, new = self.model.separate(values)
            if cuts:
                self.session.add_rows(self.model.rows(cuts))
            if new or node.column < 0:
                yield paths if new else None
            fractional = np.flatnonzero((np.abs(values - np.round(values)) > INTEGRALITY) & self.model.problem.integer)
            stalled = len(history) > rounds and bound - history[-rounds] <= 0.05 * self._gap(bound)
            if len(fractional) and (stalled or not cuts):
                self._learn(node, bound)
                return self._branch(bounds, values, fractional, bound)

    def _fix_by_reduced_cost(self, bounds: Mask, values: Floats, gap: float) -> bool:
        reduced, loose = self.session.reduced_costs(), self.model.problem.integer & bounds[1] & ~bounds[0]
        decided = loose & (np.abs(reduced) > gap + TOLERANCE * OBJECTIVE_SIZE)
        bounds[1, decided & (reduced > 0) & (values < INTEGRALITY)] = False
        bounds[0, decided & (reduced < 0) & (values > 1 - INTEGRALITY)] = True
        return bool(decided.any())

    def _learn(self, node: _Node, bound: float) -> None:
        if node.column >= 0:
            self._gains[node.side, node.column] += max(bound - node.bound, 0) / node.distance
            self._tries[node.side, node.column] += 1

    def _branch(self, bounds: Mask, values: Floats, choices: np.ndarray, bound: float) -> list[_Node]:
        """Two children, the likelier one last."""
        rate = (self._gains.sum(axis=1) + 1e-9 * bound) / (self._tries @ self._stake + 1e-9 * self._stake.max())
        per_unit = (self._gains[:, choices] + np.outer(rate, self._stake[choices])) / (self._tries[:, choices] + 1)
        expected = per_unit * (values[choices], 1 - values[choices])
        column = int(choices[np.argmax((expected / (expected.max() or 1.0) + 1e-3).prod(axis=0))])
        children = []
        for side in (0, 1) if values[column] > 0.5 else (1, 0):
            fixed = bounds.copy()
            fixed[:, column] = side
            distance = max(abs(side - values[column]), 0.05)
            children.append(_Node(bound, next(self._order), np.packbits(fixed).tobytes(), column, side, distance))
        return children
