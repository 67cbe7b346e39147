"""The nodes of the search tree, and what it asks of a relaxation."""

from typing import Any, NamedTuple, Protocol

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.budget import Budget

LEAST_FRACTION = 1e-6
"""A value this near to 0 or 1 is integral."""


class Branch(NamedTuple):
    variable: int
    value: int
    distance: float  # from the variable's value in the parent


class Node(NamedTuple):
    """The designs within bounds on some binary variables, of which the edges come first."""

    bound: float
    must: Mask  # (variables,) fixed at 1
    may: Mask  # (variables,) not fixed at 0
    start: Any = None  # the relaxation's warm start, which has `nbytes`
    depth: int = 0
    branch: Branch | None = None  # that made the node, until its effect is known

    @property
    def nbytes(self) -> int:
        """Two siblings share their start."""
        return 2 * len(self.must) + (0 if self.start is None else self.start.nbytes // 2)


class Relaxed(NamedTuple):
    """A node with a better bound, tighter variables and a new start. One that is not `finished` is taken again."""

    node: Node
    values: Floats  # (variables,) in the relaxation
    finished: bool
    work: int

    def children(self, variable: int) -> list[Node]:
        """With the variable at 0, and at 1."""
        node = self.node._replace(depth=self.node.depth + 1)
        may = node.may.copy()
        may[variable] = False
        must = node.must.copy()
        must[variable] = True
        return [
            node._replace(may=may, branch=Branch(variable, 0, self.values[variable])),
            node._replace(must=must, branch=Branch(variable, 1, 1 - self.values[variable])),
        ]


class Relaxation(Protocol):
    root: Node
    n_edges: int
    stakes: Floats
    """Per variable, a guess at what branching on it gains, and 0 for one that is not to be branched on."""

    def relax(self, node: Node, cutoff: float, budget: Budget) -> Relaxed:
        """Several threads may call this at once."""
        ...
