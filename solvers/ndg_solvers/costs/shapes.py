"""The concave and the convex side of a cost. Chords bound the one from below, and tangents the other."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Mask, offsets_of, sum_by
from ndg_solvers.costs import Costs
from ndg_solvers.costs.curves import Curves, build_curves


class Parts(NamedTuple):
    """``c(x) = a x + b + concave(x) + convex(x)``. Both are 0 at 0. The concave part of a line may fall."""

    whole: Costs
    concave: Costs
    convex: Costs
    has_concave: Mask  # (edges,)
    has_convex: Mask  # (edges,)


def split_costs(costs: Costs) -> Parts:
    """Powers up to 1 and a line's downward kinks are concave. Higher powers and upward kinks are convex."""
    curves = _curves_of(costs)
    rising = np.zeros(len(curves.slope))
    for first, beyond in pairwise(curves.first_piece):
        kinks = np.diff(curves.slope[first:beyond])
        rising[first + 1 : beyond] = np.cumsum(np.maximum(kinks, 0))
    concave = _with_slopes(_with_terms(curves, curves.power <= 1), curves.slope - rising)
    convex = _with_slopes(_with_terms(curves, curves.power > 1), rising)
    nothing = np.zeros(curves.n_edges)
    return Parts(
        whole=costs,
        concave=Costs(nothing, nothing, concave),
        convex=Costs(nothing, nothing, convex),
        has_concave=_present(concave),
        has_convex=_present(convex),
    )


def convex_minorant(costs: Costs, heaviest: float) -> Costs:
    """A convex cost without a fixed part that is nowhere above `costs` for loads up to `heaviest`."""
    curves = _curves_of(costs)
    at_heaviest = np.full(curves.n_edges, heaviest)
    concave_terms = sum_by(curves.term_edge, curves.term_costs(at_heaviest) * (curves.power <= 1), curves.n_edges)
    ends = curves.line_costs(at_heaviest)
    hulls = []
    for edge, (first, beyond) in enumerate(pairwise(curves.first_piece)):
        kinks = zip(curves.start[first:beyond].tolist(), curves.height[first:beyond].tolist(), strict=True)
        points = [kink for kink in kinks if kink[0] < heaviest]
        hulls.append(_lower_hull([*points, (heaviest, ends[edge])]) if points else [])
    terms = _with_terms(curves, curves.power > 1)
    convex = build_curves([[]] * len(hulls), hulls)
    convex = convex._replace(first_term=terms.first_term, coefficient=terms.coefficient, power=terms.power)
    return Costs(costs.unit + (costs.fixed + concave_terms) / heaviest, np.zeros(curves.n_edges), convex)


def _curves_of(costs: Costs) -> Curves:
    assert costs.curves is not None, "this method is for curved costs"
    return costs.curves


def _present(curves: Curves) -> Mask:
    return (np.diff(curves.first_term) > 0) | (sum_by(curves.piece_edge, np.abs(curves.slope), curves.n_edges) > 0)


def _with_terms(curves: Curves, kept: Mask) -> Curves:
    first_term = offsets_of(np.bincount(curves.term_edge[kept], minlength=curves.n_edges))
    return curves._replace(first_term=first_term, coefficient=curves.coefficient[kept], power=curves.power[kept])


def _with_slopes(curves: Curves, slope: Floats) -> Curves:
    height = np.zeros(len(slope))
    for first, beyond in pairwise(curves.first_piece):
        if beyond > first:
            height[first + 1 : beyond] = np.cumsum(slope[first : beyond - 1] * curves.width[first : beyond - 1])
    return curves._replace(slope=slope, height=height)


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Andrew's monotone chain, for points by rising load."""
    hull: list[tuple[float, float]] = []
    for load, cost in points:
        while len(hull) > 1:
            (base_load, base_cost), (last_load, last_cost) = hull[-2:]
            if (last_cost - base_cost) / (last_load - base_load) < (cost - base_cost) / (load - base_load):
                break
            hull.pop()
        hull.append((load, cost))
    return hull
