"""How the provers of a search share the work. It is counted, roughly in nanoseconds."""

import numpy as np

from ndg_solvers.flow_model import MAX_PLAYER_EDGES
from ndg_solvers.network import Network
from ndg_solvers.stability.region import Region

PATHS = "paths"
SOLVER = "solver"
DESIGNS = "designs"

SHARES = {PATHS: 1.0, SOLVER: 1.0, DESIGNS: 8.0}
"""Designs first is by far the strongest on games that last, if it suits them."""
FEW_PLAYERS = 4
MANY_PLAYERS = 64
"""It suits games between these sizes, and larger ones if a = 0 spares it the routing. Few paths are soon fixed."""
UNSUITED = 1 / 40
"""The factor on its share in other games."""
UNCAPPED = 4.0
"""The factor on the path search's share while there is no cap, without which the solver's bounds prune nothing."""
FAVOUR = 5.0
"""The factor on the favourite's share."""
HEAD_START = 5e7
"""Easy games end within the formulation and so much work by the first two, so designs first waits for that."""
FORMULATION_WORK = 6000
"""Per player and edge."""
FIRST_SOLVE = 100.0
"""With a = 0 the solver's first linear program takes as long as so many formulations, and its bound hardly moves."""
SHORTEST_TURN = 1e6
LONGEST_TURN = 4e7
TURN_GROWTH = 0.1
"""Between these, a turn is this share of the work so far."""
WORTH_THREADS = 5e7
"""Until so much work is done, setting up a second thread's arrays and solver would not pay."""


def formulation_work(network: Network) -> float:
    return FORMULATION_WORK * network.n_players * network.n_edges


def head_start(network: Network) -> float:
    return formulation_work(network) + HEAD_START


def suits_designs(network: Network) -> bool:
    few_to_route = network.n_players <= MANY_PLAYERS or not network.costs.unit.any()
    return network.n_players > FEW_PLAYERS and few_to_route


def likely_winner(network: Network) -> str:
    """The favourite of a search that lasts, until one prover has finished a band."""
    return DESIGNS if network.n_players > FEW_PLAYERS else PATHS


class Turns:
    def __init__(self, region: Region, dearest: bool, favourite: str | None) -> None:
        self._region = region
        self._favourite = favourite
        self._spent = dict.fromkeys([PATHS] if dearest else [name for name in SHARES if SHARES[name]], 0.0)
        network = region.network
        if not network.costs.affine or network.n_players * network.n_edges > MAX_PLAYER_EDGES:
            self._spent.pop(DESIGNS, None)
        self.total = 0.0

    @property
    def length(self) -> float:
        return min(LONGEST_TURN, max(SHORTEST_TURN, TURN_GROWTH * self.total))

    @property
    def threads(self) -> int:
        return self._region.budget.threads if self.total >= WORTH_THREADS else 1

    @property
    def anyone_left(self) -> bool:
        return bool(self._spent.keys() - {DESIGNS}) or self._designs_apply

    @property
    def _designs_apply(self) -> bool:
        return DESIGNS in self._spent and 0 < self._region.cap < np.inf

    def whose(self) -> str:
        """The prover that is furthest behind its share."""
        names = [name for name in self._spent if name != DESIGNS]
        if self._designs_apply:
            waited = self._favourite is not None or self.total >= head_start(self._region.network)
            if waited or not names:
                names.insert(0, DESIGNS)
        return min(names, key=self._used_share)

    def charge(self, name: str, work: float) -> None:
        self._spent[name] += work
        self.total += work

    def retire(self, name: str) -> None:
        self._spent.pop(name, None)

    def _used_share(self, name: str) -> float:
        network = self._region.network
        share = SHARES[name] or 1.0
        spent = self._spent[name]
        if name == PATHS and self._region.cap == np.inf:
            share *= UNCAPPED
        if name == DESIGNS and not suits_designs(network):
            share *= UNSUITED
        if name == self._favourite:
            share *= FAVOUR
        if name != DESIGNS and self._favourite == DESIGNS:  # their first turn is the formulation, which must be earned
            spent += formulation_work(network)
        if name == SOLVER and self._designs_apply and suits_designs(network) and not network.costs.unit.any():
            spent += FIRST_SOLVE * formulation_work(network)
        return spent / share
