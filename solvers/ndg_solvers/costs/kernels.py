"""An edge's cost and prices, for compiled code. Loads are above 0."""

import numpy as np

from ndg_solvers.arrays import Floats
from ndg_solvers.costs import Costs
from ndg_solvers.jit import lean_kernel


@lean_kernel
def edge_cost(costs: Costs, edge: int, load: float) -> float:
    return costs.unit[edge] * load + costs.fixed[edge]


@lean_kernel
def unit_price(costs: Costs, edge: int, load: float) -> float:
    """What each unit of weight on the edge pays. A player's price is its weight times this."""
    return costs.unit[edge] + costs.fixed[edge] / load


@lean_kernel
def least_unit_price(costs: Costs, edge: int, low: float, high: float) -> float:
    """No load from `low` to `high` has a lower unit price."""
    return unit_price(costs, edge, high)


@lean_kernel
def greatest_unit_price(costs: Costs, edge: int, low: float, high: float) -> float:
    """No load from `low` to `high` has a higher unit price."""
    return unit_price(costs, edge, low)


@lean_kernel
def _fill_price_ranges(costs: Costs, low: float, high: float, least: Floats, greatest: Floats) -> None:
    for edge in range(len(least)):
        least[edge] = least_unit_price(costs, edge, low, high)
        greatest[edge] = greatest_unit_price(costs, edge, low, high)


def unit_price_ranges(costs: Costs, low: float, high: float) -> tuple[Floats, Floats]:
    """Per edge, the least and the greatest unit price over the loads from `low` to `high`."""
    least = np.empty(len(costs.fixed))
    greatest = np.empty(len(costs.fixed))
    _fill_price_ranges(costs, float(low), float(high), least, greatest)
    return least, greatest
