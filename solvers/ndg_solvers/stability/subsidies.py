"""The least reduction of fixed costs that makes a profile stable: a linear program with shortest-path separation.

A subsidy s on an edge lowers a player's price by s times its share of the load, whatever else the edge costs. So the
gain from a given path is linear in the subsidies, and each best response supplies a violated row.

References
----------
J. Augustine, I. Caragiannis, A. Fanelli, C. Kalaitzis. Enforcing efficient equilibria in network design games via
subsidies. Algorithmica, 2015.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.best_response import unstable_players
from ndg_solvers.budget import Budget, OutOfTime
from ndg_solvers.costs import joining_prices
from ndg_solvers.milp import Backend, Problem, SolverFailure, make_rows
from ndg_solvers.network import Network, Paths, loads_of
from ndg_solvers.shortest_paths import shortest_path
from ndg_solvers.tolerances import TOLERANCE

ROWS_PER_ROUND = 200
"""Rows are made for at most this many unstable players between two solves."""
REFINEMENTS = 5
"""How often a violation within the solver's tolerance is solved for again, magnified."""
LARGEST_CORRECTION = 1e6
"""In units of the violation. It keeps the bounds of a magnified program in a range that solvers can handle."""
ROUNDING_NOISE = 1e-11
"""A subsidy this close to nothing or to the whole fixed cost, relatively, is taken to be that."""


class _Row(NamedTuple):
    """``effect @ subsidies[edges] >= gain``."""

    edges: Ints
    effect: Floats
    gain: float


class SubsidySearch:
    """`best` holds sufficient subsidies per edge, or None; `bound` is a lower bound on their total.

    With affine costs, paying for everything holds any optimum. With curved costs it may not, while less does, as a
    subsidy also makes its edge attractive to others. If none suffice, `bound` becomes infinite.
    """

    def __init__(self, network: Network, paths: Paths) -> None:
        self.network = network
        self.paths = paths
        self.bound = 0.0
        self._load = loads_of(network, paths)
        self._full = np.where(self._load > 0, network.costs.fixed, 0.0)  # (edges,) the most that can be paid
        self._trial = np.zeros(network.n_edges)  # (edges,) the least subsidies that obey the rows so far
        self._rows: dict[tuple[int, bytes], _Row] = {}  # by player and best response
        self.best = next((amounts for amounts in (self._trial, self._full) if not len(self._unstable(amounts))), None)

    def _reduced(self, amounts: Floats) -> Network:
        return self.network.with_costs(fixed=self.network.costs.fixed - amounts)

    def _unstable(self, amounts: Floats) -> Ints:
        return unstable_players(self._reduced(amounts), self.paths, 1 + TOLERANCE)

    def run(self, backend: Backend, budget: Budget) -> Iterator[None]:
        """Yields after each round. Raises OutOfTime."""
        if self.best is None and self.network.costs.affine:
            return
        refinements = 0
        while len(unstable := self._unstable(self._trial)):
            known = len(self._rows)
            for player in unstable[:ROWS_PER_ROUND]:
                self._add_row(player)
            if self.bound == np.inf:
                return
            if len(self._rows) > known:
                least = self._solve(np.zeros(self.network.n_edges), backend, budget)
                if least is None:
                    self._conclude_that_none_suffice()
                    return
                self._trial = least
                self.bound = max(self.bound, float(least.sum()))
            elif refinements < REFINEMENTS:
                # The solver's tolerance is wider than ours, so solve again for the correction alone, magnified.
                refinements += 1
                corrected = self._solve(self._trial, backend, budget)
                if corrected is None:
                    return
                self._trial = corrected
            else:
                return
            yield
        self.best = self._trial

    def _conclude_that_none_suffice(self) -> None:
        if self.best is not None:
            raise SolverFailure(
                "the solver calls the subsidy problem infeasible, which it is not. Try another --solver."
            )
        self.bound = np.inf

    def round_up(self, budget: Budget) -> None:
        """Sufficient subsidies when `run` did not finish: the last trial, moved toward paying for everything."""
        if self.best is None or self.best is self._trial:
            return
        too_little = 0.0
        enough = 1.0
        while enough - too_little > TOLERANCE and not budget.spent:
            share = (too_little + enough) / 2
            amounts = np.minimum(self._full, self._trial + share * (self._full - self._trial))
            if len(self._unstable(amounts)):
                too_little = share
            else:
                enough = share
                self.best = amounts

    def _add_row(self, player: int) -> None:
        """The subsidies must undo what the player gains from its best response. If they cannot, `bound` says so."""
        network = self.network
        weight = network.weight[player]
        own = self.paths.of(player) >> 1
        subsidised = joining_prices(self._reduced(self._trial).costs, weight, own, self._load)
        _, arcs = shortest_path(network, np.repeat(subsidised, 2), network.source[player], network.target[player])
        response = np.array(arcs) >> 1
        left = np.setdiff1d(own, response)
        taken = np.setdiff1d(response, own)
        edges = np.concatenate((left, taken))
        shares = np.concatenate((weight / self._load[left], -weight / (self._load[taken] + weight)))
        effect = shares * (self._full[edges] > 0)
        price = joining_prices(network.costs, weight, own, self._load)
        gain = price[left].sum() - price[taken].sum()
        most_effect = np.maximum(effect, 0) @ self._full[edges]
        if self.best is not None:  # paying for everything suffices, and rounding must not say otherwise
            gain = min(gain, effect @ self._full[edges])
        elif gain > most_effect + TOLERANCE * price[response].sum():
            self.bound = np.inf
        else:
            gain = min(gain, most_effect)
        size = np.abs(effect).max()
        if size > 0:
            self._rows[player, response.tobytes()] = _Row(edges, effect / size, gain / size)

    def _solve(self, center: Floats, backend: Backend, budget: Budget) -> Floats | None:
        """Solve in coordinates that start at `center` and in which its largest shortfall is 1. None if infeasible."""
        rows = list(self._rows.values())
        shortfall = np.array([row.gain - row.effect @ center[row.edges] for row in rows])
        unit = shortfall.max(initial=0.0)
        if unit <= 0:
            return center
        reach = LARGEST_CORRECTION if center.any() else np.inf
        terms = [(index, row.edges, row.effect) for index, row in enumerate(rows)]
        problem = Problem(
            cost=np.ones(len(center)),
            lower=np.maximum(-center / unit, -reach),
            upper=np.minimum((self._full - center) / unit, reach),
            integer=np.zeros(len(center), bool),
            rows=make_rows(terms, shortfall / unit, np.inf),
        )
        outcome = backend.open(problem, budget).solve()
        if not outcome.finished:
            raise OutOfTime
        if outcome.values is None:
            return None
        amounts = center + unit * outcome.values
        above_noise = np.where(amounts > unit * ROUNDING_NOISE, amounts, 0.0)
        return np.where(amounts >= self._full * (1 - ROUNDING_NOISE), self._full, above_noise)
