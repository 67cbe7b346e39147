"""The cheapest and the dearest α-equilibrium."""

import math
import time
from collections.abc import Iterable

import numpy as np

from ndg.exact import schedule
from ndg.exact.study import Study, solution
from ndg.profile import Profile
from ndg.results.records import Solution
from ndg_solvers.bounds.cheap import cost_step, improvement_cap
from ndg_solvers.budget import Budget
from ndg_solvers.costs import edge_costs
from ndg_solvers.costs.kernels import unit_price_ranges
from ndg_solvers.network import Network, Paths
from ndg_solvers.stability.region import Region
from ndg_solvers.stability.scout import Scout
from ndg_solvers.stability.search import search
from ndg_solvers.tolerances import GAP

STEPS_PER_SHAKE = 4
"""The local search gets one try for this many steps of the exact search."""


def scouted(
    study: Study, factor: float, budget: Budget, starts: Iterable[Profile], floor: float, dearest: bool = False
) -> Scout:
    """A scout that has tried `starts` and the optimum and, unless that reached the value `floor`, looked around."""
    network = study.network
    scout = Scout(network, factor, budget, study.seed, dearest)
    profiles = [profile for profile in (study.optimum.profile, *starts) if profile is not None]
    for profile in sorted(profiles, key=lambda profile: profile.alpha > factor):
        if profile.alpha <= factor:
            scout.record(profile._paths)
        elif scout.value > floor:
            scout.start_from(profile._paths)
    scout.budget = budget.part(schedule.SCOUTING)
    if scout.value > floor + GAP * abs(floor):
        scout.explore(min(5 * network.n_players, 300_000_000 // (network.n_players * network.n_edges + 1)))
    scout.budget = budget
    return scout


def extreme_equilibrium(
    study: Study,
    factor: float,
    budget: Budget,
    starts: Iterable[Profile] = (),
    *,
    dearest: bool = False,
    floor: float = 0.0,
    stage: str = "",
) -> Solution:
    """The cheapest (or dearest) profile in which nobody can cut its cost by more than `factor`.

    `floor` is a known lower bound on the cheapest one's cost.
    """
    began, network, sign = time.monotonic(), study.network, -1 if dearest else 1
    floor = -_cost_ceiling(network, study.design.paths, factor) if dearest else max(floor, study.design.bound)
    scout = scouted(study, factor, budget, starts, floor, dearest)
    step = cost_step(network) if network.costs.affine else 0.0

    def cap() -> float:
        return math.inf if scout.best is None else improvement_cap(scout.value, step)

    region = Region(network, factor, budget, cap=cap(), bound=floor)
    stage = stage or ("dearest" if dearest else "cheapest") + " equilibrium"
    with study.attempt():
        for steps, found in enumerate(
            search(region, study.backend, study.met, dearest=dearest, on_unstable=scout.start_from), 1
        ):
            if found is not None:
                scout.record(found)
            if steps % STEPS_PER_SHAKE == 0:
                scout.explore(1)
            region.cap = cap()
            lower, upper = sorted((sign * min(region.bound, scout.value), sign * scout.value))
            budget.report(stage, lower, upper)
    bound, seconds = region.bound, time.monotonic() - began
    if scout.best is None:
        status = "none" if bound == math.inf else "unknown"
        return Solution(status, None, sign * float(bound) if math.isfinite(bound) else None, None, None, seconds)
    profile = study.profile(scout.best)
    study.offer(profile)
    return solution(profile, bound > cap() or bound >= scout.value - GAP * abs(scout.value), sign * bound, seconds)


def _cost_ceiling(network: Network, paths: Paths, factor: float) -> float:
    """No player pays more than `factor` times the most that any one path can cost it, and no edge more than in full."""
    total_weight = network.weight.sum()
    edges = paths.arcs >> 1
    weight = np.repeat(network.weight, np.diff(paths.offsets))
    if network.costs.affine:  # a path is dearest for a player who is alone on it
        most_paid = edge_costs(network.costs.of_edges(edges), weight)
    else:
        _, greatest = unit_price_ranges(network.costs, network.weight.min(), total_weight)
        most_paid = weight * greatest[edges]
    all_in_full = float(edge_costs(network.costs, np.full(network.n_edges, total_weight)).sum())
    return min(all_in_full, factor * float(most_paid.sum()))
