"""The flow model with integer flows, and the separation of its cuts."""

from collections.abc import Callable, Sequence

import numpy as np

from ndg_solvers.arrays import Floats, Mask, offsets_of
from ndg_solvers.bounds.flows import Flows
from ndg_solvers.flow_model import build_flow_model, values_at
from ndg_solvers.milp import OBJECTIVE_SIZE, Rows, SolverFailure, make_rows, stack
from ndg_solvers.network import Paths
from ndg_solvers.stability.cuts import Cut, Deviations, ordering_cuts, other_profile_cut, simple_path_cuts, subtour_cuts
from ndg_solvers.stability.region import Region

PLAYERS_PER_ROUND = 12
"""Cuts are made for at most this many unstable players at once."""
INTEGRALITY = 1e-5


class EquilibriumModel:
    """Minimises `scale` times the social cost. `built` and `flow` give the columns per edge, and per player and arc.

    `notice` is shown each unstable profile that comes up.
    """

    def __init__(self, region: Region, flows: Flows, allowed: Mask, notice: Callable[[Paths], None]) -> None:
        network, edge = region.network, np.arange(region.network.n_edges)
        self.region, self.notice = region, notice
        self.scale = OBJECTIVE_SIZE / (region.bound or min(region.cap, region.ceiling.sum()) or 1.0)
        base = build_flow_model(network, flows, allowed, self.scale)
        self.built, self.flow = base.built, base.flow[: network.n_players]
        paid = np.where(np.repeat(self.built >= 0, 2), self.flow, -1)
        built_is_used = make_rows([(edge, self.built, 1), (np.repeat(edge, 2), paid, -1)])
        pair, (*players, shared) = np.arange(len(region.companions)), region.companions.T
        uses = [
            (pair, self.flow[who, 2 * shared + side], sign)
            for who, sign in zip(players, (1, -1), strict=True)
            for side in (0, 1)
        ]
        rows = [base.problem.rows, built_is_used, make_rows(uses, lower=0.0)]
        if order := ordering_cuts(network):
            rows.append(self.rows(order))
        base.problem.integer[self.flow[self.flow >= 0]] = True
        self.problem = base.problem._replace(rows=stack(rows))

    def rows(self, cuts: Sequence[Cut]) -> Rows:
        """One row per cut, without the variables that are fixed at 0."""
        owner = np.repeat(np.arange(len(cuts)), [len(cut.terms) for cut in cuts])
        column = self.flow.ravel()[np.concatenate([cut.terms for cut in cuts])]
        value, kept = np.concatenate([cut.value for cut in cuts]), column >= 0
        start, lower = offsets_of(np.bincount(owner[kept], minlength=len(cuts))), np.array([cut.lower for cut in cuts])
        return Rows(start, column[kept], value[kept], lower, np.full(len(cuts), np.inf))

    def cuts_against(self, paths: Paths) -> tuple[list[Cut], bool]:
        """Cuts that remove a profile, and whether it is an equilibrium."""
        region, unstable = self.region, self.region.unstable(paths)
        if not len(unstable):
            return [other_profile_cut(region.network, paths)], True
        deviations = Deviations(region, paths)
        return [cut for player in unstable[:PLAYERS_PER_ROUND] for cut in deviations.cuts(player)], False

    def separate(self, values: Floats) -> tuple[list[Cut], Paths, bool]:
        """The cuts that a solution breaks, the profile nearest to it, and whether that is a new equilibrium.

        An integer solution always gets a cut.
        """
        network, flow = self.region.network, values_at(self.flow, values)
        integral = np.abs(flow - np.round(flow)).max() <= INTEGRALITY
        paths = self.region.decode(np.round(flow) if integral else flow)
        if paths is None:
            raise SolverFailure("the solver returned a flow that holds no path. Try another --solver.")
        cuts, stable = self.cuts_against(paths)
        cuts += simple_path_cuts(network, flow) + (subtour_cuts(network, flow, paths) if integral else [])
        cuts = [cut for cut in cuts if cut.value @ flow.ravel()[cut.terms] < cut.lower - 0.01]
        if integral and not cuts:  # a gain too small for floating point to cut on
            cuts = [other_profile_cut(network, paths)]
        if not stable:
            self.notice(paths)
        return cuts, paths, stable and self.region.is_new(paths)
