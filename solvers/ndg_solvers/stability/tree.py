"""Branch and cut (Padberg and Rinaldi, 1991), for a solver that keeps its linear program alive."""

import heapq
from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.flows import edges_in
from ndg_solvers.budget import OutOfTime
from ndg_solvers.milp import OBJECTIVE_SIZE, LiveSession
from ndg_solvers.network import Paths
from ndg_solvers.stability.model import INTEGRALITY, Model
from ndg_solvers.stability.pseudocosts import Branch, PseudoCosts
from ndg_solvers.tolerances import TOLERANCE

ROOT_ROUNDS = 4
"""The root is cut until this many rounds bring little. Other nodes branch at once, since propagation does more."""
LITTLE = 0.05
"""The share of the gap that counts as little."""
WIDEST_GAP = 0.03
"""For steering the search, a cap further above the bound than this share of it counts as this near."""


class _Domains(NamedTuple):
    """The bounds of the binary columns. The others count as free, and keep the problem's bounds."""

    ones: Mask  # (columns,) fixed at 1
    free: Mask  # (columns,) may be above 0

    def pack(self) -> bytes:
        return np.packbits(np.concatenate(self)).tobytes()

    @classmethod
    def unpack(cls, packed: bytes, columns: int) -> "_Domains":
        bits = np.unpackbits(np.frombuffer(packed, np.uint8), count=2 * columns).view(bool)
        return cls(bits[:columns], bits[columns:])

    def copy(self) -> "_Domains":
        return _Domains(self.ones.copy(), self.free.copy())


class _Node(NamedTuple):
    bound: float
    order: int  # of equal bounds, the newest node goes first
    domains: bytes
    branch: Branch | None  # None at the root


class BranchAndCut:
    def __init__(self, model: Model, session: LiveSession) -> None:
        self.model = model
        self.session = session
        self.region = model.region
        problem = model.problem
        self._in_solver = _Domains(problem.integer & (problem.lower > 0), ~problem.integer | (problem.upper > 0))
        self._pseudo_costs = PseudoCosts(model)
        self._order = count(0, -1)

    def run(self) -> Iterator[Paths | None]:
        """Take the node with the least bound, and dive from it while the bound stays near."""
        region = self.region
        queue = [_Node(region.bound, 0, self._in_solver.pack(), None)]
        dive: list[_Node] = []
        while queue or dive:
            node = dive.pop() if dive else heapq.heappop(queue)
            elsewhere = min((other.bound for other in (*queue[:1], *dive)), default=np.inf)
            region.raise_bound(min(node.bound, elsewhere))
            if region.bound > region.cap:
                return
            children = []
            if node.bound <= region.cap:
                children = yield from self._solve(node, elsewhere)
            if region.crowded(len(queue), len(node.domains)):
                dive += children
            elif children:
                unlikely, likely = children
                heapq.heappush(queue, unlikely)
                if likely.bound <= region.bound + self._gap(region.bound) / 2:
                    dive.append(likely)
                else:
                    heapq.heappush(queue, likely)
            yield None

    def _gap(self, bound: float) -> float:
        return min(self.region.cap - bound, WIDEST_GAP * bound)

    def _solve(self, node: _Node, elsewhere: float) -> Generator[Paths | None, None, list[_Node]]:
        """Cut while that pays, and return the node's children. `elsewhere` is the least bound of the other nodes."""
        problem = self.model.problem
        domains = _Domains.unpack(node.domains, len(problem.cost))
        self.session.drop_idle_rows(len(problem.rows.lower))
        rounds = ROOT_ROUNDS if node.branch is None else 1
        history = [node.bound]
        narrowed = True
        while True:
            self.region.budget.check()
            feasible = True
            if narrowed:
                feasible = self._propagate(domains)
            objective, values = self._relax(domains) if feasible else (np.inf, None)
            if values is None:
                self._pseudo_costs.learn(node.branch, history[-1] + self._gap(history[-1]) - node.bound)
                return []
            bound = max(history[-1], objective)
            history.append(bound)
            self.region.raise_bound(min(bound, elsewhere))
            narrowed = self._fix_by_reduced_cost(domains, values, objective)

            cuts, paths, new = self.model.separate(values)
            if cuts:
                self.session.add_rows(self.model.rows(cuts))
            if new or node.branch is None:
                yield paths if new else None

            fractional = np.flatnonzero((np.abs(values - np.round(values)) > INTEGRALITY) & problem.integer)
            stalled = len(history) > rounds and bound - history[-rounds] <= LITTLE * self._gap(bound)
            if len(fractional) and (stalled or not cuts):
                self._pseudo_costs.learn(node.branch, bound - node.bound)
                return self._children(domains, values, fractional, bound)

    def _propagate(self, domains: _Domains) -> bool:
        """Draw the consequences of a node's `domains`, in place. Returns False if it holds no equilibrium."""
        flow, built = self.model.flow, self.model.built
        ones = np.append(domains.ones, False)  # column -1 stands for the variables that are fixed at 0
        free = np.append(domains.free, False)
        allowed = free[flow] & np.repeat(free[built] | (built < 0), 2)
        taken = ones[flow]
        required = taken[:, ::2] | taken[:, 1::2] | self.region.required
        if not self.region.narrow(allowed, required):
            return False
        free[flow] = allowed
        free[built] &= edges_in(allowed)
        ones[built] |= required.any(axis=0)
        domains.ones[:] = ones[:-1]
        domains.free[:] = free[:-1]
        return not (domains.ones & ~domains.free).any()

    def _relax(self, domains: _Domains) -> tuple[float, Floats | None]:
        """The linear program's bound and solution, or no solution if none is within the cap."""
        changed = np.flatnonzero((domains.ones != self._in_solver.ones) | (domains.free != self._in_solver.free))
        self.session.set_bounds(changed, domains.ones[changed].astype(float), domains.free[changed].astype(float))
        self._in_solver = domains.copy()
        outcome = self.session.solve(self.region.cap * self.model.scale, relaxed=True)
        if not outcome.finished:
            raise OutOfTime
        bound = outcome.bound / self.model.scale
        return bound, outcome.values if bound <= self.region.cap else None

    def _fix_by_reduced_cost(self, domains: _Domains, values: Floats, objective: float) -> bool:
        """Fix, in place, the columns whose change would lift `objective` above the cap. Returns whether any was."""
        room = (self.region.cap - objective) * self.model.scale + TOLERANCE * OBJECTIVE_SIZE
        reduced = self.session.reduced_costs()
        decided = self.model.problem.integer & domains.free & ~domains.ones & (np.abs(reduced) > room)
        domains.free[decided & (reduced > 0) & (values < INTEGRALITY)] = False
        domains.ones[decided & (reduced < 0) & (values > 1 - INTEGRALITY)] = True
        return bool(decided.any())

    def _children(self, domains: _Domains, values: Floats, fractional: Ints, bound: float) -> list[_Node]:
        """Two children, the likelier one last."""
        children = []
        for branch in self._pseudo_costs.choose(values, fractional, bound):
            child = domains.copy()
            child.ones[branch.column] = branch.side
            child.free[branch.column] = branch.side
            children.append(_Node(bound, next(self._order), child.pack(), branch))
        return children
