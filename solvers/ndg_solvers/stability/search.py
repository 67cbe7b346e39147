"""One pass over the equilibria of a region. Every question about equilibria is built on this."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ndg_solvers.flow_model import require_modest_size
from ndg_solvers.milp import Backend, LiveSession, Session, TooLarge
from ndg_solvers.network import Paths
from ndg_solvers.stability.cut_loop import cut_loop
from ndg_solvers.stability.formulation import formulate
from ndg_solvers.stability.growth import grow_paths
from ndg_solvers.stability.model import OnUnstable
from ndg_solvers.stability.region import Region
from ndg_solvers.stability.tree import BranchAndCut

NODES_PER_STEP = 25
"""About this many nodes of `grow_paths` take as long as a linear program with a column per player and edge."""
STEP_OVERHEAD = 0.1
"""What a step of the solver takes whatever its size, in such linear programs."""
CAPPED_SHARE = 2
UNCAPPED_SHARE = 8
"""The path search's turn per share of allowed arcs. Without a cap the solver's bounds prune nothing."""

Steps = Iterator[Paths | None]
"""Each equilibrium found, and None after each step without one."""


def search(
    region: Region,
    backend: Backend,
    solved: list[Paths],
    *,
    dearest: bool = False,
    on_unstable: OnUnstable = lambda paths: None,
) -> Steps:
    """Go through `region`. At the end its bound is infinite. Raises OutOfTime or TooLarge.

    Searches on one game share `solved`, the answers that the cut loop has had, so that none is solved for twice.
    """
    if region.bound <= region.cap:
        require_modest_size(region.network)
        if region.budget.call(region.reduce):
            if dearest:
                yield from _grow_alone(region, region.dearest_value)
            else:
                yield from _grow_and_solve(region, backend, solved, on_unstable)
    region.bound = np.inf


def _grow_alone(region: Region, branch_bound: Callable[[], float]) -> Steps:
    region.raise_bound(branch_bound())
    for visited, found in enumerate(grow_paths(region, branch_bound)):
        if found is not None or visited % NODES_PER_STEP == 0:
            yield found


def _grow_and_solve(region: Region, backend: Backend, solved: list[Paths], on_unstable: OnUnstable) -> Steps:
    while True:
        build_model = region.budget.call(partial(formulate, region, on_unstable))
        if build_model is None:
            return
        yield None
        if not region.allowed.any():  # nobody has anywhere to go
            yield Paths.empty(region.network.n_players)
            return
        model = region.budget.call(build_model)
        session = backend.open(model.problem, region.budget)
        if isinstance(session, LiveSession):
            solving = BranchAndCut(model, session).run()
        else:
            solving = cut_loop(model, session, solved, on_unstable)
        halfway = (region.bound + region.cap) / 2
        for found in _race(grow_paths(region, region.cheapest_value), _nodes_per_turn(region, session), solving):
            yield found
            if region.bound <= region.cap < halfway:
                break  # the cap has come down so far that a much smaller model will do
        else:
            return


def _nodes_per_turn(region: Region, session: Session) -> int:
    share = CAPPED_SHARE if region.cap < np.inf else UNCAPPED_SHARE
    return math.ceil(NODES_PER_STEP * session.slowness * (STEP_OVERHEAD + share * region.allowed.mean()))


def _race(growing: Steps, nodes: int, solving: Steps) -> Steps:
    """Take turns, `nodes` of growing to one step of solving, until either has been through the whole region.

    They share its cap, its bound and its finds. Turns are counted, not timed, so that a seed decides the result.
    """
    while True:
        try:
            for visited in range(1, nodes + 1):
                found = next(growing)
                if found is not None or visited % NODES_PER_STEP == 0:
                    yield found
        except StopIteration:
            return
        except TooLarge:  # growing has outgrown its memory, so the solver goes on alone
            nodes = 0
        try:
            yield next(solving)
        except StopIteration:
            return
