"""The potentials of ε-ABRD, and the α that each power of the load needs. docs/theory.md has the proofs.

Φ is the paper's, for affine costs. Ψ belongs to the `tight` guarantee, and covers sums of powers. Its part for a power
above 1 follows I. Caragiannis and A. Fanelli, On approximate pure Nash equilibria in weighted congestion games with
polynomial latencies, ICALP 2019.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, select_runs
from ndg_solvers.costs import Costs, affine_parts, edge_costs
from ndg_solvers.costs.kernels import edge_cost
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network, Paths, loads_of

BISECTIONS = 60
"""Steps toward the share of an edge at which a power's potential strays furthest from the price."""
GREATEST_SHARE = 1 - 1e-9
"""That share is below this one, at which ln(1 - share) is still finite."""


class TermPotentials(NamedTuple):
    """A term's part of Ψ is ``of_load * x**power + of_weight * sum(w**power)``, over the weights w on its edge."""

    first: Ints  # (edges + 1,) where each edge's terms start
    power: Floats  # (terms,)
    of_load: Floats  # (terms,)
    of_weight: Floats  # (terms,)


@cache
def term_alpha(power: float) -> float:
    """The α at which moves lower the potential of the cost ``x**power``."""
    if power < 1:
        return 1 / power
    if power in (1, 2):
        return 1.0

    def rise_over_price(share: float) -> float:
        """For a player who makes up this share of the edge's load. It is 1 at both ends, with one extreme between."""
        of_load = -math.expm1(power * math.log1p(-share))  # 1 - (1 - share)**power, accurate for small shares
        return (of_load + (power - 1) * share**power) / (power * share)

    def before_extreme(share: float) -> bool:
        marginal = (1 - share) ** (power - 1) + (power - 1) * share ** (power - 1)
        rises = marginal > rise_over_price(share)
        return rises == (power < 2)

    low = 0.0
    high = GREATEST_SHARE
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        if before_extreme(middle):
            low = middle
        else:
            high = middle
    extreme = rise_over_price(high)
    return max(extreme, 1 / extreme)


def has_tight_potential(costs: Costs) -> bool:
    """Whether every cost is a sum of powers, with no piecewise linear part."""
    return costs.curves is None or len(costs.curves.slope) == 0


def term_potentials(costs: Costs) -> TermPotentials:
    curves = costs.curves
    if curves is None:
        return no_term_potentials(len(costs.fixed))
    power = curves.power
    # Above the power 2 the potential would rise by less than the price, so it is scaled up.
    scale = np.array([term_alpha(p) if p > 2 else 1.0 for p in power.tolist()])
    of_load = scale * curves.coefficient / power
    return TermPotentials(curves.first_term, power, of_load, of_weight=of_load * np.maximum(power - 1, 0))


def no_term_potentials(n_edges: int) -> TermPotentials:
    none = np.zeros(0)
    return TermPotentials(np.zeros(n_edges + 1, np.int64), none, none, none)


def paper_potential(network: Network, load: Floats) -> float:
    """Φ, for affine costs."""
    used = load > 0
    return float((edge_costs(network.costs, load)[used] * np.log2(1 + load[used] / network.weight.min())).sum())


def tight_potential(network: Network, paths: Paths) -> float:
    """Ψ, for sums of powers."""
    load = loads_of(network, paths)
    used = load > 0
    a, b = affine_parts(network.costs._replace(curves=None))
    affine = (a * load).sum() + b[used].sum() + (b[used] * np.log(load[used] / network.weight.min())).sum()
    if network.costs.curves is None:
        return float(affine)
    terms = term_potentials(network.costs)
    of_loads = terms.of_load * load[network.costs.curves.term_edge] ** terms.power
    edges = paths.arcs >> 1
    counts = np.diff(terms.first)[edges]
    _, met = select_runs(terms.first[edges], counts)  # each term once per user of its edge
    weight = np.repeat(network.weight[paths.owners()], counts)
    of_weights = terms.of_weight[met] * weight ** terms.power[met]
    return float(affine + of_loads.sum() + of_weights.sum())


@lean_kernel
def edge_potentials(
    costs: Costs, terms: TermPotentials, edge: int, load: float, least_weight: float
) -> tuple[float, float, float]:
    """An edge's cost, its Φ, and its Ψ without the part that `weight_potential` gives."""
    if load == 0:
        return 0.0, 0.0, 0.0
    cost = edge_cost(costs, edge, load)
    paper = cost * math.log(1 + load / least_weight) / math.log(2)
    tight = costs.unit[edge] * load + costs.fixed[edge] + costs.fixed[edge] * math.log(load / least_weight)
    for term in range(terms.first[edge], terms.first[edge + 1]):
        tight += terms.of_load[term] * load ** terms.power[term]
    return cost, paper, tight


@lean_kernel
def weight_potential(terms: TermPotentials, edge: int, weight: float) -> float:
    """What one user adds to an edge's Ψ, whatever the load."""
    tight = 0.0
    for term in range(terms.first[edge], terms.first[edge + 1]):
        tight += terms.of_weight[term] * weight ** terms.power[term]
    return tight
