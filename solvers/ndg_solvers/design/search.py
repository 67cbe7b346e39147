"""Finding and proving the optimum: bounds and heuristics shrink the problem, and the MILP settles what is left."""

from contextlib import suppress
from functools import partial

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.bounds.cheap import cheap_bound, cost_step, improvement_cap, spread_prices
from ndg_solvers.bounds.flows import build_flows, edges_in, usable_arcs
from ndg_solvers.bounds.lagrangian import WORTH_PROBING, Lagrangian
from ndg_solvers.budget import Budget, OutOfTime
from ndg_solvers.design.dual_ascent import dual_ascent
from ndg_solvers.design.players import simplify
from ndg_solvers.design.routing import construct, improve, route, route_on
from ndg_solvers.design.subset_search import MAX_PLAYERS, search_subsets
from ndg_solvers.flow_model import MAX_PLAYER_EDGES, build_flow_model, require_modest_size, values_at
from ndg_solvers.milp import MAX_COLUMNS, OBJECTIVE_SIZE, Backend, SolverFailure, TooLarge
from ndg_solvers.network import Network, Paths, loads_of, social_cost
from ndg_solvers.tolerances import GAP

SMALL = 30_000
"""Up to this product of players and edges, the Lagrangian bound is tried before a long subset search."""
FEW_LABELS, MANY_LABELS = 30_000, 6_000_000
SHAKES = 150
WORTH_SHRINKING = 500
"""A network with more edges is rebuilt without the excluded ones, once they are half of all."""


class DesignSearch:
    """`paths`, `cost` and `bound` are valid from the start and at any time that `run` is given up."""

    def __init__(self, network: Network, seed: int = 0) -> None:
        self.network, self._rng, self._step = network, np.random.default_rng(seed), cost_step(network)
        shared = route(network, spread_prices(network))
        direct = route(network, network.costs.unit) if network.costs.unit.any() else shared
        assert shared is not None and direct is not None
        self.paths, self.cost = shared, social_cost(network, shared)
        self._routing = float(loads_of(network, direct) @ network.costs.unit)
        self.bound = min(self.cost, cheap_bound(network, shared, self._routing))

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost * (1 - GAP)

    @property
    def _cap(self) -> float:
        return improvement_cap(self.cost, self._step)

    @property
    def _closed(self) -> bool:
        return self.bound >= self.cost

    def offer(self, paths: Paths | None) -> None:
        if paths is not None and social_cost(self.network, paths) <= self.cost:
            self.paths, self.cost = paths, social_cost(self.network, paths)
            if self.bound > self.cost * (1 + GAP):
                raise SolverFailure(
                    "a profile costs less than the proven bound. Try another --solver, and report this."
                )
            self.bound = min(self.bound, self.cost)

    def run(self, backend: Backend, budget: Budget) -> None:
        """Raises OutOfTime or TooLarge if it cannot finish."""
        self._raise_bound(self.bound, budget)
        if self._closed:
            return
        budget.check()
        core = simplify(self.network)
        try:
            require_modest_size(core)
        except TooLarge:
            with suppress(OutOfTime):
                self._bound_large(core, budget)
                self._polish_large(core, budget.part(0.5))
            raise
        self._construct(core, np.arange(core.n_edges), core.costs.fixed, budget)
        rooted = (core.source == core.source[0]).all()
        toll = self._start_rooted(core, budget) if rooted else None
        small = core.n_players * core.n_edges <= SMALL
        self._search_subsets(core, toll, FEW_LABELS, budget)
        if not small:
            self._search_subsets(core, toll, MANY_LABELS, budget)
        if self._closed:
            return
        relaxation, edges = self._relax(core, toll, budget)
        if small:
            self._search_subsets(core, toll, MANY_LABELS, budget)
        if not self._closed and np.count_nonzero(relaxation.allowed) > WORTH_PROBING:
            with suppress(OutOfTime):
                self._shake(relaxation.network, edges, budget.part(0.1))
            budget.call(lambda: relaxation.exclude_edges(self._cap, budget.part(0.3)))
            self._raise_bound(relaxation.bound, budget)
        if not self._closed:
            self._solve_milp(relaxation, edges, backend, budget)

    def _raise_bound(self, bound: float, budget: Budget) -> None:
        """Take in a bound on the profiles that are cheaper than the best one known."""
        self.bound = self.cost if bound > self._cap else max(self.bound, bound)
        budget.report("optimum", self.bound, self.cost)

    def _offer_edges(self, edges: Ints) -> None:
        built = np.zeros(self.network.n_edges, bool)
        built[edges] = True
        self.offer(route_on(self.network, built))

    def _construct(self, core: Network, edges: Ints, opening: Floats, budget: Budget) -> None:
        """Build a design on `core`, whose edges are `edges` of the whole network. Ties are kept, to move on."""
        order = self._rng.permutation(core.n_players)
        paths = budget.call(lambda: construct(core, opening, order, budget))
        if social_cost(core, paths) <= self.cost:
            self._offer_edges(edges[paths.arcs >> 1])

    def _shake(self, core: Network, edges: Ints, budget: Budget) -> None:
        """Build again at noisy costs that favour the best design's edges, until that has long failed."""
        failures, rng = 0, self._rng
        while failures < SHAKES and self.bound < 0.995 * self.cost:
            cost, used = self.cost, loads_of(self.network, self.paths)[edges] > 0
            noise = rng.lognormal(0, 0.3, len(edges)) * np.where(used, rng.uniform(0.15, 1, len(edges)), 1)
            self._construct(core, edges, core.costs.fixed * noise, budget)
            failures = 0 if self.cost < cost else failures + 1

    def _polish_large(self, core: Network, budget: Budget) -> None:
        """Slope scaling: spread each fixed cost over the edge's last load, and route again. Then a local search."""
        paths, typical = self.paths, core.weight.mean()
        for _ in range(12):
            length = core.costs.unit + core.costs.fixed / (loads_of(self.network, paths) + typical)
            paths = budget.call(partial(route, self.network, length)) or paths
            self.offer(paths)
            self._raise_bound(self.bound, budget)
        self.offer(improve(self.network, self.paths, budget, sweeps=2))

    def _bound_large(self, core: Network, budget: Budget) -> None:
        """The least routing cost, plus a dual ascent on the fixed costs for some players of the busiest origin."""
        players = np.flatnonzero(core.source == np.bincount(core.source).argmax())
        players = self._rng.permutation(players)[: min(500, MAX_PLAYER_EDGES // max(core.n_edges, core.n_nodes))]
        if len(players):
            ends = {key: getattr(core, key)[players] for key in ("source", "target", "weight")}
            star = core.with_costs(unit=np.zeros(core.n_edges))._replace(**ends)
            toll, flows = dual_ascent(star, budget), build_flows(star, np.ones(len(players), bool))
            fixed = budget.call(lambda: Lagrangian(star, flows, usable_arcs(star, flows), toll).bound)
            self._raise_bound(self._routing + fixed, budget)

    def _start_rooted(self, core: Network, budget: Budget) -> Floats:
        toll = dual_ascent(core, budget)
        slack = np.maximum(core.costs.fixed - toll.sum(axis=0).reshape(-1, 2).max(axis=1), 0)
        self._construct(core, np.arange(core.n_edges), core.costs.fixed + 10 * slack, budget)
        return toll

    def _search_subsets(self, core: Network, toll: Floats | None, labels: int, budget: Budget) -> None:
        if toll is not None and core.n_players <= MAX_PLAYERS and not self._closed:
            bound, built = budget.call(lambda: search_subsets(core, toll, self._cap, labels, budget.part(0.6)))
            if built is not None:
                self._offer_edges(np.flatnonzero(built))
            self._raise_bound(bound, budget)

    def _relax(self, core: Network, toll: Floats | None, budget: Budget) -> tuple[Lagrangian, Ints]:
        """Raise the Lagrangian bound and exclude arcs until that stalls. Also returns the edges that remain."""
        flows, edges = build_flows(core, np.ones(core.n_players, bool)), np.arange(core.n_edges)
        allowed = usable_arcs(core, flows) & np.repeat(core.costs.fixed <= self._cap, 2)
        relaxation = budget.call(lambda: Lagrangian(core, flows, allowed, toll))
        gaps: list[float] = []
        if toll is not None:  # at the dual ascent's own tolls every step goes downhill, so back off a little
            self._raise_bound(relaxation.bound, budget)
            relaxation = Lagrangian(core, flows, allowed, 0.9 * toll)
        while not self._closed:
            budget.call(partial(relaxation.ascend, self.cost, budget))
            self._raise_bound(relaxation.bound, budget)
            if not self._closed:
                network = relaxation.network
                self._construct(network, edges, network.costs.fixed * (1.01 - relaxation.built), budget)
                budget.call(partial(relaxation.exclude, self._cap))
                self._raise_bound(relaxation.bound, budget)
            gaps.append(self.cost - relaxation.bound)
            if self._closed or _stalled(gaps, relaxation.allowed):
                break
            left = np.flatnonzero(edges_in(relaxation.allowed))
            if len(edges) > WORTH_SHRINKING and 2 * len(left) < len(edges):
                relaxation, edges = relaxation.on_edges(left), edges[left]
        return relaxation, edges

    def _solve_milp(self, relaxation: Lagrangian, edges: Ints, backend: Backend, budget: Budget) -> None:
        scale, cap = OBJECTIVE_SIZE / self.cost, self._cap
        model = build_flow_model(relaxation.network, relaxation.flows, relaxation.allowed, scale)
        outcome = backend.open(model.problem, budget).solve(cap * scale)
        if outcome.values is not None:
            self._offer_edges(edges[values_at(model.built, outcome.values) > 0.5])
        self._raise_bound(np.inf if outcome.finished and outcome.values is None else outcome.bound / scale, budget)
        if not outcome.finished:
            raise OutOfTime
        if not self.proven:
            raise SolverFailure("the solver's optimum does not stand up to recomputing. Try another --solver.")


def _stalled(gaps: list[float], allowed: Mask) -> bool:
    """The larger the MILP that waits, the longer it pays to go on."""
    size = np.count_nonzero(allowed)
    patience = 2 if size < 2000 else 4 if size < 20_000 else 8 if size <= MAX_COLUMNS else 20
    return len(gaps) > patience and gaps[-1] > 0.85 * gaps[-1 - patience]
