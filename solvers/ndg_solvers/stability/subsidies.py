"""The least reduction of fixed costs that makes a profile stable: a linear program with shortest-path separation."""

from collections.abc import Iterator

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.best_response import prices, unstable_players
from ndg_solvers.budget import Budget, OutOfTime
from ndg_solvers.milp import Backend, Problem, SolverFailure, make_rows
from ndg_solvers.network import Network, Paths, loads_of
from ndg_solvers.shortest_paths import shortest_path
from ndg_solvers.tolerances import TOLERANCE

ROWS_PER_ROUND = 200
REFINEMENTS = 5


class SubsidySearch:
    """`best` holds sufficient subsidies per edge, or None; `bound` is a lower bound on their total."""

    def __init__(self, network: Network, paths: Paths) -> None:
        self.network, self.paths, self._load = network, paths, loads_of(network, paths)
        self._full = np.where(self._load > 0, network.costs.fixed, 0.0)
        self._trial, self.bound = np.zeros(network.n_edges), 0.0
        self._rows: dict[tuple[int, bytes], tuple[Ints, Floats, float]] = {}
        self.best = next((amounts for amounts in (self._trial, self._full) if not len(self._unstable(amounts))), None)

    def _reduced(self, amounts: Floats) -> Network:
        return self.network.with_costs(fixed=self.network.costs.fixed - amounts)

    def _unstable(self, amounts: Floats) -> Ints:
        return unstable_players(self._reduced(amounts), self.paths, 1 + TOLERANCE)

    def run(self, backend: Backend, budget: Budget) -> Iterator[None]:
        """Yields after each round. Raises OutOfTime."""
        refinements = 0
        while self.best is not None and len(unstable := self._unstable(self._trial)):
            known = len(self._rows)
            for player in unstable[:ROWS_PER_ROUND]:
                self._add_row(player)
            if len(self._rows) > known:
                self._trial = self._solve(np.zeros(self.network.n_edges), backend, budget)
                self.bound = max(self.bound, float(self._trial.sum()))
            elif (refinements := refinements + 1) <= REFINEMENTS:
                # The solver's tolerance is wider than ours, so solve again for the correction alone, magnified.
                self._trial = self._solve(self._trial, backend, budget)
            else:
                return
            yield
        if self.best is not None:
            self.best = self._trial

    def round_up(self, budget: Budget) -> None:
        """Sufficient subsidies when `run` did not finish: the last trial, moved toward paying for everything."""
        low, high = 0.0, 1.0
        while self.best is not None and self.best is not self._trial and high - low > TOLERANCE and not budget.spent:
            share = (low + high) / 2
            amounts = np.minimum(self._full, self._trial + share * (self._full - self._trial))
            if len(self._unstable(amounts)):
                low = share
            else:
                self.best, high = amounts, share

    def _add_row(self, player: int) -> None:
        """The subsidies must undo what the player gains from its best response."""
        network, arcs, weight = self.network, self.paths.of(player), self.network.weight[player]
        length = np.repeat(prices(self._reduced(self._trial), player, arcs, self._load), 2)
        response = np.array(shortest_path(network, length, network.source[player], network.target[player])[1]) >> 1
        left, taken = np.setdiff1d(arcs >> 1, response), np.setdiff1d(response, arcs >> 1)
        price, edges = prices(network, player, arcs, self._load), np.concatenate((left, taken))
        effect = np.concatenate((weight / self._load[left], -weight / (self._load[taken] + weight))) * (
            self._full[edges] > 0
        )
        gain = min(price[left].sum() - price[taken].sum(), effect @ self._full[edges])
        size = np.abs(effect).max()
        if size > 0:
            self._rows[player, response.tobytes()] = edges, effect / size, gain / size

    def _solve(self, center: Floats, backend: Backend, budget: Budget) -> Floats:
        """Solve in coordinates that start at `center` and in which its largest shortfall is 1."""
        rows = list(self._rows.values())
        shortfall = np.array([gain - effect @ center[edges] for edges, effect, gain in rows])
        unit = shortfall.max(initial=0.0)
        if unit <= 0:
            return center
        reach = 1e6 if center.any() else np.inf
        lower, upper = np.maximum(-center / unit, -reach), np.minimum((self._full - center) / unit, reach)
        terms = [(row, edges, effect) for row, (edges, effect, _) in enumerate(rows)]
        problem = Problem(
            np.ones(len(center)), lower, upper, np.zeros(len(center), bool), make_rows(terms, shortfall / unit, np.inf)
        )
        outcome = backend.open(problem, budget).solve()
        if not outcome.finished:
            raise OutOfTime
        if outcome.values is None:
            if center.any():
                return center
            raise SolverFailure(
                "the solver calls the subsidy problem infeasible, which it is not. Try another --solver."
            )
        amounts = center + unit * outcome.values
        return np.where(amounts >= self._full * (1 - 1e-11), self._full, np.where(amounts > unit * 1e-11, amounts, 0.0))
