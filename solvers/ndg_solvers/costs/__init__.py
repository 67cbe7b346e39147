"""The one home of what an edge costs. These functions work on whole arrays; `kernels` has them for compiled code.

An edge with load x > 0 costs c(x), and an unused one nothing. Its *unit price* is c(x) / x, and a player's *price* is
its weight times that, with its own weight in the load.

Code that is valid only for affine costs gets a and b from `affine_parts`.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints


class Costs(NamedTuple):
    """c(x) = a x + b."""

    unit: Floats  # (edges,) a
    fixed: Floats  # (edges,) b

    @property
    def affine(self) -> bool:
        return True

    def of_edges(self, edges: Ints) -> "Costs":
        return Costs(self.unit[edges], self.fixed[edges])

    def scaled(self, factor: Floats) -> "Costs":
        """Each edge's whole cost function times its `factor`."""
        return Costs(self.unit * factor, self.fixed * factor)


def affine_parts(costs: Costs) -> tuple[Floats, Floats]:
    """a and b per edge, for a method that rests on affine costs."""
    assert costs.affine, "this method needs affine costs"
    return costs.unit, costs.fixed


def edge_costs(costs: Costs, load: Floats) -> Floats:
    """Per edge, what it costs at its `load`."""
    return np.where(load > 0, costs.unit * load + costs.fixed, 0.0)


def total_cost(costs: Costs, load: Floats) -> float:
    """What all edges cost together."""
    return float((costs.unit * load).sum() + costs.fixed[load > 0].sum())


def unit_prices(costs: Costs, load: Floats | float) -> Floats:
    """Per edge, the unit price at a `load` above 0."""
    return costs.unit + costs.fixed / load


def joining_prices(costs: Costs, weight: float, own_edges: Ints, load: Floats) -> Floats:
    """Per edge, the price for a player of this `weight` who is now on `own_edges`."""
    shared = load + weight
    shared[own_edges] = load[own_edges]
    return weight * unit_prices(costs, shared)
